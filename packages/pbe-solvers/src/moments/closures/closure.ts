import type { Points } from "../../population/population";

/** Turns moments into a quadrature of a distribution that has them. */
export interface Closure {
  /** How many moments it takes, from m0 on. */
  readonly momentCount: number;
  /** The quadrature. The first `count` points are in use, and the rest have the number zero. */
  readonly points: Points;
  readonly count: number;
  /** How many of the moments the quadrature has. Fewer than all, if they lie at or beyond the edge of the realizable. */
  readonly matched: number;
  /** Takes the moments of z / `scale`. */
  close(moments: Float64Array, scale: number): void;
  /** A moment beyond those that it takes, if it knows that better than its quadrature does. */
  moment?(order: number): number | undefined;
  /** Present if it stands for a density, and so can tell the flux through size zero. */
  layer?(): Layer;
}

/** The particles next to size zero: a quadrature of the density times exp(-x / `width`). */
export interface Layer {
  readonly width: number;
  readonly points: Points;
  readonly count: number;
}
