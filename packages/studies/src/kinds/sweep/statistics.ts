import { meanOf, quantile } from "@ostwald/numerics/internal";
import type { Findings } from "../../findings";
import type { Cell } from "../../result";
import { rankCorrelation, squaresAboutMean, varianceShare } from "./sensitivity";

const PERCENTILES = [1, 2.5, 5, 10, 25, 50, 75, 90, 95, 97.5, 99];
/** With fewer points, a sensitivity is mostly chance. */
const FEW_POINTS = 100;

function numbersIn(cells: readonly Cell[]): number[] {
  return cells.filter((cell) => typeof cell === "number");
}

function addRows(table: string, rows: readonly Record<string, Cell>[], findings: Findings): void {
  for (const column of Object.keys(rows[0] ?? {})) {
    const cells = rows.map((row) => row[column]);
    findings.column(table, column, cells);
  }
}

/** The table `statistics`. Its rows differ in unit, so that is a column. */
export function describeRanges(outputs: readonly string[], findings: Findings): void {
  const isRandom = findings.summary.design === "random";
  const rows = outputs.map((name) => {
    const values = numbersIn(findings.tables.runs[name]).sort((a, b) => a - b);
    const range = { name, unit: findings.units.runs[name] ?? "", min: values[0], max: values[values.length - 1] };
    if (!isRandom) return range;
    const sd = Math.sqrt(squaresAboutMean(values) / (values.length - 1));
    return { ...range, mean: meanOf(values), meanError: sd / Math.sqrt(values.length), sd };
  });
  addRows("statistics", rows, findings);
}

function addPercentiles(outputs: readonly string[], findings: Findings): void {
  findings.column("percentiles", "percentile", PERCENTILES);
  for (const name of outputs) {
    const sorted = Float64Array.from(numbersIn(findings.tables.runs[name])).sort();
    // A percentile beyond the outermost points is not known.
    const cells = PERCENTILES.map((percent) =>
      Math.min(percent, 100 - percent) * (sorted.length + 1) < 100 ? null : quantile(sorted, percent / 100),
    );
    findings.column("percentiles", name, cells, findings.units.runs[name]);
  }
}

function addSensitivities(factors: readonly string[], outputs: readonly string[], findings: Findings): void {
  const { runs } = findings.tables;
  const rows = outputs.flatMap((output) => {
    const values = numbersIn(runs[output]);
    return factors.map((name) => {
      const inputs = runs[name].filter((_, row) => typeof runs[output][row] === "number");
      const { share, error } = varianceShare(inputs, values);
      const isNumeric = inputs.every((cell) => typeof cell === "number");
      const correlation = isNumeric ? rankCorrelation(inputs, values) : null;
      return { output, name, varianceShare: share, varianceShareError: error, rankCorrelation: correlation };
    });
  });
  addRows("sensitivities", rows, findings);
}

/** The tables `percentiles` and `sensitivities`. */
export function describeRandomDesign(factors: readonly string[], outputs: readonly string[], findings: Findings): void {
  if (outputs.length === 0) return;
  addPercentiles(outputs, findings);
  addSensitivities(factors, outputs, findings);
  const [points, failed] = [findings.summary.points, findings.summary.failed].map(Number);
  if (failed > 0) findings.warnings.push("The statistics leave out the failed points, which may bias them.");
  if (points - failed < FEW_POINTS) {
    findings.warnings.push(`From ${points - failed} points the sensitivities are rough. Use ${FEW_POINTS} or more.`);
  }
}
