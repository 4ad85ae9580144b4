import type { JointSolution } from "@ostwald/pbe-solvers";
import type { Findings } from "../../../findings";
import { addErrors } from "../../../population/monte-carlo";
import { addQuality, RESULT_NAMES } from "../../../population/population-findings";
import type { Figure } from "../../../report/figure";
import { inTime, ledgerFigure } from "../../../report/population-figures";
import type { BuiltJoint } from "./build";
import { addDistributions } from "./distribution-tables";

/** A deviation below this share of the mean is round-off in the moments. */
const NO_SPREAD = 1e-6;

/** The keys of the summary, beside the moments and the states. */
export function resultNames(coordinates: readonly string[]): string[] {
  return [...RESULT_NAMES, "correlation", "ledgerOf", ...coordinates.flatMap((name) => [`${name}Mean`, `${name}Sd`])];
}

export function describe({ scope, axes, stateUnits }: BuiltJoint, solution: JointSolution, findings: Findings): void {
  const { history, final, massFormula } = solution;
  const { names } = axes;
  const timeUnit = scope.units.timeIsSI ? "s" : undefined;
  findings.warnings.push(...scope.warnings);
  findings.column("history", "t", history.t, timeUnit);
  // The end need not be among the output times, so it follows them as one more row.
  const write = (name: string, rows: readonly number[], unit?: string): void => {
    findings.value(name, rows[rows.length - 1], unit);
    findings.column("history", name, rows.slice(0, -1), unit);
  };
  const moment = (name: string): number[] => [...history.moments[name], final.moments[name]];
  const momentIn = (...factors: number[]): number[] =>
    moment(`m${names.map((_, d) => factors.filter((axis) => axis === d).length).join("")}`);
  const mean = (...factors: number[]): number[] => {
    const number = momentIn();
    return momentIn(...factors).map((sum, row) => sum / number[row]);
  };
  const covariance = (a: number, b: number): number[] => {
    const [ofA, ofB] = [mean(a), mean(b)];
    return mean(a, b).map((product, row) => product - ofA[row] * ofB[row]);
  };

  for (const name of Object.keys(final.moments)) write(name, moment(name), axes.momentUnit(name));
  const deviations = names.map((name, axis) => {
    const centres = mean(axis);
    const sd = covariance(axis, axis).map((variance, row) =>
      variance <= (NO_SPREAD * centres[row]) ** 2 ? 0 : Math.sqrt(variance),
    );
    write(`${name}Mean`, centres, axes.unitOf(axis));
    write(`${name}Sd`, sd, axes.unitOf(axis));
    return sd;
  });
  if (names.length === 2)
    write(
      "correlation",
      covariance(0, 1).map((value, row) => value / deviations[0][row] / deviations[1][row]),
      "1",
    );
  for (const [name, value] of Object.entries(final.states))
    write(name, [...history.states[name], value], stateUnits.get(name));
  addQuality(findings, solution, timeUnit);
  findings.value("ledgerOf", massFormula);
  const errors = solution.standardErrors;
  if (errors) {
    const values = { ...errors.final.moments, ...errors.final.states, t: errors.stopTime || undefined };
    addErrors(findings, values, { ...errors.history.moments, ...errors.history.states });
  }

  findings.column("ledger", "t", history.t, timeUnit);
  for (const [name, column] of Object.entries({ present: history.mass, ...history.ledger }))
    findings.column("ledger", name, column);
  findings.figures = [
    ...addDistributions(axes, solution, findings),
    ...figuresOf(names, Object.keys(final.moments)[0]),
    ...Object.keys(final.states).map((name) => inTime("history", name, name, { [name]: "" })),
    {
      ...ledgerFigure(findings.tables.ledger),
      title: `Ledger of ${massFormula}`,
      y: { label: "Sum over the particles" },
    },
  ];
}

function figuresOf(names: readonly string[], number: string): Figure[] {
  const figures = [
    ...names.map((name) =>
      inTime("history", `${name} by number`, name, { [`${name}Mean`]: "Mean", [`${name}Sd`]: "Standard deviation" }),
    ),
    inTime("history", "Number of particles", number, { [number]: "" }),
  ];
  if (names.length > 2) return figures;
  const [first, second] = names;
  const path: Figure = {
    title: "Path of the mean",
    x: { label: first },
    y: { label: second },
    series: [{ mark: "line", table: "history", x: `${first}Mean`, y: `${second}Mean` }],
  };
  return [
    ...figures,
    path,
    inTime("history", `Correlation of ${first} and ${second}`, "Correlation", { correlation: "" }),
  ];
}
