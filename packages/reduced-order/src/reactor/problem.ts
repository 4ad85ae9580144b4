import type { Expression, Matrix } from "@ostwald/numerics";

/** dU/dt = -v dU/dz + D d²U/dz² + reaction, with v u = v U - D dU/dz at the inlet and dU/dz = 0 at the outlet. */
export interface TubularReactor {
  readonly length: number;
  readonly velocity: number;
  readonly dispersion: number;
  /** The rate at which U forms: a constant, a formula in `U` and `z`, or a function without side effects. Default 0. */
  readonly reaction?: number | string | Expression | ((U: number, z: number) => number);
}

/** Central differences on even intervals. The states are the values at all nodes, both ends among them. */
export interface FiniteDifferences {
  readonly name: "finite-difference";
  /** Default 200. */
  readonly intervals?: number;
  /** With a time step the model is discrete. Without one it is continuous, and the steps adapt. */
  readonly step?: number;
  /** How a `step` is taken. Default `explicit`. */
  readonly scheme?: "explicit" | "implicit" | "crank-nicolson";
}

/** Orthogonal collocation, a continuous model. The states are the values at the Gauss points. */
export interface Collocation {
  readonly name: "collocation";
  /** In each element, its two ends included. Default 50 for one element, and 6 for several. */
  readonly nodes?: number;
  /** Equal elements, joined with a continuous slope. Default 1. */
  readonly elements?: number;
}

export interface ReactorModel {
  readonly reactor: TubularReactor;
  /** Default: collocation. */
  readonly discretization?: FiniteDifferences | Collocation;
}

/** Names a steady state by the concentration of the feed, or by that of the product. */
export type SteadyCondition = { readonly inlet: number } | { readonly outlet: number };

export interface ReactorTime {
  readonly end: number;
  /**
   * The times to report, ascending. Default: 1,000 to 2,500 round times. A discrete model reports the nearest steps, and
   * gives their times.
   */
  readonly outputs?: ArrayLike<number>;
}

export interface ReactorHistory {
  readonly t: Float64Array;
  /** The feed's concentration from each time on. */
  readonly u: Float64Array;
  /** The outlet's concentration. */
  readonly y: Float64Array;
  /** Even places from the inlet to the outlet. */
  readonly z: Float64Array;
  /** The concentration, with a row for each of `t` and a column for each of `z`. */
  readonly field: Matrix;
}
