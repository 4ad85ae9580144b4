import { faceGrowth, type ShapeBatch, type ShapeMaterial, type ShapeSimulation } from "@ostwald/crystallizer";
import { OstwaldError } from "@ostwald/numerics";
import type { Findings } from "../../findings";

const [COLUMNS, ROWS] = [42, 16];
/** Near a face that stalls, the ratio passes all bounds. Cells beyond this factor of the median would hide the rest. */
const DRAWN = 2.5;

/** The ratio of the growth rates of the first two faces, over the jacket's range and the batch's concentrations. */
export function describeRatios(
  findings: Findings,
  batch: ShapeBatch,
  material: ShapeMaterial,
  { history, final }: ShapeSimulation,
  unit: string,
): void {
  const growth = faceGrowth(material);
  const ratio = (T: number, c: number): number | null => {
    try {
      const [first, second] = growth(T, c);
      return first > 0 && second > 0 ? first / second : null;
    } catch (error) {
      // The map goes beyond the batch, and so may leave the range of a law.
      if (error instanceof OstwaldError) return null;
      throw error;
    }
  };
  const { concentration, temperature } = batch.vessel;
  const visited = history.reduce(
    ([low, high], { T }) => [Math.min(low, T), Math.max(high, T)],
    [temperature - 5, temperature + 5],
  );
  const [cold, warm] = batch.limits?.jacket ?? material.limits?.jacket ?? visited;
  const [lean, rich] = [Math.min(final.c, 0.8 * concentration), 1.05 * concentration];
  const T = (column: number): number => cold + ((warm - cold) * column) / COLUMNS;
  const c = (row: number): number => lean + ((rich - lean) * row) / ROWS;
  const cells = Array.from({ length: COLUMNS * ROWS }, (_, k) => [k % COLUMNS, Math.floor(k / COLUMNS)]);
  const ratios = cells.map(([column, row]) => ratio(T(column + 0.5), c(row + 0.5)));
  const known = ratios.filter((value) => value !== null).sort((a, b) => a - b);
  const median = known[known.length >> 1];
  for (const [side, offset] of [
    ["Lower", 0],
    ["Upper", 1],
  ] as const) {
    findings.column(
      "ratioMap",
      `T${side}`,
      cells.map(([column]) => T(column + offset)),
      "K",
    );
    findings.column(
      "ratioMap",
      `c${side}`,
      cells.map(([, row]) => c(row + offset)),
      unit,
    );
  }
  const addRatios = (table: string, values: readonly (number | null)[]): void => {
    const drawn = values.map((value) => Number(value !== null && value < DRAWN * median && value > median / DRAWN));
    findings.column(table, "ratio", values, "1");
    findings.column(table, "drawn", drawn, "1");
  };
  addRatios("ratioMap", ratios);
  const temperatures = Array.from({ length: 2 * COLUMNS + 1 }, (_, k) => T(k / 2));
  findings.column("ratioCurve", "T", temperatures, "K");
  addRatios(
    "ratioCurve",
    temperatures.map((at) => ratio(at, concentration)),
  );
}
