import { type DenseQp, vectors } from "./dense-qp";
import type { SqpModel } from "./sqp-model";
import type { SqpPoint } from "./sqp-point";

/** The range of the weight of a hard row in a subproblem, in objective scales per row scale. */
const FIRST_ELASTICITY = 1e3;
const LAST_ELASTICITY = 1e9;
/** The box around a step, in scales. */
const FIRST_RADIUS = 2;
const LEAST_RADIUS = 0.02;

/** One step of the SQP method: an elastic QP in a box, then a line search on the exact l1 merit function. */
export class SqpStep {
  /** The QP's step, and after `search` the step taken. */
  readonly step: Float64Array;
  readonly multipliers: Float64Array;
  /** The length of the QP's step in scales, and the fall of the merit function that its slope promises. */
  length = 0;
  promised = 0;
  /** Whether the hard rows stay violated however much they weigh. */
  blocked = false;
  /** Whether the last search gained more than noise. */
  gained = false;
  private elasticity = 0;
  private radius = 0;
  private readonly weights: Float64Array;
  private readonly trial: Float64Array;
  private readonly trialRows: Float64Array;
  private readonly predicted: Float64Array;
  private trialObjective = 0;

  constructor(
    private readonly model: SqpModel,
    private readonly point: SqpPoint,
    private readonly qp: DenseQp,
  ) {
    [this.step, this.trial] = vectors(2, model.n);
    [this.weights, this.trialRows, this.predicted] = vectors(3, model.m);
    this.multipliers = new Float64Array(model.n + model.m);
  }

  reset(): void {
    this.elasticity = FIRST_ELASTICITY;
    this.radius = FIRST_RADIUS;
    this.weights.fill(0);
    this.weigh(FIRST_ELASTICITY);
  }

  /** Solves the subproblem, whose Hessian is in place. `stiffening` is what that has gained along each normal. */
  propose(stiffening: Float64Array): boolean {
    const { model, point, qp, step, multipliers, weights } = this;
    const { n, m, lower, upper, scale, penalty, rowScale } = model;
    qp.gradient.set(point.gradient);
    for (let j = 0; j < n; j++) {
      const reach = Math.min(this.radius, model.longestSteps?.[j] ?? Infinity) * scale[j];
      qp.lower[j] = Math.max(lower[j] - point.x[j], -reach);
      qp.upper[j] = Math.min(upper[j] - point.x[j], reach);
    }
    for (let i = 0; i < m; i++) this.placeRow(i, point.rows[i]);
    if (!this.steer()) return false;
    step.set(qp.x);
    this.length = this.promised = 0;
    for (let j = 0; j < n; j++) {
      this.length = Math.max(this.length, Math.abs(step[j]) / scale[j]);
      this.promised -= point.gradient[j] * step[j];
    }
    for (let i = 0; i < m; i++) {
      const change = qp.valueOf(n + i);
      const multiplier = qp.multipliers[n + i];
      const cap = qp.penalty[n + i];
      const own = multiplier - stiffening[n + i] * change;
      const kept = multiplier !== 0 && Math.abs(multiplier) < cap;
      const fits = own * multiplier > 0 || lower[n + i] === upper[n + i];
      multipliers[n + i] = kept ? (fits ? Math.min(Math.max(own, -cap), cap) : 0) : multiplier;
      const needed = 1.5 * Math.abs(multiplier) + (0.1 * point.objectiveScale) / rowScale[i];
      weights[i] = Math.min(cap, Math.max(needed, (weights[i] + needed) / 2));
      if (penalty[i] < Infinity) weights[i] = penalty[i];
      else if (i < model.linearRows) weights[i] = 0;
      this.predicted[i] = change;
      this.promised += weights[i] * (point.excess(i, point.rows[i]) - point.excess(i, point.rows[i] + change));
    }
    return true;
  }

  private placeRow(i: number, value: number): void {
    const { n, lower, upper, linearRows, penalty } = this.model;
    // Rounding may have left a linear row a hair outside, where no step might bring it back.
    const firm = i < linearRows && penalty[i] === Infinity;
    const at = firm ? Math.min(Math.max(value, lower[n + i]), upper[n + i]) : value;
    this.qp.lower[n + i] = lower[n + i] - at;
    this.qp.upper[n + i] = upper[n + i] - at;
  }

  private weigh(elasticity: number): void {
    const { n, m, penalty, rowScale, linearRows } = this.model;
    for (let i = 0; i < m; i++) {
      const elastic = penalty[i] === Infinity && i >= linearRows;
      this.qp.penalty[n + i] = elastic ? (elasticity * this.point.objectiveScale) / rowScale[i] : penalty[i];
    }
  }

  /** Returns the summed relative violation of the linearized hard rows that gave way, or NaN if the QP fails. */
  private solveAt(elasticity: number): number {
    const { model, qp, point } = this;
    const { n, m, penalty, rowScale } = model;
    this.weigh(elasticity);
    if (qp.solve() !== "optimal") {
      qp.multipliers.fill(0);
      if (qp.solve() !== "optimal") return Number.NaN;
    }
    let sum = 0;
    for (let i = 0; i < m; i++) {
      if (penalty[i] < Infinity || Math.abs(qp.multipliers[n + i]) < qp.penalty[n + i]) continue;
      sum += point.excess(i, point.rows[i] + qp.valueOf(n + i)) / rowScale[i];
    }
    return sum;
  }

  /** Raises the weight of the hard rows until the step wins half the feasibility that any weight could. */
  private steer(): boolean {
    const { model, point } = this;
    this.blocked = false;
    let left = this.solveAt(this.elasticity);
    if (!(left > 0)) return left === 0;
    let now = 0;
    for (let i = model.linearRows; i < model.m; i++) {
      if (model.penalty[i] === Infinity) now += point.excess(i, point.rows[i]) / model.rowScale[i];
    }
    if (this.elasticity < LAST_ELASTICITY) {
      const least = Math.min(this.solveAt(LAST_ELASTICITY), now);
      const enough = (now + least) / 2 + 1e-7 * now;
      this.blocked = least >= (1 - 1e-6) * now;
      if (left > enough) this.elasticity *= 10;
      left = this.solveAt(this.elasticity);
      while (left > enough && this.elasticity < LAST_ELASTICITY) {
        this.elasticity *= 10;
        left = this.solveAt(this.elasticity);
      }
    }
    if (this.elasticity >= LAST_ELASTICITY) this.blocked = left > now / 2;
    return left >= 0;
  }

  /** Moves the point along the step, and its multipliers with it. Returns false if no length serves. */
  search(): boolean {
    const { model, point, qp, step, promised } = this;
    const { n, m } = model;
    const before = this.merit(point.objective, point.rows);
    let noise = Math.abs(before);
    for (let i = 0; i < m; i++) noise += Math.abs(this.multipliers[n + i] * point.rows[i]);
    noise *= model.valueNoise;
    for (let share = 1, tries = 0; tries < 30 && share * this.length > 1e-15; tries++) {
      const allowed = before - 1e-4 * share * Math.max(promised, 0) + noise;
      let after = this.meritAlong(step, share, false);
      if (!(after <= allowed) && model.evaluateBent) after = this.meritAlong(step, share, true);
      const uncorrected = after;
      if (tries === 0 && after > allowed && m > model.linearRows) {
        // The second-order correction: the rows' own curvature may be all that spoils a good step.
        for (let i = model.linearRows; i < m; i++) this.placeRow(i, this.trialRows[i] - this.predicted[i]);
        if (qp.solve() === "optimal") after = this.meritAlong(qp.x, 1, true);
      }
      if (after <= allowed) {
        this.gained = before - after > noise;
        this.accept(share);
        return true;
      }
      const parabola = (promised * share) / (2 * (uncorrected - before + promised * share));
      share *= Number.isNaN(parabola) ? 0.25 : Math.min(Math.max(parabola, 0.2), 0.5);
    }
    return false;
  }

  private accept(share: number): void {
    const { point, trial, multipliers } = this;
    const { n, m } = this.model;
    for (let j = 0; j < n; j++) this.step[j] = trial[j] - point.x[j];
    for (let i = n; i < n + m; i++) point.multipliers[i] += share * (multipliers[i] - point.multipliers[i]);
    point.x.set(trial);
    point.rows.set(this.trialRows);
    point.objective = this.trialObjective;
    const taken = share * this.length;
    this.radius = share < 1 ? Math.max(2 * taken, LEAST_RADIUS) : Math.min(Math.max(this.radius, 3 * taken), 1e6);
  }

  private meritAlong(step: Float64Array, share: number, bent: boolean): number {
    const { model, trial, trialRows } = this;
    const { lower, upper } = model;
    for (let j = 0; j < model.n; j++) {
      const to = this.point.x[j] + share * step[j];
      const near = 1e-14 * Math.abs(step[j]) + 1e-15 * Math.abs(to);
      trial[j] = to - near <= lower[j] ? lower[j] : to + near >= upper[j] ? upper[j] : to;
    }
    this.trialObjective =
      bent && model.evaluateBent ? model.evaluateBent(trial, trialRows) : model.evaluate(trial, trialRows);
    return this.merit(this.trialObjective, trialRows);
  }

  private merit(objective: number, rows: Float64Array): number {
    let sum = objective;
    for (let i = 0; i < rows.length; i++) sum += this.weights[i] * this.point.excess(i, rows[i]);
    return sum;
  }
}
