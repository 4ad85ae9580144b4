import type { Points } from "../../population/population";

/** Turns moments into a quadrature of a distribution that has them. */
export interface Closure {
  /** How many moments it takes, from m0 on. */
  readonly momentCount: number;
  /** The quadrature, in ascending sizes. The first `count` points are in use, and the rest have the number zero. */
  readonly points: Points;
  readonly count: number;
  /** How many of the moments the quadrature has. Fewer than all, if they lie at or beyond the edge of the realizable. */
  readonly matched: number;
  /** Takes the moments of z / `scale`. */
  close(moments: Float64Array, scale: number): void;
  /** Set if it stands for a density, and so knows the flux through size zero: the width of the layer that gives it. */
  edgeWidth?(): number;
}
