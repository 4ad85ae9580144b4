import { OstwaldError } from "@ostwald/numerics";
import type { Stepper } from "@ostwald/numerics/internal";
import type { Model } from "../../problem/model";
import { stepTooSmall } from "../source-stepper";
import { addDifference, addScaled } from "../vectors";
import type { ClassEquations } from "./class-equations";
import { TransportMatrix } from "./transport-matrix";

// The W-method ROS34PW2: L-stable, and of order 3(2) whatever matrix stands in for the Jacobian.
const GAMMA = 0.435866521508459;
const ALPHA = [[], [0.871733043016918], [0.8445706001536942, -0.11299064236484185], [0, 0, 1]];
const COUPLING = [
  [],
  [-0.871733043016918],
  [-0.9033805701304408, 0.054180672388095326],
  [0.24212380706095346, -1.2232505839045147, 0.5452602553351021],
];
const TIMES = ALPHA.map((row) => row.reduce((sum, alpha) => sum + alpha, 0));
const WEIGHTS = [0.24212380706095346, -1.2232505839045147, 1.545260255335102, GAMMA];
const EMBEDDED = [0.3781090314536937, -0.09604229221242318, 0.5, 0.2179332607542295];
/** No relative tolerance can be met where a rate jumps, so this many steps of the least size may pass regardless. */
const MOST_FORCED_STEPS = 200;

/** Steps class equations linearly implicitly in growth, dispersion and the states, so that fine cells do not set the step. */
export class Rosenbrock implements Stepper {
  t = 0;
  previousT = 0;
  stepSize = 0;
  y: Float64Array;
  readonly cost = { steps: 0, rejectedSteps: 0, evaluations: 0 };

  private before: Float64Array;
  private slope: Float64Array;
  private slopeBefore: Float64Array;
  private readonly stages: Float64Array[];
  private readonly work: Float64Array;
  private readonly allowed: Float64Array;
  private readonly matrix: TransportMatrix;
  private slopeKnown = false;
  private forcedSteps = 0;
  private fault: OstwaldError | undefined;

  constructor(
    private readonly model: Model,
    private readonly equations: ClassEquations,
  ) {
    const vector = (): Float64Array => new Float64Array(equations.initial.length);
    [this.y, this.before, this.slope, this.slopeBefore] = [vector(), vector(), vector(), vector()];
    [this.work, this.allowed] = [vector(), vector()];
    this.stages = WEIGHTS.map(vector);
    this.matrix = new TransportMatrix(model, equations);
  }

  restart(t: number, y: ArrayLike<number>): void {
    this.t = this.previousT = t;
    this.y.set(y);
    this.slopeKnown = false;
  }

  step(limit: number): void {
    const { t, cost } = this;
    if (!this.slopeKnown) this.evaluate(t, this.y, this.slope);
    this.matrix.update(t, this.y, this.slope);
    cost.evaluations += this.model.states.length;
    [this.before, this.y, this.slopeBefore, this.slope] = [this.y, this.before, this.slope, this.slopeBefore];
    const least = Math.max(64 * Number.EPSILON * t, 1e-30 * limit);
    let size = Math.max(this.stepSize || 1e-4 * (limit - t), least);
    for (let rejected = false; ; rejected = true) {
      const end = 1.05 * size >= limit - t ? limit : t + size;
      const h = end - t;
      const excess = this.attempt(h, end);
      const factor = Math.min(Math.max(0.85 / Math.cbrt(excess), 0.1), rejected ? 1 : 5);
      if (excess <= 1 || (size <= least && excess < Infinity && this.forcedSteps++ < MOST_FORCED_STEPS)) {
        this.stepSize = h < size && factor >= 1 ? Math.max(size, factor * h) : factor * h;
        if (h > 1e3 * least) this.forcedSteps = 0;
        [this.previousT, this.t, this.slopeKnown] = [t, end, true];
        cost.steps++;
        return;
      }
      cost.rejectedSteps++;
      if (size <= least) throw this.fault ?? stepTooSmall(h, t);
      size = Math.max(Math.min(factor, 0.8) * h, least);
    }
  }

  /** The cubic through both ends and their slopes. */
  interpolate(t: number, y: Float64Array): void {
    y.set(this.y);
    if (t === this.t) return;
    const h = this.t - this.previousT;
    const s = (t - this.previousT) / h;
    y.set(this.before);
    addDifference(y, s * s * (3 - 2 * s), this.y, this.before);
    addScaled(y, h * s * (1 - s) ** 2, this.slopeBefore);
    addScaled(y, -h * s * s * (1 - s), this.slope);
  }

  /** Fills `y` and `slope`. Returns the error as a multiple of that allowed. */
  private attempt(h: number, end: number): number {
    this.fault = undefined;
    if (!this.matrix.factor(GAMMA * h)) return Infinity;
    try {
      for (let i = 0; i < WEIGHTS.length; i++) this.solveStage(i, h);
      const excess = this.combine(h);
      if (excess < Infinity) this.evaluate(end, this.y, this.slope);
      return excess;
    } catch (error) {
      if (!(error instanceof OstwaldError)) throw error;
      this.fault = error;
      return Infinity;
    }
  }

  /** With w the sum of the earlier stages by COUPLING / GAMMA, (I - GAMMA h A)(k + w) = f + w needs no product with A. */
  private solveStage(i: number, h: number): void {
    const { stages, work } = this;
    const stage = stages[i];
    if (i === 0) stage.set(this.slopeBefore);
    else {
      work.set(this.before);
      for (let j = 0; j < i; j++) if (ALPHA[i][j] !== 0) addScaled(work, h * ALPHA[i][j], stages[j]);
      this.evaluate(this.t + TIMES[i] * h, work, stage);
    }
    work.fill(0);
    for (let j = 0; j < i; j++) addScaled(work, COUPLING[i][j] / GAMMA, stages[j]);
    addScaled(stage, 1, work);
    this.matrix.solve(stage);
    addScaled(stage, -1, work);
  }

  private combine(h: number): number {
    const { y, stages, work: error, allowed } = this;
    y.set(this.before);
    error.fill(0);
    for (let i = 0; i < stages.length; i++) {
      addScaled(y, h * WEIGHTS[i], stages[i]);
      addScaled(error, h * (WEIGHTS[i] - EMBEDDED[i]), stages[i]);
    }
    this.equations.allowedError(this.before, y, allowed);
    let excess = 0;
    for (let k = 0; k < y.length; k++) excess = Math.max(excess, Math.abs(error[k]) / allowed[k]);
    return Number.isNaN(excess) ? Infinity : excess;
  }

  private evaluate(t: number, y: Float64Array, dydt: Float64Array): void {
    this.cost.evaluations++;
    this.equations.rates(t, y, dydt);
  }
}
