import { factorLu, solveLu } from "@ostwald/numerics/internal";
import type { Point } from "./balance";

const STEP = 1e-7;
/** A state near zero is stepped by this share of its peak. */
const LEAST_STEP = 1e-10;
const CENTRAL_STEP = 1e-5;

/** The Jacobian at a point, in unknowns that are divided by their scales. */
export class Linearization {
  private factors?: { readonly shift: number; readonly lu: Float64Array; readonly pivots: Int32Array };

  private constructor(
    readonly scales: Float64Array,
    /** Row-major. */
    readonly matrix: Float64Array,
  ) {}

  /** By differences. Gives nothing where the rates have no value. */
  static at(point: Point): Linearization | undefined {
    try {
      return Linearization.byColumns(point);
    } finally {
      point.balance.equations.focus?.();
    }
  }

  private static byColumns({ balance, u }: Point): Linearization | undefined {
    const n = u.length;
    const scales = balance.scales(u);
    const matrix = new Float64Array(n * n);
    const [here, above, below, moved] = [new Float64Array(n), new Float64Array(n), new Float64Array(n), u.slice()];
    if (!balance.attempt(u, here)) return undefined;
    const { isDelicate } = balance.equations;
    for (let j = 0; j < n; j++) {
      const isScalar = j >= balance.firstState;
      if (balance.equations.focus?.(isScalar ? undefined : j)) balance.attempt(u, here);
      const step = isScalar
        ? STEP * scales[j] + LEAST_STEP * balance.peakOf(j)
        : (isDelicate ? CENTRAL_STEP : STEP) * scales[j];
      const [top, bottom] = [u[j] + step, u[j] - step];
      moved[j] = top;
      const rises = balance.attempt(moved, above);
      moved[j] = bottom;
      const falls = (isScalar || isDelicate || !rises) && balance.attempt(moved, below);
      moved[j] = u[j];
      if (!rises && !falls) return undefined;
      const [high, low] = [rises ? above : here, falls ? below : here];
      const factor = scales[j] / ((rises ? top : u[j]) - (falls ? bottom : u[j]));
      for (let i = 0; i < n; i++) matrix[i * n + j] = ((high[i] - low[i]) / scales[i]) * factor;
    }
    return new Linearization(scales, matrix);
  }

  /** The change (`shift` - J)⁻¹ `rates`: Newton's step, or with a shift that of implicit Euler. NaN if there is none. */
  step(rates: Float64Array, shift: number = 0): Float64Array {
    const { scales } = this;
    const n = scales.length;
    if (this.factors?.shift !== shift) {
      const lu = this.matrix.map((entry) => -entry);
      for (let i = 0; i < n; i++) lu[i * n + i] += shift;
      const pivots = new Int32Array(n);
      if (!factorLu(n, lu, pivots)) return new Float64Array(n).fill(Number.NaN);
      this.factors = { shift, lu, pivots };
    }
    const change = rates.map((rate, i) => rate / scales[i]);
    solveLu(n, this.factors.lu, this.factors.pivots, change);
    for (let i = 0; i < n; i++) change[i] *= scales[i];
    return change;
  }

  /** The root sum of squares of a change, in scales. */
  norm(change: Float64Array): number {
    return Math.sqrt(change.reduce((sum, entry, i) => sum + (entry / this.scales[i]) ** 2, 0));
  }
}

/** `u` + `factor` `change`. */
export function movedBy(u: Float64Array, factor: number, change: Float64Array): Float64Array {
  return u.map((entry, i) => entry + factor * change[i]);
}
