import type { SizeFunction } from "../../problem/model";
import type { Grid } from "../grid";
import { addScaled } from "../vectors";

/** A way to sum the mergers of all pairs of cells. A product is shared between the two pivots beside it. */
export interface PairSum {
  /** The particles that arrive in each cell per unit time. */
  readonly births: Float64Array;
  /** The share of each populated cell that leaves it per unit time. */
  readonly lossRates: Float64Array;
  /** The mass that passes the end of the grid per unit time. */
  lostMass: number;
  /** The work so far, in units of one pair. */
  readonly work: number;
  /**
   * Sums over the first `used` cells. Unless `changed`, `kernel` has the values that it had the time before.
   * Returns false if this way does not suit the kernel.
   */
  evaluate(kernel: SizeFunction, changed: boolean, counts: Float64Array, used: number): boolean;
}

/** One evaluation of a kernel costs about as much as this many pairs of a sum. */
export const KERNEL_WORK = 15;

/** Whether the product of cells i and j depends on i + j alone. */
export function evenInMass(grid: Grid): boolean {
  return grid.uniform && grid.massPower === 1;
}

/** Turns the first `count` of `mergers`, listed by i + j, into births. Returns the mass that passes the end. */
export function shareMergers(grid: Grid, mergers: Float64Array, count: number, births: Float64Array): number {
  const { cells, from, to } = grid;
  const width = (to - from) / cells;
  const offset = from / width + 0.5;
  const shift = Math.floor(offset);
  const raised = offset - shift;
  births.fill(0);
  const inside = Math.max(Math.min(count, cells - 1 - shift), 0);
  addScaled(births.subarray(shift, shift + inside), 1 - raised, mergers);
  addScaled(births.subarray(shift + 1, shift + 1 + inside), raised, mergers);
  // One sum of cells may land astride the end.
  const astride = inside < count && inside + shift === cells - 1 ? 1 : 0;
  births[cells - 1] += astride * (1 - raised) * mergers[inside];
  const lostMass = astride * raised * mergers[inside] * (to + width / 2);
  return lostMass + massOfMergers(mergers, inside + astride, count, 2 * from + width, width);
}

function massOfMergers(mergers: Float64Array, first: number, end: number, lightest: number, width: number): number {
  let mass = 0;
  for (let k = first; k < end; k++) mass += mergers[k] * (lightest + k * width);
  return mass;
}
