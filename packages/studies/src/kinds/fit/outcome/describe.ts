import type { KineticsFit } from "@ostwald/crystallizer";
import type { Findings } from "../../../findings";
import { siUnit } from "../../../quantity/dimension";
import type { Cell } from "../../../result";
import type { PlannedRun } from "../model/plan";
import { estimatesOf } from "../problem-of";
import { byName, type Compared, compare, rootMeanSquare } from "./compared";
import { fitFigures } from "./figures";
import { addParameters } from "./parameter-tables";
import { residualWarnings } from "./residual-checks";

/** Starts whose sums of squares are within this many variances of the best have found the same fit. */
const SAME_FIT = 0.5;

function addSummary(findings: Findings, fit: KineticsFit, all: readonly Compared[]): void {
  const { experiments, sumOfSquares, degreesOfFreedom, starts, cost } = fit;
  const groups = [...byName(all)].map(([name, group]) => {
    const residuals = group.flatMap(({ residual }) => residual);
    return { name, rms: rootMeanSquare(residuals), points: residuals.length, unit: group[0].unit ?? null };
  });
  for (const key of ["name", "rms", "points", "unit"] as const)
    findings.column(
      "observed",
      key,
      groups.map((group) => group[key]),
    );
  findings.value("status", fit.status);
  for (const { name, rms, unit } of groups) findings.value(`rms(${name})`, rms, unit ?? undefined);
  findings.value("runs", experiments.length, "1");
  findings.value("points", fit.predicted.length, "1");
  findings.value("reducedChiSquare", sumOfSquares / degreesOfFreedom, "1");
  const lowest = Math.min(...starts.map((end) => end?.sumOfSquares ?? Infinity));
  const near = lowest * (1 + SAME_FIT / Math.max(degreesOfFreedom, 1)) + 1e-6;
  findings.value("startsAgreeing", starts.filter((end) => end && end.sumOfSquares <= near).length, "1");
  findings.value("evaluations", cost.evaluations, "1");
  findings.value("failedEvaluations", cost.failures, "1");
  findings.value("method", [...new Set(experiments.flatMap(({ methods }) => methods))].join(", "));
  findings.value(
    "errorEstimate",
    Math.max(...experiments.map(({ errorEstimate }) => errorEstimate ?? Number.NaN)),
    "1",
  );
  findings.value("balanceError", Math.max(...experiments.map(({ balanceError }) => balanceError)), "1");
}

function addStarts(findings: Findings, { starts, parameters }: KineticsFit): void {
  findings.column(
    "starts",
    "sum of squares",
    starts.map((end) => end?.sumOfSquares ?? null),
    "1",
  );
  findings.column(
    "starts",
    "ended as",
    starts.map((end) => end?.status ?? "failed"),
  );
  for (const [j, { name }] of parameters.entries())
    findings.column(
      "starts",
      name,
      starts.map((end) => end?.values[j] ?? null),
    );
}

function addRows(findings: Findings, all: readonly Compared[], timeUnit: string | undefined): void {
  const add = (
    table: string,
    from: readonly Compared[],
    name: string,
    cells: (one: Compared) => Iterable<Cell>,
    unit?: string,
  ): void => {
    if (from.length > 0)
      findings.column(
        table,
        name,
        from.flatMap((one) => [...cells(one)]),
        unit,
      );
  };
  const series = all.filter(({ edges }) => !edges);
  const samples = all.filter(({ edges }) => edges);
  add("fitted", series, "run", ({ t, run }) => t.map(() => run));
  add("fitted", series, "name", ({ t, name }) => t.map(() => name));
  add("fitted", series, "t", ({ t }) => t, timeUnit);
  for (const key of ["measured", "model", "residual", "sd"] as const) add("fitted", series, key, (one) => one[key]);

  const drawn = series.filter(
    (one) => one.curve && one === series.find(({ run, name }) => run === one.run && name === one.name),
  );
  for (const key of ["run", "name"] as const)
    add("curves", drawn, key, (one) => Array.from(one.curve?.t ?? [], () => one[key]));
  add("curves", drawn, "t", ({ curve }) => curve?.t ?? [], timeUnit);
  add("curves", drawn, "model", ({ curve }) => curve?.model ?? []);

  // An open class is drawn one class's width beyond its edge.
  const middle = (edges: readonly number[], i: number): number =>
    edges[i + 1] === Infinity
      ? edges[i] * Math.min(Math.sqrt(edges[i] / edges[i - 1]), 2)
      : Math.sqrt(edges[i] * edges[i + 1]) || edges[1] / 2;
  add("distributions", samples, "run", ({ t, run }) => t.map(() => run));
  add("distributions", samples, "t", ({ t }) => t, timeUnit);
  add("distributions", samples, "lower", ({ edges = [] }) => edges.slice(0, -1), "m");
  add("distributions", samples, "upper", ({ edges = [] }) => edges.slice(1), "m");
  add("distributions", samples, "size", ({ t, edges = [] }) => t.map((_, i) => middle(edges, i)), "m");
  for (const key of ["measured", "model", "residual"] as const)
    add("distributions", samples, key, (one) => one[key], "1");
}

export function describeFit(fit: KineticsFit, runs: readonly PlannedRun[], findings: Findings): void {
  const all = compare(fit, runs);
  const estimates = estimatesOf(runs);
  const timeUnit = runs.every(({ timeIsSI }) => timeIsSI) ? "s" : undefined;
  addParameters(
    findings,
    fit.parameters,
    estimates.map(({ dimension }) => dimension && siUnit(dimension)),
    fit.correlation,
  );
  findings.column(
    "parameters",
    "scale",
    estimates.map(({ parameter }) => parameter.scale ?? null),
  );
  addSummary(findings, fit, all);
  addStarts(findings, fit);
  addRows(findings, all, timeUnit);
  findings.figures = fitFigures(all, timeUnit);
  findings.warnings.push(...fit.warnings.map(({ message }) => message), ...residualWarnings(all));
  for (const [e, { warnings }] of fit.experiments.entries()) {
    findings.warnings.push(...warnings.map(({ message }) => `Run ${runs[e].name}: ${message}`));
  }
}
