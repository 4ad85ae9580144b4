import type { Warning } from "../errors";

export interface FitParameter {
  readonly name: string;
  readonly start: number;
  readonly min?: number;
  readonly max?: number;
  /** `log` suits a positive constant whose decade is in doubt. Its interval is then even in the logarithm. Default `linear`. */
  readonly scale?: "linear" | "log";
}

/** Minimize the sum of ((measured - predicted) / sd)^2. */
export interface LeastSquaresProblem {
  readonly parameters: readonly FitParameter[];
  readonly measured: ArrayLike<number>;
  /** Only their ratios matter: the common factor is estimated from the residuals. Default 1. */
  readonly sd?: ArrayLike<number>;
  /** The model at each measurement. It is called only within the bounds. It may throw or give NaN where it fails. */
  predict(values: Float64Array): ArrayLike<number>;
  /** The relative noise of `predict`, such as the tolerance of a solver in it. It sets the difference steps. Default 1e-14. */
  readonly precision?: number;
  /** A cheaper model, on which `multiStart` runs its starts and its bootstrap. The result is still that of `predict`. */
  readonly rough?: Pick<LeastSquaresProblem, "predict" | "precision">;
}

/** `stalled`: no step lowers the residuals, though the slopes say that one should. */
export type FitStatus = "converged" | "stalled" | "iteration-limit";

export interface FittedParameter {
  name: string;
  value: number;
  /** `null`, as is the interval, if the data do not determine the parameter. */
  standardError: number | null;
  /** By Student's t and the model's slopes at the optimum, and cut at the bounds. */
  low95: number | null;
  high95: number | null;
  /** The central 95% of the bootstrap's estimates, if one was asked for. */
  bootstrap95?: [low: number, high: number];
}

export interface LeastSquaresFit {
  status: FitStatus;
  parameters: FittedParameter[];
  predicted: Float64Array;
  /** Of the residuals over their `sd`. */
  sumOfSquares: number;
  /** The measurements, less the combinations of parameters that they determine. */
  degreesOfFreedom: number;
  /** `null` in the rows and columns of parameters that are not determined. */
  covariance: (number | null)[][];
  correlation: (number | null)[][];
  /** Where each start ended, the given one first. `null` if the model failed there. By the `rough` model, if there is one. */
  starts: ({ values: number[]; sumOfSquares: number; status: FitStatus } | null)[];
  /** Calls of `predict`, and how many of them failed. */
  cost: { evaluations: number; failures: number };
  warnings: Warning[];
}
