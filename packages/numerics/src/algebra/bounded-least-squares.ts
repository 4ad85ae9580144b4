import { ComputationError } from "../errors";
import { requireBounds } from "../optimize/bounds";
import { requireKnownKeys } from "../validate";
import { Matrix, type MatrixLike, requireMatrix, requireVector } from "./matrix";
import { qrTriangle } from "./qr";
import { dot, norm, normalize, rotate } from "./vectors";

/** Minimise |A x - b| with `lower` ≤ x ≤ `upper`. A may have any shape and rank. */
export interface BoundedLeastSquaresProblem {
  readonly A: MatrixLike;
  readonly b: ArrayLike<number>;
  /** One for each unknown. A bound may be infinite, as it is when left out. */
  readonly lower?: ArrayLike<number>;
  readonly upper?: ArrayLike<number>;
}

export interface BoundedLeastSquaresSolution {
  /** An unknown at a bound equals it exactly. If the columns of A are dependent, this is one of many minimisers. */
  readonly x: Float64Array;
  /** The 2-norm of A x - b. */
  readonly residualNorm: number;
  /** An iteration is one solve for the free unknowns. */
  readonly cost: { readonly iterations: number };
}

/** A column with less than this outside the span of the free ones depends on them. */
const DEPENDENT = 1e-13;

/** The rows of Qᵀ [A b], with columns of size near 1, rotated so that the free columns form a triangle. */
class ActiveSet {
  readonly x: Float64Array;
  iterations = 0;
  private readonly rows: Float64Array[];
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly free: number[] = [];

  constructor(triangle: Matrix, lower: Float64Array, upper: Float64Array) {
    this.rows = Array.from({ length: triangle.rows }, (_, i) => triangle.row(i));
    this.lower = lower;
    this.upper = upper;
    this.x = lower.map((least, j) => Math.min(Math.max(0, least), upper[j]));
  }

  solve(): void {
    const { x, lower, upper } = this;
    // Most problems leave most unknowns free, so the search starts with all that are well determined.
    for (let j = 0; j < x.length; j++) if (lower[j] < upper[j] && this.outsideSpan(j) > 1e-6) this.release(j);
    while (this.iterations < 100 + 30 * x.length) {
      if (!this.advance()) continue;
      const best = this.mostPromising();
      if (best < 0) return;
      this.release(best);
    }
    throw new ComputationError(
      "not-converged",
      "the search for the active bounds did not end. Try fewer unknowns, or add rows that regularize them.",
    );
  }

  private outsideSpan(j: number): number {
    let squares = 0;
    for (let i = this.free.length; i < this.rows.length; i++) squares += this.rows[i][j] ** 2;
    return Math.sqrt(squares);
  }

  private residuals(): number[] {
    return this.rows.map((row) => row[this.x.length] - dot(this.x, row));
  }

  /** Zeroes column j in row `i + 1` against row i. */
  private eliminate(i: number, j: number): void {
    const [top, bottom] = [this.rows[i], this.rows[i + 1]];
    if (bottom[j] === 0) return;
    const radius = Math.hypot(top[j], bottom[j]);
    rotate(top, bottom, top[j] / radius, -bottom[j] / radius);
    bottom[j] = 0;
  }

  private release(j: number): void {
    for (let i = this.rows.length - 2; i >= this.free.length; i--) this.eliminate(i, j);
    this.free.push(j);
  }

  /** Moves the free unknowns towards their minimum. If a bound is in the way, holds that unknown and returns false. */
  private advance(): boolean {
    const { x, free, rows, lower, upper } = this;
    this.iterations++;
    const step = this.residuals();
    let [reach, blocked] = [1, -1];
    for (let i = free.length - 1; i >= 0; i--) {
      const j = free[i];
      for (let k = i + 1; k < free.length; k++) step[i] -= rows[i][free[k]] * step[k];
      step[i] /= rows[i][j];
      const room = ((step[i] > 0 ? upper[j] : lower[j]) - x[j]) / step[i];
      if (step[i] !== 0 && room < reach) [reach, blocked] = [room, i];
    }
    for (const [i, j] of free.entries()) x[j] = Math.min(Math.max(x[j] + reach * step[i], lower[j]), upper[j]);
    if (blocked < 0) return true;
    const [held] = free.splice(blocked, 1);
    x[held] = step[blocked] > 0 ? upper[held] : lower[held];
    for (let i = blocked; i < free.length; i++) this.eliminate(i, free[i]);
    return false;
  }

  /** The held unknown whose release would lower the residual most, or -1 if none would by more than rounding. */
  private mostPromising(): number {
    const { x, free, rows, lower, upper } = this;
    const residuals = this.residuals();
    const noise = 8 * Number.EPSILON * (norm(x) + 1);
    const misfit = norm(residuals);
    let [best, most] = [-1, 0];
    for (let j = 0; j < x.length; j++) {
      const length = this.outsideSpan(j);
      if (length <= DEPENDENT) continue;
      let slope = 0;
      for (let i = free.length; i < rows.length; i++) slope += rows[i][j] * residuals[i];
      const gain = (Math.abs(slope) - 8 * Number.EPSILON * misfit) / length - noise;
      if (gain > most && (slope > 0 ? x[j] < upper[j] : x[j] > lower[j])) [best, most] = [j, gain];
    }
    return best;
  }
}

/** Linear least squares within bounds, by an active-set method on the QR factors. AᵀA is never formed. */
export function boundedLeastSquares(problem: BoundedLeastSquaresProblem): BoundedLeastSquaresSolution {
  requireKnownKeys(problem, [], ["A", "b", "lower", "upper"]);
  const A = requireMatrix(problem.A, ["A"]);
  const [m, n] = [A.rows, A.columns];
  const b = requireVector(problem.b, ["b"], m);
  const [lower, upper] = requireBounds(problem.lower, problem.upper, n);
  // Scaling by powers of two keeps the bounds exact. A zero column keeps the unit 1.
  const columns = Array.from({ length: n + 1 }, (_, j) => (j < n ? A.column(j) : b.slice()));
  const units = columns.map((column) => (column.some((entry) => entry !== 0) ? normalize(column) : 1));
  const scaled = (values: Float64Array): Float64Array => values.map((value, j) => value * (units[j] / units[n]));
  const search = new ActiveSet(qrTriangle(Matrix.of(m, n + 1, (i, j) => columns[j][i])), scaled(lower), scaled(upper));
  search.solve();
  const x = search.x.map((value, j) => value * (units[n] / units[j]));
  const residuals = A.apply(x).map((value, i) => value - b[i]);
  const residualNorm = normalize(residuals) * norm(residuals);
  if (residualNorm < Infinity) return { x, residualNorm, cost: { iterations: search.iterations } };
  throw new ComputationError("not-finite", "the solution overflows. Scale A or b.");
}
