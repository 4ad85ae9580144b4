import type { MatrixLike } from "../algebra/matrix";
import type { Warning } from "../errors";
import type { RunControl } from "../run-control";

/** Minimise x'Hx / 2 + g'x subject to `rowLower` ≤ A x ≤ `rowUpper` and `lower` ≤ x ≤ `upper`. Bounds may be infinite. */
export interface QuadraticProgram {
  /** H by rows: symmetric, and positive definite or semidefinite. */
  hessian: MatrixLike;
  gradient: ArrayLike<number>;
  lower?: ArrayLike<number>;
  upper?: ArrayLike<number>;
  /** A by rows. A row whose two bounds are equal is an equality. */
  rows?: MatrixLike;
  rowLower?: ArrayLike<number>;
  rowUpper?: ArrayLike<number>;
  /** The cost of each unit by which a row is violated. Default `Infinity`, which makes the row hard. */
  rowPenalty?: ArrayLike<number>;
}

export interface QpOptions {
  /** The solution of a similar program of the same size. The search begins with its active constraints. */
  warmStart?: Pick<QpSolution, "multipliers" | "boundMultipliers">;
}

export interface QpSolution {
  /** Unless it is `optimal`, `x` is only where the search ended. */
  readonly status: "optimal" | "infeasible" | "unbounded" | "iteration-limit";
  readonly x: Float64Array;
  /** With the penalties of violated soft rows. */
  readonly objective: number;
  /** H x + g = A' `multipliers` + `boundMultipliers`: positive at a lower bound, negative at an upper one. */
  readonly multipliers: Float64Array;
  readonly boundMultipliers: Float64Array;
  /** An iteration adds one constraint to the active set, or drops one. */
  readonly cost: { readonly iterations: number };
}

/** Minimise a smooth f(x) subject to equalities c(x) = 0, inequalities c(x) ≥ 0 and bounds. */
export interface NonlinearProgram {
  /** Within the bounds. It need not meet the constraints. */
  start: ArrayLike<number>;
  /**
   * Returns f, and writes the equalities and then the inequalities into `constraints`. It must not keep or change `x`,
   * which never leaves the bounds. A value that is not finite, or a `ComputationError`, rejects the trial point.
   */
  evaluate(x: Float64Array, constraints: Float64Array): number;
  /** How many there are. Default 0. */
  equalities?: number;
  /** How many there are. Default 0. */
  inequalities?: number;
  lower?: ArrayLike<number>;
  upper?: ArrayLike<number>;
  /** Writes the gradient of f, and the Jacobian of the constraints row after row. Default: central differences. */
  derivatives?(x: Float64Array, gradient: Float64Array, jacobian: Float64Array): void;
  /** A large but sensible change of each variable. By default it is found from the start, the bounds and a probe. */
  scale?: ArrayLike<number>;
  /** The relative noise of `evaluate`, such as the tolerance of an adaptive solver inside it. Default: round-off. */
  precision?: number;
}

export interface MinimizeOptions extends RunControl {
  /** For `optimality` and `violation`. Default 1e-8, or what `precision` allows. */
  tolerance?: number;
  /** Default 300. */
  maxIterations?: number;
}

/**
 * `infeasible`: the constraints are violated, and no small step lessens that. `stalled`: no step improves on `x`, though
 * the tolerance is not met; the functions may be noisy or have a kink there.
 */
export type MinimizeStatus = "optimal" | "infeasible" | "stalled" | "iteration-limit";

export interface Minimum {
  readonly status: MinimizeStatus;
  /** A local minimum; if `infeasible`, a point of locally least violation. */
  readonly x: Float64Array;
  readonly objective: number;
  readonly constraints: Float64Array;
  /** For the Lagrangian f − Σ multiplier × constraint. */
  readonly multipliers: Float64Array;
  /** Positive at a lower bound, negative at an upper one. */
  readonly boundMultipliers: Float64Array;
  /** The scaled residual of the Karush-Kuhn-Tucker conditions of stationarity and complementarity. */
  readonly optimality: number;
  /** The largest violation of a constraint, relative to the change that a move of one `scale` makes in it. */
  readonly violation: number;
  /** The indices of the constraints that are violated beyond the tolerance, the worst first. */
  readonly violated: readonly number[];
  readonly cost: { readonly iterations: number; readonly evaluations: number };
  readonly warnings: readonly Warning[];
}
