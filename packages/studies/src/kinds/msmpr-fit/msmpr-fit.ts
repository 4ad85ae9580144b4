import { fitPrecipitator, type OversizeData, type PrecipitatorFit } from "@ostwald/crystallizer";
import { InputError, OstwaldError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { withPath } from "../../document/place";
import { Findings } from "../../findings";
import { DENSITY, type Dimension, LENGTH, MASS, PURE, RATE, siUnit, TIME, times } from "../../quantity/dimension";
import type { Scope } from "../../quantity/scope";
import { plainScope } from "../../quantity/scope";
import { perBasis } from "../../quantity/unit-system";
import { readDataColumns } from "../../read/data-columns";
import type { Figure } from "../../report/figure";
import { readData, type Source } from "../fit/data/source";
import { FITTED_STUDY, studyText } from "../fit/outcome/fitted-study";
import { addParameters } from "../fit/outcome/parameter-tables";
import { inSI } from "../inner-study/keys";
import type { RunOptions, StudyKind } from "../kind";
import { type MsmprFitData, schema } from "./schema";

const CURVE_POINTS = 101;

interface Counts {
  readonly sizes: number[];
  readonly oversize: number[];
  readonly length?: Dimension;
  readonly number?: Dimension;
}

async function readCounts({ data }: MsmprFitData, scope: Scope, source: Source): Promise<Counts> {
  const { file, sheet, decimal } = data;
  const wanted = (["size", "oversize"] as const).map((key) => ({ options: data[key], path: ["data", key] }));
  const { columns, lines } = await readData(source, file, ["data"], wanted, (bytes, columns) =>
    readDataColumns(bytes, file, { sheet, decimal, columns }),
  );
  const rows = lines.map((line, row) => ({ line, size: columns[0].values[row], number: columns[1].values[row] }));
  for (const [i, expectation] of [LENGTH, perBasis(PURE)].entries()) {
    const { dimension, values } = columns[i];
    const { options, path } = wanted[i];
    if (dimension) scope.units.require(dimension, expectation, options.unit ?? options.column, [...path, "unit"]);
    const bad = values.findIndex((value, row) => (value === null ? i === 0 && rows[row].number !== null : value < 0));
    if (bad < 0) continue;
    throw new InputError(
      "invalid-value",
      `${file}, line ${lines[bad]}: expected zero or more, got ${show(values[bad] ?? undefined)}`,
      path,
    );
  }
  const kept = rows.filter(({ number }) => number);
  const zeros = rows.filter(({ number }) => number === 0).length;
  if (zeros > 0)
    source.findings.notes.push(`${file}: left out ${zeros} rows with no particles, which have no logarithm.`);
  const [length, number] = [columns[0].dimension, columns[1].dimension];
  return { sizes: kept.map(({ size }) => size ?? 0), oversize: kept.map(({ number }) => number ?? 0), length, number };
}

function figures(): Figure[] {
  const series: Figure["series"] = [
    { mark: "points", table: "fitted", x: "size", y: "measured", label: "measured" },
    { mark: "line", table: "curve", x: "size", y: "model", label: "model" },
  ];
  const y = { label: "Number above the size", log: true };
  return [
    { title: "Cumulative oversize", x: { label: "Size" }, y, series },
    { title: "Cumulative oversize, against log size", x: { label: "Size", log: true }, y, series },
    {
      title: "Residuals",
      x: { label: "Size", log: true },
      y: { label: "ln(measured / model)" },
      series: [{ mark: "points", table: "fitted", x: "size", y: "residual" }],
    },
  ];
}

function describe(
  fit: PrecipitatorFit,
  input: OversizeData,
  counts: Counts,
  time: Dimension | undefined,
  findings: Findings,
): void {
  const { parameters, solution } = fit;
  const { sizes, oversize, length, number } = counts;
  const unit = (dimension: Dimension | undefined): string | undefined => dimension && siUnit(dimension);
  const dimensions = [
    time && number && times(number, RATE),
    time && length && times(length, RATE),
    time && number && times(RATE, number, -1),
    PURE,
    number && times(number, MASS),
  ].slice(0, parameters.length);
  const units = dimensions.map(unit);
  addParameters(findings, parameters, units, fit.correlation);
  for (const [j, { name, value }] of parameters.entries()) findings.value(name, value, units[j]);
  if (input.magmaDensity !== undefined)
    findings.value("magmaDensityRatio", parameters[4].value / input.magmaDensity, "1");
  findings.value("rmsLogResidual", fit.rmsLogResidual, "1");
  findings.value("points", sizes.length, "1");
  findings.value("status", fit.status);
  findings.value("method", solution.method);
  findings.value("errorEstimate", solution.errorEstimate, "1");
  findings.value("balanceError", solution.balanceError, "1");
  findings.warnings.push(...fit.warnings.map(({ message }) => message));

  const model = sizes.map(solution.oversize);
  findings.column("fitted", "size", sizes, unit(length));
  findings.column("fitted", "measured", oversize, unit(number));
  findings.column("fitted", "model", model, unit(number));
  findings.column(
    "fitted",
    "residual",
    model.map((value, row) => Math.log(oversize[row] / value)),
    "1",
  );
  const [least, most] = [sizes.reduce((a, b) => Math.min(a, b)), sizes.reduce((a, b) => Math.max(a, b))];
  const grid = Array.from({ length: CURVE_POINTS }, (_, i) => least + (most - least) * (i / (CURVE_POINTS - 1)) ** 3);
  findings.column("curve", "size", grid, unit(length));
  findings.column("curve", "model", grid.map(solution.oversize), unit(number));
  findings.figures = figures();

  const rates = parameters.slice(0, 3).map(({ name, value }, j) => [name, inSI(value, dimensions[j])]);
  const study = {
    ostwald: 1,
    study: "precipitator",
    residenceTime: inSI(input.residenceTime, time),
    ...Object.fromEntries(rates),
  };
  findings.files = { [FITTED_STUDY]: studyText(study, "The precipitator with the fitted rates.") };
}

async function run(data: MsmprFitData, { readFile, signal, onProgress }: RunOptions): Promise<Findings> {
  const findings = new Findings();
  const scope = plainScope();
  const counts = await readCounts(data, scope, { readFile, findings });
  const { crystal } = data;
  const input: OversizeData = {
    residenceTime: scope.number(data.residenceTime, ["residenceTime"], TIME),
    sizes: counts.sizes,
    oversize: counts.oversize,
    crystal: crystal && {
      density: scope.number(crystal.density, ["crystal", "density"], DENSITY),
      shapeFactor: scope.number(crystal.shapeFactor, ["crystal", "shapeFactor"], PURE),
    },
    magmaDensity: scope.optionalNumber(data.magmaDensity, ["magmaDensity"], perBasis(MASS)),
  };
  const time = scope.dimensionOf(data.residenceTime, ["residenceTime"]);
  for (const [key, dimension] of [
    ["size", counts.length],
    ["oversize", counts.number],
  ] as const) {
    if (time && !dimension)
      findings.warnings.push(`data.${key}: the column has no unit, so it was taken in SI. Set unit.`);
  }
  const began = performance.now();
  try {
    const fit = fitPrecipitator(input, { signal, onProgress });
    findings.seconds = (performance.now() - began) / 1000;
    describe(fit, input, counts, time, findings);
  } catch (error) {
    const column = error instanceof OstwaldError && { sizes: "size", oversize: "oversize" }[error.path[0]];
    throw column ? withPath(error, ["data", column]) : error;
  }
  return findings;
}

export const msmprFitStudy: StudyKind<MsmprFitData> = { schema, run };
