import { excessOf, vectors } from "./dense-qp";
import { type SqpModel, steadied } from "./sqp-model";

/** The iterate of the SQP method, with its derivatives, and the measures of how good it is. */
export class SqpPoint {
  readonly x: Float64Array;
  objective = 0;
  readonly rows: Float64Array;
  readonly gradient: Float64Array;
  readonly jacobian: Float64Array;
  /** Of the bounds, then of the rows. */
  readonly multipliers: Float64Array;
  /** The measured diagonal of the Hessian of the Lagrangian. */
  readonly curvature: Float64Array;
  /** What a move of one scale does to the objective, roughly. It sets the weights of hard rows. */
  objectiveScale = 0;
  /** The same from slopes alone, which vanishes at a free minimum. */
  slopeScale = 0;
  private steepest = 0;
  private firstCurvature = 0;
  /** The pull of the multipliers with which `curvature` was measured. */
  private measuredPull = 0;
  /** What a move of one scale does to each row. */
  readonly rowSlopes: Float64Array;
  private readonly slope: Float64Array;

  constructor(private readonly model: SqpModel) {
    const { n, m } = model;
    [this.x, this.gradient, this.curvature, this.slope] = vectors(4, n);
    [this.rows, this.rowSlopes] = vectors(2, m);
    this.jacobian = new Float64Array(m * n);
    this.multipliers = new Float64Array(n + m);
  }

  linearize(): boolean {
    const { model, gradient, jacobian } = this;
    const { n, m, scale } = model;
    if (!model.linearize(gradient, jacobian)) return false;
    let steepest = 0;
    let all = 0;
    for (let j = 0; j < n; j++) steepest = Math.max(steepest, Math.abs(gradient[j]) * scale[j]);
    for (let i = 0; i < m; i++) {
      let largest = 0;
      for (let j = 0; j < n; j++) largest = Math.max(largest, Math.abs(jacobian[i * n + j]) * scale[j]);
      this.rowSlopes[i] = largest;
      all += largest;
    }
    this.steepest = steepest;
    return steepest + all < Infinity;
  }

  /** Takes the diagonal of a Hessian that was measured with the present multipliers. */
  noteCurvature(hessian: Float64Array): void {
    const { n } = this.model;
    for (let j = 0; j < n; j++) this.curvature[j] = Math.abs(hessian[j * n + j]);
    this.measuredPull = this.pullOf(this.multipliers);
    this.rescale();
  }

  private pullOf(multipliers: Float64Array): number {
    const { n, m } = this.model;
    let pull = 0;
    for (let i = 0; i < m; i++) pull = Math.max(pull, Math.abs(multipliers[n + i]) * this.rowSlopes[i]);
    return pull;
  }

  rescale(): void {
    const { n, m, scale, penalty } = this.model;
    let size = this.steepest;
    let curved = 0;
    for (let j = 0; j < n; j++) curved = Math.max(curved, 0.01 * this.curvature[j] * scale[j] ** 2);
    for (let i = 0; i < m; i++) {
      const paid = penalty[i] < Infinity && this.excess(i, this.rows[i]) > 0;
      if (paid) size = Math.max(size, 0.01 * penalty[i] * this.rowSlopes[i]);
    }
    this.slopeScale = size;
    // Later curvature holds multipliers, which grow with this scale. Unchecked, each would feed the other.
    if (this.objectiveScale === 0) this.firstCurvature = curved;
    curved = Math.min(curved, Math.max(this.firstCurvature, Math.abs(this.objective)));
    this.objectiveScale = steadied(this.objectiveScale, Math.max(size, curved));
  }

  excess(i: number, value: number): number {
    const { n, lower, upper } = this.model;
    return excessOf(value, lower[n + i], upper[n + i]);
  }

  /** The largest relative violation of a hard row. */
  violation(): number {
    const { m, penalty, rowScale } = this.model;
    let worst = 0;
    for (let i = 0; i < m; i++) {
      if (penalty[i] === Infinity) worst = Math.max(worst, this.excess(i, this.rows[i]) / rowScale[i]);
    }
    return worst;
  }

  /** Writes the gradient of f − Σ multiplier × row. */
  lagrangianSlope(multipliers: Float64Array, slope: Float64Array): void {
    const { n, m } = this.model;
    const { jacobian } = this;
    slope.set(this.gradient);
    for (let i = 0; i < m; i++) {
      const multiplier = multipliers[n + i];
      if (multiplier !== 0) for (let j = 0; j < n; j++) slope[j] -= multiplier * jacobian[i * n + j];
    }
  }

  /**
   * The residual of stationarity and complementarity. Each slope of the Lagrangian is set against the steepest slope of
   * the cost or, as that vanishes at a free minimum, against the curvature, which makes it a distance in scales. A slope
   * within the noise of the derivatives meets `tolerance`. `caps` are the limits of the multipliers.
   */
  optimality(multipliers: Float64Array, caps: Float64Array, tolerance: number): number {
    const { n, m, lower, upper, scale, rowScale, penalty, slopeNoise } = this.model;
    const { x, rows, slope, rowSlopes } = this;
    let size = this.steepest;
    let noisy = Math.abs(this.objective);
    for (let i = 0; i < m; i++) {
      const weight = Math.abs(multipliers[n + i]);
      if (weight >= caps[n + i]) size = Math.max(size, weight * rowSlopes[i]);
      noisy += weight * Math.max(Math.abs(rows[i]), rowSlopes[i]);
    }
    const trust = Math.min(1, (10 * (this.pullOf(multipliers) + this.objectiveScale)) / this.measuredPull);
    let sharpest = 0;
    for (let j = 0; j < n; j++) sharpest = Math.max(sharpest, trust * this.curvature[j] * scale[j] ** 2);
    // The rounding of x alone makes a slope of this curvature.
    size = Math.max(size, (slopeNoise * noisy + 1e-14 * sharpest) / tolerance, 1e-300);
    sharpest = Math.max(sharpest, size);
    this.lagrangianSlope(multipliers, slope);
    let worst = 0;
    for (let j = 0; j < n; j++) {
      const room = (slope[j] > 0 ? x[j] - lower[j] : upper[j] - x[j]) / scale[j];
      const against = Math.max(size, trust * this.curvature[j] * scale[j] ** 2);
      worst = Math.max(worst, Math.min(room, (Math.abs(slope[j]) * scale[j]) / against));
    }
    for (let i = 0; i < m; i++) {
      const multiplier = multipliers[n + i];
      const slack = multiplier > 0 ? rows[i] - lower[n + i] : upper[n + i] - rows[i];
      const leverage = rowSlopes[i] / sharpest;
      if (multiplier !== 0) worst = Math.max(worst, Math.min(slack / rowScale[i], Math.abs(multiplier) * leverage));
      if (penalty[i] === Infinity) continue;
      const unpaid = (penalty[i] - Math.abs(multiplier)) * leverage;
      worst = Math.max(worst, Math.min(this.excess(i, rows[i]) / rowScale[i], unpaid));
    }
    return worst;
  }
}
