import { ComputationError } from "../errors";

/** For a `catch` around a trial point: only a `ComputationError` counts as a rejection. Returns NaN. */
export function rejected(error: unknown): number {
  if (error instanceof ComputationError) return Number.NaN;
  throw error;
}

/**
 * First and second derivatives of a vector function by three-point differences. At a bound, or where the function fails
 * on one side, both points come from the other.
 */
export class Stencil {
  /** The function at the centre. The caller sets it. */
  readonly centre: Float64Array;
  /** The first and the second derivatives along each variable, `m` to a variable. */
  readonly slopes: Float64Array;
  readonly bends: Float64Array;
  /** A step that the function allowed along each variable; 0 if it was skipped. */
  readonly offsets: Float64Array;
  private readonly near: Float64Array;
  private readonly far: Float64Array;

  /** `evaluate` reads `point`, writes `m` values, and returns false if they are not all finite. */
  constructor(
    private readonly point: Float64Array,
    private readonly m: number,
    private readonly evaluate: (values: Float64Array) => boolean,
  ) {
    this.centre = new Float64Array(m);
    this.near = new Float64Array(m);
    this.far = new Float64Array(m);
    this.slopes = new Float64Array(point.length * m);
    this.bends = new Float64Array(point.length * m);
    this.offsets = new Float64Array(point.length);
  }

  /** Differentiates along variable `j`; a step of 0 skips it. Returns false if the function fails on both sides. */
  along(j: number, step: number, lower: number, upper: number): boolean {
    const { m, centre, near, far, slopes, bends } = this;
    const at = this.point[j];
    let size = Math.min(step, (upper - lower) / 4);
    for (let tries = 0; tries < 4 && size > 0; tries++, size /= 30) {
      const ahead = this.sample(j, at + size, lower, upper, near);
      const a = ahead || this.sample(j, at - size, lower, upper, near);
      if (a === 0) continue;
      const b =
        (ahead && this.sample(j, at - size, lower, upper, far)) || this.sample(j, at + 2 * a, lower, upper, far);
      if (b === 0) continue;
      for (let i = 0; i < m; i++) {
        const secant = (near[i] - centre[i]) / a;
        const half = (secant - (far[i] - centre[i]) / b) / (a - b);
        slopes[j * m + i] = secant - half * a;
        bends[j * m + i] = 2 * half;
      }
      this.offsets[j] = a;
      return true;
    }
    for (let i = j * m; i < (j + 1) * m; i++) slopes[i] = bends[i] = 0;
    this.offsets[j] = 0;
    return size === 0;
  }

  /** The second derivative of Σ weight × value along two variables that `along` has seen; 0 where it cannot be had. */
  second(j: number, k: number, weights: Float64Array): number {
    const { m, point, centre, near, slopes, bends } = this;
    const a = this.offsets[j];
    const b = this.offsets[k];
    let sum = 0;
    if (a === 0 || b === 0) return 0;
    if (j === k) {
      for (let i = 0; i < m; i++) sum += weights[i] * bends[j * m + i];
      return sum;
    }
    const first = point[j];
    const other = point[k];
    point[j] += a;
    point[k] += b;
    const finite = this.evaluate(near);
    point[j] = first;
    point[k] = other;
    if (!finite) return 0;
    for (let i = 0; i < m; i++) {
      const alongFirst = a * (slopes[j * m + i] + (a * bends[j * m + i]) / 2);
      const alongOther = b * (slopes[k * m + i] + (b * bends[k * m + i]) / 2);
      sum += weights[i] * (near[i] - centre[i] - alongFirst - alongOther);
    }
    return sum / (a * b);
  }

  /** Returns the step as it was rounded, or 0 if the function cannot be had there. */
  private sample(j: number, to: number, lower: number, upper: number, values: Float64Array): number {
    const at = this.point[j];
    if (to < lower || to > upper) return 0;
    this.point[j] = to;
    const finite = this.evaluate(values);
    this.point[j] = at;
    return finite ? to - at : 0;
  }
}
