/** Writes dy/dt into `dydt`. It must not keep or change `y`. */
export type Rates = (t: number, y: Float64Array, dydt: Float64Array) => void;

/** `auto` starts with Dormand-Prince and moves to Radau IIA, and back, whenever the other would cost less. */
export type OdeMethod = "auto" | "dormand-prince" | "radau";

export interface OdeCost {
  steps: number;
  rejectedSteps: number;
  evaluations: number;
}

export interface StepperOptions {
  /**
   * An `OstwaldError` thrown at a trial point, or a rate there that is not finite, rejects the step. The error is
   * thrown on only if it arises at an accepted point or if no step is short enough to avoid it.
   */
  rates: Rates;
  /** Writes the error that one step from `before` to `after` may make in each component. The norm is the maximum. */
  allowedError(before: Float64Array, after: Float64Array, allowed: Float64Array): void;
  /** Default `auto`. */
  method?: OdeMethod;
  /**
   * Makes the system a DAE of index 1: for these components `rates` writes the residual of a constraint, which is held
   * at zero. The start must satisfy the constraints. It implies Radau IIA with the full Jacobian.
   */
  algebraic?: readonly number[];
}

/** An adaptive one-step integrator, for callers that do work of their own between steps. */
export interface Stepper {
  readonly t: number;
  /** The state at `t`. Read only, and valid until the next call of `step` or `restart`. */
  readonly y: Float64Array;
  /** Where the last step began. */
  readonly previousT: number;
  /** The size that the next step will try; 0 lets the stepper choose. */
  stepSize: number;
  readonly cost: OdeCost;
  /**
   * Goes on from a copy of `y`, whose length may differ from before. Step size, cost and what is known of stiffness are
   * kept. `stiffColumns` lists the components likely to cause any stiffness: the implicit method first tries a Jacobian
   * of those columns alone, at a cost linear in the length of `y`, and takes the full one only if that does not serve.
   */
  restart(t: number, y: ArrayLike<number>, stiffColumns?: readonly number[]): void;
  /**
   * Takes one accepted step, ending exactly at `limit` or before it. Rates are sampled a rounding error inside a limit
   * or a restart, so a jump exactly there costs nothing. `horizon` (default `limit`) is where the whole run ends, which
   * tells whether a change of method can still pay.
   */
  step(limit: number, horizon?: number): void;
  /** The state at a time within the last step. Like the step itself, it keeps linear invariants to round-off. */
  interpolate(t: number, y: Float64Array): void;
}
