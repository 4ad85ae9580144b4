import { type DenseQp, vectors } from "./dense-qp";
import type { SqpModel } from "./sqp-model";
import type { SqpPoint } from "./sqp-point";

/** The least curvature of a subproblem, and that with which BFGS starts, as shares of the objective's scale. */
const LEAST_CURVATURE = 1e-9;
const FIRST_CURVATURE = 0.05;
const EXACT_SHARES = [0.8, 0.4, 0];

/** The Hessian of the SQP subproblems: the model's own, made convex, or damped BFGS updates of it. */
export class SqpCurvature {
  /** What was added along the normal of each active constraint. */
  readonly stiffening: Float64Array;
  private readonly hessian: Float64Array;
  private readonly measured: Float64Array;
  private readonly convex: Float64Array;
  private readonly oldSlope: Float64Array;
  private readonly change: Float64Array;
  private readonly image: Float64Array;
  private lastShift = 0;

  constructor(
    private readonly model: SqpModel,
    private readonly point: SqpPoint,
    private readonly qp: DenseQp,
  ) {
    const { n, m } = model;
    [this.hessian, this.measured, this.convex] = vectors(3, n * n);
    [this.oldSlope, this.change, this.image] = vectors(3, n);
    this.stiffening = new Float64Array(n + m);
  }

  /** Asks the model for its Hessian. */
  measure(): void {
    const { model, point, measured } = this;
    model.hessian(point.multipliers, measured);
    let sum = 0;
    for (let k = 0; k < measured.length; k++) sum += measured[k];
    if (!Number.isFinite(sum)) measured.fill(0);
    point.noteCurvature(measured);
  }

  /** Goes on from the Hessian last measured. */
  adopt(first: boolean): void {
    const { model, point, hessian } = this;
    const { n, scale } = model;
    hessian.set(this.measured);
    if (first) this.lastShift = 0;
    if (model.newton) return;
    for (let j = 0; j < n; j++) {
      hessian[j * n + j] = point.curvature[j] + (FIRST_CURVATURE * point.objectiveScale) / scale[j] ** 2;
    }
  }

  /** Call it before the point moves, with the new multipliers in place. */
  remember(): void {
    this.point.lagrangianSlope(this.point.multipliers, this.oldSlope);
  }

  /** The BFGS update for `step`, with Powell's damping. */
  update(step: Float64Array): void {
    const { hessian, change, image, point } = this;
    const { n } = this.model;
    point.lagrangianSlope(point.multipliers, change);
    let expected = 0;
    let seen = 0;
    for (let i = 0; i < n; i++) {
      let sum = 0;
      for (let j = 0; j < n; j++) sum += hessian[i * n + j] * step[j];
      image[i] = sum;
      change[i] -= this.oldSlope[i];
      expected += sum * step[i];
      seen += change[i] * step[i];
    }
    if (!(expected > 0)) return;
    if (seen < 0.2 * expected) {
      const share = (0.8 * expected) / (expected - seen);
      for (let i = 0; i < n; i++) change[i] = share * change[i] + (1 - share) * image[i];
      seen = 0.2 * expected;
    }
    for (let i = 0; i < n; i++) {
      const gain = change[i] / seen;
      const loss = image[i] / expected;
      for (let j = 0; j < n; j++) hessian[i * n + j] += gain * change[j] - loss * image[j];
    }
  }

  /**
   * Gives the QP a positive definite Hessian, and factors it. Curvature is added first along the normals of the active
   * constraints, which leaves Newton's step as it is while they stay active. Failing that, the Hessian is blended with
   * the model's convex one, and at last raised in every direction.
   */
  load(): boolean {
    const { qp, model, point, hessian, convex } = this;
    const { n, scale } = model;
    const least = LEAST_CURVATURE * point.objectiveScale;
    const slight = Math.max(LEAST_CURVATURE * point.slopeScale, 1e-6 * least);
    qp.hessian.set(hessian);
    this.stiffening.fill(0);
    this.shift(slight);
    if (qp.factor()) return true;
    this.shift(least);
    if (qp.factor()) return true;
    let largest = least;
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++) largest = Math.max(largest, Math.abs(qp.hessian[i * n + j]) * scale[i] * scale[j]);
    }
    for (let weight = largest; model.newton && weight < 500 * largest && this.stiffen(weight); weight *= 10) {
      if (qp.factor()) return true;
    }
    if (model.newton && model.convexHessian?.(convex)) {
      this.stiffening.fill(0);
      for (const share of EXACT_SHARES) {
        for (let k = 0; k < n * n; k++) qp.hessian[k] = share * hessian[k] + (1 - share) * convex[k];
        this.shift(least);
        if (qp.factor()) return true;
      }
    }
    let added = 0;
    for (let shift = Math.max(this.lastShift / 64, least); shift < 1e4 * n * largest; shift *= 4) {
      this.shift(shift - added);
      added = shift;
      if (!qp.factor()) continue;
      this.lastShift = shift;
      // The least shift that serves may leave the matrix nearly singular.
      this.shift(shift / 2);
      if (!model.newton) this.hessian.set(qp.hessian);
      return qp.factor();
    }
    return false;
  }

  private shift(amount: number): void {
    const { n, scale } = this.model;
    for (let j = 0; j < n; j++) this.qp.hessian[j * n + j] += amount / scale[j] ** 2;
  }

  /** Returns false if nothing is active. */
  private stiffen(weight: number): boolean {
    const { n, m, scale } = this.model;
    const { hessian, rows, multipliers, penalty } = this.qp;
    let any = false;
    for (let i = 0; i < n + m; i++) {
      const size = i < n ? scale[i] : this.point.rowSlopes[i - n];
      if (multipliers[i] === 0 || Math.abs(multipliers[i]) >= penalty[i] || size === 0) continue;
      const amount = weight / size ** 2;
      this.stiffening[i] += amount;
      any = true;
      if (i < n) hessian[i * n + i] += amount;
      else {
        for (let j = 0, row = (i - n) * n; j < n; j++) {
          const factor = amount * rows[row + j];
          if (factor !== 0) for (let k = 0; k < n; k++) hessian[j * n + k] += factor * rows[row + k];
        }
      }
    }
    return any;
  }
}
