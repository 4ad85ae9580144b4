import type { Grid } from "../sectional/grid";
import { dot } from "../sectional/vectors";

const LEEWAY = 100;

/**
 * The length against which the error of each edge's shift counts: its cell's width, or the typical one if that is larger,
 * and up to `LEEWAY` times as much where few particles are. An empty vessel sets no limit.
 */
export function writeShiftScales(grid: Grid, counts: Float64Array, scales: Float64Array): void {
  const { widths, cells } = grid;
  const cubes = grid.meanPower(3);
  const typicalWidth = dot(counts, widths) / grid.moment(counts, 0) || Infinity;
  let [mostNumber, mostCubes] = [Number.MIN_VALUE, Number.MIN_VALUE];
  for (let i = 0; i < cells; i++) {
    mostNumber = Math.max(mostNumber, counts[i]);
    mostCubes = Math.max(mostCubes, counts[i] * cubes[i]);
  }
  for (let edge = 0; edge <= cells; edge++) {
    const cell = Math.min(edge, cells - 1);
    const count = Math.max(counts[cell], counts[Math.max(edge - 1, 0)]);
    const share = Math.max(count / mostNumber, (count * cubes[cell]) / mostCubes, 1 / LEEWAY);
    scales[edge] = Math.max(widths[cell], typicalWidth) / share;
  }
}
