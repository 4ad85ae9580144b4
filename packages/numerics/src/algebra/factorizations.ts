import { ComputationError, InputError } from "../errors";
import {
  Matrix,
  type MatrixLike,
  requireMatrix,
  requireSquare,
  requireSymmetric,
  requireVector,
  shapeOf,
  wrongShape,
} from "./matrix";
import { type Kernels, Scratch } from "./scratch";
import { largestSize } from "./vectors";

/** A factored square matrix A. */
export interface Factorization {
  /** ln |det A|, which stays in range where the determinant would not. */
  readonly logDeterminant: number;
  /** The sign of det A. */
  readonly sign: number;
  /** The x of A x = b. */
  solve(b: ArrayLike<number>): Float64Array;
  /** The X of A X = B. Many columns at once are far faster than one at a time. */
  solve(b: MatrixLike): Matrix;
}

export interface Cholesky extends Factorization {
  /** The upper triangle U of A = UᵀU. */
  readonly upper: Matrix;
}

/** Right-hand sides are solved this many at a time. */
const BATCH = 256;
/** From this order on, factors keep the memory in which they were made, and are not copied for each solve. */
const RESIDENT_ORDER = 600;

class Triangles implements Factorization {
  logDeterminant = 0;
  sign = 1;
  factors: Float64Array = new Float64Array(0);
  private readonly n: number;
  /** Row i of the factors is row `order[i]` of A. */
  private readonly order: Int32Array;
  private readonly isCholesky: boolean;
  private resident?: { readonly kernels: Kernels; readonly batch: Float64Array };

  constructor(n: number, isCholesky: boolean) {
    this.n = n;
    this.isCholesky = isCholesky;
    this.order = new Int32Array(n).map((_, i) => i);
  }

  factor(a: Matrix): boolean {
    const { n } = this;
    if (n < RESIDENT_ORDER) return Scratch.use(n * n + n, (scratch) => this.factorIn(scratch, a));
    const scratch = new Scratch(n * (n + 1 + BATCH));
    this.resident = { kernels: scratch.kernels, batch: scratch.take(n * BATCH) };
    return this.factorIn(scratch, a);
  }

  solve(b: ArrayLike<number>): Float64Array;
  solve(b: MatrixLike): Matrix;
  solve(b: ArrayLike<number> | MatrixLike): Float64Array | Matrix {
    const isVector = typeof (b as ArrayLike<unknown> | undefined)?.[0] === "number";
    const sides = isVector ? new Matrix(this.n, 1, requireVector(b, ["b"], this.n)) : requireMatrix(b, ["b"]);
    if (sides.rows !== this.n) throw wrongShape(["b"], `${this.n} rows`, shapeOf(sides));
    const x = this.solveUnchecked(sides);
    if (largestSize(x.data) < Infinity) return isVector ? x.data : x;
    throw new ComputationError(
      "singular-matrix",
      "the solution overflows: the matrix is singular to working precision",
    );
  }

  solveUnchecked(b: Matrix): Matrix {
    const { n, resident, factors } = this;
    if (resident) return this.substitute(resident.kernels, factors.byteOffset, resident.batch, b);
    return Scratch.use(n * (n + BATCH), (scratch) =>
      this.substitute(scratch.kernels, scratch.copy(factors).byteOffset, scratch.take(n * BATCH), b),
    );
  }

  private factorIn(scratch: Scratch, a: Matrix): boolean {
    const { n, order, isCholesky } = this;
    const { kernels } = scratch;
    const factors = scratch.copy(a.data);
    const pivots = scratch.take(n);
    const at = factors.byteOffset;
    if (!(isCholesky ? kernels.factorCholesky(n, at, n) : kernels.factorLu(n, at, 0, n, pivots.byteOffset)))
      return false;
    for (let i = 0; i < n; i++) {
      const pivot = factors[i * n + i];
      this.logDeterminant += (isCholesky ? 2 : 1) * Math.log(Math.abs(pivot));
      if (pivot < 0) this.sign *= -1;
      if (isCholesky) factors.fill(0, i * n, i * n + i);
      else if (pivots[i] !== i) {
        [order[i], order[pivots[i]]] = [order[pivots[i]], order[i]];
        this.sign *= -1;
      }
    }
    this.factors = this.resident ? factors : factors.slice();
    return true;
  }

  private substitute(kernels: Kernels, factors: number, batch: Float64Array, { columns, data }: Matrix): Matrix {
    const { n, order } = this;
    const x = new Float64Array(n * columns);
    for (let left = 0; left < columns; left += BATCH) {
      const width = Math.min(BATCH, columns - left);
      for (let i = 0; i < n; i++) {
        for (let j = 0, from = order[i] * columns + left; j < width; j++) batch[i * width + j] = data[from + j];
      }
      if (this.isCholesky) kernels.solveTriangle(n, width, factors, 1, n, 1, 0, batch.byteOffset, width);
      else kernels.solveTriangle(n, width, factors, n, 1, 1, 1, batch.byteOffset, width);
      kernels.solveTriangle(n, width, factors, n, 1, 0, 0, batch.byteOffset, width);
      if (width === columns) x.set(batch.subarray(0, x.length));
      else for (let i = 0; i < n; i++) x.set(batch.subarray(i * width, (i + 1) * width), i * columns + left);
    }
    return new Matrix(n, columns, x);
  }
}

/** Factors whose `solveUnchecked` lets overflow pass, for iterations that judge their own results. */
export type UncheckedFactors = Factorization & { solveUnchecked(b: Matrix): Matrix };

/** The LU factors of a square matrix, or nothing if a pivot is zero or not finite. */
export function tryLu(a: Matrix): UncheckedFactors | undefined {
  const factors = new Triangles(a.rows, false);
  return factors.factor(a) ? factors : undefined;
}

/** The Cholesky factor from the upper triangle of a square matrix, or nothing if that is not positive definite. */
export function tryCholesky(a: Matrix): (UncheckedFactors & Cholesky) | undefined {
  const factors = new Triangles(a.rows, true);
  return factors.factor(a) ? Object.assign(factors, { upper: new Matrix(a.rows, a.rows, factors.factors) }) : undefined;
}

/** LU factors with partial pivoting. Throws `singular-matrix` at a zero pivot. */
export function lu(matrix: MatrixLike): Factorization {
  const factors = tryLu(requireSquare(matrix, ["matrix"]));
  if (factors) return factors;
  throw new ComputationError("singular-matrix", "is singular: some row is a combination of the others", ["matrix"]);
}

/** The factors A = UᵀU of a symmetric positive definite matrix. */
export function cholesky(matrix: MatrixLike): Cholesky {
  const factors = tryCholesky(requireSymmetric(matrix, ["matrix"]));
  if (factors) return factors;
  throw new InputError("not-positive-definite", "is not positive definite. Try lu, which needs no definiteness.", [
    "matrix",
  ]);
}
