import { ComputationError } from "../errors";
import { balance } from "./balance";
import { reduceToHessenberg } from "./hessenberg";
import { Matrix, type MatrixLike, requireSquare } from "./matrix";
import { type Kernels, Scratch } from "./scratch";
import { largestSize, normalize } from "./vectors";

/** In no particular order. The two of a complex pair are neighbours, with the positive imaginary part first. */
export interface Eigenvalues {
  readonly real: Float64Array;
  readonly imaginary: Float64Array;
}

/** A = Z T Zᵀ. The eigenvalues are in the order of T's diagonal. */
export interface Schur {
  /** Orthogonal. */
  readonly Z: Matrix;
  /** Upper triangular, but for a 2 × 2 block for each complex pair. */
  readonly T: Matrix;
  readonly eigenvalues: Eigenvalues;
}

/** A Hessenberg matrix in scratch memory. With `basis`, the rows of Zᵀ, all of it is kept up to date. */
interface Reduction {
  readonly kernels: Kernels;
  readonly n: number;
  readonly h: Float64Array;
  readonly basis?: Float64Array;
}

const SWEEPS_PER_ROW = 40;
/** After this many sweeps without a deflation, one has unusual shifts, to break a cycle. */
const PATIENCE = 10;

/** The eigenvalues of the real row-major n × n matrix `a`, which is overwritten. */
export function eigenvalues(n: number, a: Float64Array): Eigenvalues {
  if (!(largestSize(a) < Infinity))
    throw new ComputationError("not-finite", "the matrix has an entry that is not finite");
  balance(n, a);
  return Scratch.use(n * (n + 2), (scratch) => triangulate(scratch, n, scratch.copy(a)));
}

/** The real Schur form. */
export function schur(matrix: MatrixLike): Schur {
  const { rows: n, data } = requireSquare(matrix, ["matrix"]);
  return Scratch.use(2 * n * (n + 1), (scratch) => {
    const [h, basis] = [scratch.copy(data), scratch.copy(Matrix.identity(n).data)];
    const found = triangulate(scratch, n, h, basis);
    return { Z: new Matrix(n, n, basis).transpose(), T: new Matrix(n, n, h.slice()), eigenvalues: found };
  });
}

function triangulate(scratch: Scratch, n: number, h: Float64Array, basis?: Float64Array): Eigenvalues {
  const unit = normalize(h);
  reduceToHessenberg(scratch, n, h, basis);
  const { real, imaginary } = iterate({ kernels: scratch.kernels, n, h, basis });
  if (basis) for (let k = 0; k < h.length; k++) h[k] *= unit;
  return { real: real.map((part) => part * unit), imaginary: imaginary.map((part) => part * unit) };
}

/** The Francis double-shift QR iteration. For eigenvalues alone, only the block that is still coupled is updated. */
function iterate(reduction: Reduction): Eigenvalues {
  const { n, h } = reduction;
  const found = { real: new Float64Array(n), imaginary: new Float64Array(n) };
  let budget = SWEEPS_PER_ROW * Math.max(n, 10);
  for (let last = n - 1, sweeps = 0; last >= 0; ) {
    const first = blockStart(n, h, last, sweeps);
    if (first >= last - 1) {
      if (first === last) found.real[last] = h[last * n + last];
      else solvePair(reduction, first, found);
      last = first - 1;
      sweeps = 0;
      continue;
    }
    if (budget-- === 0)
      throw new ComputationError("not-converged", "the QR iteration for eigenvalues did not converge");
    const corner = last * n + last;
    if (++sweeps % PATIENCE === 0) {
      const size = Math.abs(h[corner - 1]) + Math.abs(h[corner - n - 2]);
      const centre = h[corner] + 0.75 * size;
      sweep(reduction, first, last, centre, centre, -0.4375 * size * size);
    } else sweep(reduction, first, last, h[corner - n - 1], h[corner], h[corner - 1] * h[corner - n]);
  }
  return found;
}

/** The first row of the unreduced block that ends at `last`. A block that will not split is judged against the whole matrix. */
function blockStart(n: number, h: Float64Array, last: number, sweeps: number): number {
  for (let i = last; i > 0; i--) {
    const at = i * n + i;
    const beside = Math.abs(h[at]) + Math.abs(h[at - n - 1]);
    if (Math.abs(h[at - 1]) > Number.EPSILON * (sweeps > 3 * PATIENCE ? beside + 1 : beside || 1)) continue;
    h[at - 1] = 0;
    return i;
  }
  return 0;
}

function solvePair(reduction: Reduction, i: number, { real, imaginary }: Eigenvalues): void {
  const { n, h } = reduction;
  const at = i * n + i;
  const lower = h[at + n + 1];
  const half = (h[at] - lower) / 2;
  const coupling = h[at + 1] * h[at + n];
  const discriminant = half * half + coupling;
  const root = Math.sqrt(Math.abs(discriminant));
  if (discriminant < 0) {
    real[i] = real[i + 1] = lower + half;
    imaginary[i] = root;
    imaginary[i + 1] = -root;
    return;
  }
  const far = half < 0 ? half - root : half + root;
  real[i] = lower + far;
  real[i + 1] = far === 0 ? lower : lower - coupling / far;
  if (!reduction.basis) return;
  // Reflecting the first eigenvector onto an axis splits the block.
  reflect(reduction, i, i + 1, i, far, h[at + n], 0);
  h[at] = real[i];
  h[at + n] = 0;
  h[at + n + 1] = real[i + 1];
}

/** Chases a bulge from `first` to `last`. The shifts are the roots of (s - a)(s - b) = `coupling`. */
function sweep(reduction: Reduction, first: number, last: number, a: number, b: number, coupling: number): void {
  const { n, h } = reduction;
  const top = first * n + first;
  let x = ((h[top] - a) * (h[top] - b) - coupling) / h[top + n] + h[top + 1];
  let y = h[top + n + 1] - a + (h[top] - b);
  let z = h[top + 2 * n + 1];
  for (let k = first; k < last; k++) {
    const hasThird = k + 1 < last;
    const row = k * n;
    if (k > first) {
      x = h[row + k - 1];
      y = h[row + n + k - 1];
      z = hasThird ? h[row + 2 * n + k - 1] : 0;
    }
    const remaining = reflect(reduction, first, last, k, x, y, z);
    if (k === first) continue;
    h[row + k - 1] = remaining;
    h[row + n + k - 1] = 0;
    if (hasThird) h[row + 2 * n + k - 1] = 0;
  }
}

/** Applies, from row and column k of a block, the reflection that maps (x, y, z) to (r, 0, 0), and returns r. */
function reflect(
  { kernels, n, h, basis }: Reduction,
  first: number,
  last: number,
  k: number,
  x: number,
  y: number,
  z: number,
): number {
  const scale = Math.abs(x) + Math.abs(y) + Math.abs(z);
  if (scale < 1e-290) return x;
  const norm = (x < 0 ? -scale : scale) * Math.sqrt((x / scale) ** 2 + (y / scale) ** 2 + (z / scale) ** 2);
  const tau = (x + norm) / norm;
  const v1 = y / (x + norm);
  const v2 = z / (x + norm);
  const hasThird = k + 1 < last ? 1 : 0;
  const top = basis ? 0 : first;
  kernels.reflectShort(h.byteOffset + 8 * (k * n + k), (basis ? n : last + 1) - k, 1, n, hasThird, tau, v1, v2);
  kernels.reflectShort(h.byteOffset + 8 * (top * n + k), Math.min(k + 3, last) - top + 1, n, 1, hasThird, tau, v1, v2);
  if (basis) kernels.reflectShort(basis.byteOffset + 8 * k * n, n, 1, n, hasThird, tau, v1, v2);
  return -norm;
}
