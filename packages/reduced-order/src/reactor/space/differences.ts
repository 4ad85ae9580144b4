import { Matrix } from "@ostwald/numerics";
import type { TubularReactor } from "../problem";
import type { Grid } from "./grid";

/** Central differences, with a fictitious node beyond each end (Li and Christofides 2008, eqs. 3 to 5). */
export class Differences implements Grid {
  readonly positions: Float64Array;
  readonly input: Float64Array;
  private readonly lower: Float64Array;
  private readonly middle: Float64Array;
  private readonly upper: Float64Array;
  private readonly inversePivots: Float64Array;
  private readonly spacing: number;

  constructor({ length, velocity, dispersion }: TubularReactor, intervals: number) {
    const filled = (value: number): Float64Array => new Float64Array(intervals + 1).fill(value);
    this.spacing = length / intervals;
    const [drift, spread] = [velocity / (2 * this.spacing), dispersion / this.spacing ** 2];
    this.positions = filled(0).map((_, i) => length * (i / intervals));
    this.lower = filled(spread + drift);
    this.middle = filled(-2 * spread);
    this.upper = filled(spread - drift);
    this.input = filled(0);
    this.inversePivots = filled(0);
    this.input[0] = ((spread + drift) * 4 * drift) / spread;
    this.middle[0] -= this.input[0];
    this.upper[0] = this.lower[intervals] = 2 * spread;
  }

  transport(x: Float64Array, rates: Float64Array): void {
    const { lower, middle, upper } = this;
    const last = middle.length - 1;
    const before = lower[1];
    const own = middle[1];
    const after = upper[1];
    rates[0] = middle[0] * x[0] + upper[0] * x[1];
    for (let i = 1; i < last; i++) rates[i] = before * x[i - 1] + own * x[i] + after * x[i + 1];
    rates[last] = lower[last] * x[last - 1] + own * x[last];
  }

  /** Writes x + `step` (A x + B u + diag(`slopes`) x), in one pass. */
  advance(x: Float64Array, u: number, slopes: Float64Array, step: number, next: Float64Array): void {
    const { lower, middle, upper } = this;
    const last = middle.length - 1;
    const before = lower[1];
    const own = middle[1];
    const after = upper[1];
    let left = x[0];
    let here = x[1];
    next[0] = left + step * ((middle[0] + slopes[0]) * left + upper[0] * here + this.input[0] * u);
    for (let i = 1; i < last; i++) {
      const right = x[i + 1];
      next[i] = here + step * (before * left + (own + slopes[i]) * here + after * right);
      left = here;
      here = right;
    }
    next[last] = here + step * (lower[last] * left + (own + slopes[last]) * here);
  }

  matrix(): Matrix {
    const n = this.middle.length;
    const A = Matrix.diagonal(this.middle);
    for (let i = 1; i < n; i++) {
      A.data[i * n + i - 1] = this.lower[i];
      A.data[(i - 1) * n + i] = this.upper[i - 1];
    }
    return A;
  }

  factor(shifts: Float64Array): boolean {
    const { lower, middle, upper, inversePivots } = this;
    for (let i = 0; i < middle.length; i++) {
      inversePivots[i] = 1 / (shifts[i] - middle[i] - (i > 0 ? lower[i] * upper[i - 1] * inversePivots[i - 1] : 0));
      if (!Number.isFinite(inversePivots[i])) return false;
    }
    return true;
  }

  solve(values: Float64Array): void {
    const { lower, upper, inversePivots } = this;
    values[0] *= inversePivots[0];
    for (let i = 1; i < lower.length; i++) values[i] = (values[i] + lower[i] * values[i - 1]) * inversePivots[i];
    for (let i = lower.length - 2; i >= 0; i--) values[i] += upper[i] * inversePivots[i] * values[i + 1];
  }

  interpolation(places: ArrayLike<number>): Matrix {
    const n = this.middle.length;
    const weights = new Matrix(places.length, n + 1);
    for (let k = 0; k < places.length; k++) {
      const place = (n - 1) * (places[k] / this.positions[n - 1]);
      const i = Math.min(Math.floor(place), n - 2);
      weights.set(k, i, 1 - (place - i));
      weights.set(k, i + 1, place - i);
    }
    return weights;
  }

  /**
   * Whether A + diag(`slopes`) has no real eigenvalue below -2 / `step`, by the signs of the pivots. Taken from the outlet,
   * they hold at any cell Péclet number. The mode at the inlet gives way first, before either von Neumann limit.
   */
  isStable(step: number, slopes: Float64Array): boolean {
    const { lower, middle, upper } = this;
    let coupling = 0;
    for (let i = middle.length - 1; i >= 0; i--) {
      const pivot = middle[i] + slopes[i] + 2 / step - coupling;
      if (!(pivot > 0)) return false;
      if (i > 0) coupling = (lower[i] * upper[i - 1]) / pivot;
    }
    return true;
  }

  /** The largest stable explicit step below an `unstable` one, rounded down to four digits. */
  largestStableStep(unstable: number, slopes: Float64Array): number {
    let stable = unstable;
    while (stable > 1e-300 && !this.isStable(stable, slopes)) stable /= 2;
    for (let gap = stable / 2; gap > 1e-9 * stable; gap /= 2) if (this.isStable(stable + gap, slopes)) stable += gap;
    const unit = 10 ** (Math.floor(Math.log10(stable)) - 3);
    return Math.floor(stable / unit) * unit;
  }
}
