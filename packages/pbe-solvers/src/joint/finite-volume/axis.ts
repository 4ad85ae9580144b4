import { Grid, uniformEdges } from "../../sectional/grid";
import type { Orders } from "../orders";

export interface AxisLayout {
  readonly from: number;
  readonly to: number;
  readonly cells: number;
  /** Widths are in proportion to x - `from` + `offset`. Infinite for equal widths. */
  readonly offset: number;
}

/** The cells of one coordinate. Their widths vary smoothly, so a sweep can treat them as equal in a stretched coordinate. */
export class Axis extends Grid {
  /** The width that a cell would have at each edge. */
  readonly edgeWidths: Float64Array;

  constructor({ from, to, cells, offset }: AxisLayout) {
    const rate = Math.log1p((to - from) / offset) / cells;
    const even = uniformEdges(from, to, cells);
    super(rate > 0 ? even.map((x, i) => (i < cells ? from + offset * Math.expm1(rate * i) : x)) : even, 1);
    this.edgeWidths = this.edges.map((x) => (rate > 0 ? rate * (x - from + offset) : (to - from) / cells));
  }
}

export type Axes = readonly [Axis, Axis];

/** The cells from `first` up to, but without, `end` in each coordinate. */
export interface Box {
  readonly first: readonly number[];
  readonly end: readonly number[];
}

export const NO_CELLS: Box = { first: [0, 0], end: [0, 0] };

export function isEmpty({ first, end }: Box): boolean {
  return end[0] <= first[0] || end[1] <= first[1];
}

export function union(a: Box, b: Box): Box {
  if (isEmpty(a) || isEmpty(b)) return isEmpty(a) ? b : a;
  return { first: a.first.map((i, d) => Math.min(i, b.first[d])), end: a.end.map((i, d) => Math.max(i, b.end[d])) };
}

export function widened(box: Box, margin: number, limits: readonly number[]): Box {
  if (isEmpty(box)) return box;
  return {
    first: box.first.map((i) => Math.max(i - margin, 0)),
    end: box.end.map((i, d) => Math.min(i + margin, limits[d])),
  };
}

/** Counts that are zero outside `box`. That of cell (i, j) is `counts[origin + j * pitch + i]`. */
export interface Counts {
  readonly box: Box;
  readonly counts: Float64Array;
  readonly origin: number;
  readonly pitch: number;
}

export function momentOn(axes: Axes, { box, counts, origin, pitch }: Counts, [p, q]: Orders): number {
  const [across, along] = [axes[0].meanPower(p), axes[1].meanPower(q)];
  let moment = 0;
  for (let j = box.first[1]; j < box.end[1]; j++) {
    let row = 0;
    for (let i = box.first[0]; i < box.end[0]; i++) row += counts[origin + j * pitch + i] * across[i];
    moment += row * along[j];
  }
  return moment;
}

/** The counts of each coordinate's cells, summed over the other. */
export function marginalsOn(axes: Axes, { box, counts, origin, pitch }: Counts): Float64Array[] {
  const sums = axes.map(({ cells }) => new Float64Array(cells));
  for (let j = box.first[1]; j < box.end[1]; j++) {
    for (let i = box.first[0]; i < box.end[0]; i++) {
      sums[0][i] += counts[origin + j * pitch + i];
      sums[1][j] += counts[origin + j * pitch + i];
    }
  }
  return sums;
}
