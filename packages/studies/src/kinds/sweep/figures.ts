import type { Findings } from "../../findings";
import type { Axis, Figure } from "../../report/figure";
import type { Cell } from "../../result";
import type { Design } from "./design";

const MOST_FIGURES = 12;
const MOST_GROUPS = 8;

function axisOf(label: string, cells: readonly Cell[]): Axis {
  const numbers = Float64Array.from(cells.filter((cell) => typeof cell === "number")).sort();
  // Values that crowd at the low end are better seen on a log scale.
  const [least, median, most] = [0, numbers.length >> 1, numbers.length - 1].map((i) => numbers[i]);
  return least > 0 && most > 50 * least && most > 4 * median ? { label, log: true } : { label };
}

function isInOrder(levels: readonly Cell[]): boolean {
  const steps = levels.slice(1).map((level, i) => Math.sign(Number(level) - Number(levels[i])));
  return steps.every((step) => step === steps[0]);
}

/** Each output against the numeric keys: curves for a grid in one or two keys, and otherwise points. */
export function sweepFigures(
  layout: Design["layout"],
  factors: readonly string[],
  outputs: readonly string[],
  { tables: { runs } }: Findings,
): Figure[] {
  const levelsOf = (name: string): Cell[] => [...new Set(runs[name])];
  const varied = factors
    .filter((name) => levelsOf(name).length > 1)
    .sort((a, b) => Number(a === "seed") - Number(b === "seed") || levelsOf(b).length - levelsOf(a).length);
  const numeric = varied.filter((name) => runs[name].every((cell) => typeof cell !== "string"));
  const others = (x: string): string[] => varied.filter((name) => name !== x);
  const groupOf = (x: string): string | undefined => others(x).find((name) => levelsOf(name).length <= MOST_GROUPS);
  const isOneFigure = layout === "grid" && others(numeric[0]).every((name) => name === groupOf(numeric[0]));
  const figures = outputs.flatMap((y): Figure[] => {
    const against = (isOneFigure ? numeric.slice(0, 1) : numeric).map((x): Figure => {
      const rows = { table: "runs", x, y, ...(groupOf(x) && { groupBy: groupOf(x) }) };
      const series = [{ mark: isOneFigure && isInOrder(levelsOf(x)) ? "line" : "points", ...rows } as const];
      return { title: `${y} against ${x}`, x: axisOf(x, runs[x]), y: axisOf(y, runs[y]), series };
    });
    if (layout !== "random") return against;
    const series = [{ mark: "line", table: "percentiles", x: y, y: "percentile" } as const];
    return [{ title: `Percentiles of ${y}`, x: axisOf(y, runs[y]), y: { label: "percentile" }, series }, ...against];
  });
  return figures.slice(0, MOST_FIGURES);
}
