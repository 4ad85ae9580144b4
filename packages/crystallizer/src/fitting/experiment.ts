import type { Expression, FitParameter } from "@ostwald/numerics";
import type { MeasuredClasses, Method, Problem } from "@ostwald/pbe-solvers";
import type { Crystallizer } from "../crystallizer";

/** The parameters of a trial, by name. */
export type TrialValues = Readonly<Record<string, number>>;

/** One quantity, measured in time. */
export interface MeasuredSeries {
  /**
   * A formula in the parameters, `t`, `m0` to `m5`, `d32`, `d43`, the percentiles by volume `d10`, `d50` and `d90`, and
   * `T`, `TC`, `c`, `csat`, `S`, `crystalMass`, `jacket` and `antisolvent` or the states of a problem. Sizes are 0
   * while there are no particles.
   */
  readonly quantity: string | Expression | ((values: TrialValues) => Expression);
  /** In any order, and with repeats. */
  readonly t: ArrayLike<number>;
  readonly measured: ArrayLike<number>;
  /** Only the ratios among all observations matter. */
  readonly sd: number | ArrayLike<number>;
}

/**
 * A size distribution at one time. Each class's share of the whole is compared, and particles outside the classes are
 * left out: let the edges run from 0 or to Infinity where the instrument counts all. Edges are diameters.
 */
export interface MeasuredDistribution {
  readonly t: number;
  readonly classes: MeasuredClasses;
  /** Of a class's share. */
  readonly sd: number;
}

export type Observation = MeasuredSeries | MeasuredDistribution;

/** One run. It starts at t = 0 and lasts until its last observation. */
export interface Experiment {
  model(values: TrialValues): Omit<Crystallizer, "time"> | Omit<Problem, "time">;
  readonly observations: readonly Observation[];
  /** Default: closed moments where they serve, and otherwise `auto`. */
  readonly method?: Method;
  /** Default 1e-3. */
  readonly tolerance?: number;
}

export interface KineticsProblem {
  readonly parameters: readonly FitParameter[];
  readonly experiments: readonly Experiment[];
}
