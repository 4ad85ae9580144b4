import { CancelledError, ComputationError, OstwaldError } from "../errors";
import { show } from "../validate";
import { EMPTY, VectorPool } from "./buffers";
import type { OdeCost, StepperOptions } from "./types";

/** Numbers near underflow have too few digits to meet a relative tolerance. */
const LEAST_ALLOWED = 1e-290;

/** One way of taking a step from the system's present point. */
export interface StepMethod {
  /**
   * Fills the system's `trial` and `trialSlope`, and returns the error as a multiple of that allowed: Infinity if there
   * is no result. `end` is the time at which to sample the rates at the end of the step.
   */
  attempt(h: number, end: number): number;
  /** Keeps what `interpolate` needs, before the system moves on. Returns the factor for the next step size. */
  accept(h: number, error: number): number;
  /** The factor by which to shorten a failed step. */
  reject(error: number): number;
  /** The state at the share `theta` of the accepted step. */
  interpolate(theta: number, y: Float64Array): void;
}

/** The equations and the present point, shared by the methods. */
export class OdeSystem {
  t = 0;
  y = EMPTY;
  /** The rates at `y` and `slopeTime`, which is `t` but for rounding. */
  slope = EMPTY;
  slopeTime = 0;
  trial = EMPTY;
  trialSlope = EMPTY;
  allowed = EMPTY;
  /** 1 for a differential component and 0 for an algebraic one. */
  mass = EMPTY;
  /** What the rates last threw at a trial point. */
  fault: OstwaldError | undefined;
  /** How often the rates have thrown or not been finite at a trial point. */
  failures = 0;
  readonly cost: OdeCost = { steps: 0, rejectedSteps: 0, evaluations: 0 };
  private readonly pool = new VectorPool(6);
  private readonly options: StepperOptions;

  constructor(options: StepperOptions) {
    this.options = options;
  }

  moveTo(t: number, y: ArrayLike<number>): void {
    [this.y, this.slope, this.trial, this.trialSlope, this.allowed, this.mass] = this.pool.resize(y.length);
    this.t = t;
    this.y.set(y);
    this.mass.fill(1);
    for (const i of this.options.algebraic ?? []) this.mass[i] = 0;
  }

  /** Evaluates `slope` at the present state, where a failure is final. */
  findSlope(t: number): void {
    this.cost.evaluations++;
    this.slopeTime = t;
    this.options.rates(t, this.y, this.slope);
    if (allFinite(this.slope)) return;
    const i = this.slope.findIndex((rate) => !Number.isFinite(rate));
    const where = `at t = ${show(this.t)}, where its value is ${show(this.y[i])}`;
    throw new ComputationError(
      "not-finite",
      `the rate of component ${i} is ${this.slope[i]} ${where}. Check the rates.`,
    );
  }

  /** Evaluates the rates at a trial point, and says whether they can be used. */
  tryRates(t: number, y: Float64Array, dydt: Float64Array): boolean {
    this.cost.evaluations++;
    try {
      this.options.rates(t, y, dydt);
    } catch (error) {
      if (!(error instanceof OstwaldError) || error instanceof CancelledError) throw error;
      this.fault = error;
      this.failures++;
      return false;
    }
    if (allFinite(dydt)) return true;
    this.failures++;
    return false;
  }

  /** Sets `allowed`, never to zero, for a step from `y` to `after`. */
  findAllowed(after: Float64Array): Float64Array {
    const { allowed } = this;
    this.options.allowedError(this.y, after, allowed);
    for (let i = 0; i < allowed.length; i++) if (allowed[i] < LEAST_ALLOWED) allowed[i] = LEAST_ALLOWED;
    return allowed;
  }
}

export function allFinite(values: Float64Array): boolean {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += 0 * values[i];
  return sum === 0;
}
