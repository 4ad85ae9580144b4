import type { Matrix } from "@ostwald/numerics";

/** Convection and dispersion with their end conditions, as dx/dt = A x + B u. */
export interface Grid {
  /** Of the states. */
  readonly positions: Float64Array;
  /** B. */
  readonly input: Float64Array;
  /** Writes A x. Both lists may be longer than the grid. */
  transport(x: Float64Array, rates: Float64Array): void;
  /** A. */
  matrix(): Matrix;
  /** Prepares `solve` for the matrix diag(`shifts`) - A. Returns false if that is singular. */
  factor(shifts: Float64Array): boolean;
  /** Replaces a right side by the solution. */
  solve(values: Float64Array): void;
  /** The weights of the states, and in a last column that of u, in the concentration at each place. */
  interpolation(places: ArrayLike<number>): Matrix;
}
