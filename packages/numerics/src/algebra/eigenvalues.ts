import { ComputationError } from "../errors";
import { balance } from "./balance";
import { reduceToHessenberg } from "./hessenberg";

/** In no particular order. The two of a complex pair are neighbours, with the positive imaginary part first. */
export interface Eigenvalues {
  readonly real: Float64Array;
  readonly imaginary: Float64Array;
}

const SWEEPS_PER_ROW = 40;
/** After this many sweeps without a deflation, one has unusual shifts, to break a cycle. */
const PATIENCE = 10;

/** The eigenvalues of the real row-major n × n matrix `a`, which is overwritten. */
export function eigenvalues(n: number, a: Float64Array): Eigenvalues {
  const largest = a.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  if (!(largest < Infinity)) throw new ComputationError("not-finite", "the matrix has an entry that is not finite");
  balance(n, a);
  // With entries near 1, their products neither overflow nor vanish.
  const unit = 2 ** Math.round(Math.log2(a.reduce((most, entry) => Math.max(most, Math.abs(entry)), 1e-300)));
  for (let k = 0; k < a.length; k++) a[k] /= unit;
  reduceToHessenberg(n, a);
  const { real, imaginary } = hessenbergEigenvalues(n, a);
  return { real: real.map((part) => part * unit), imaginary: imaginary.map((part) => part * unit) };
}

/** The Francis double-shift QR iteration. Only the block that is still coupled is updated. */
function hessenbergEigenvalues(n: number, h: Float64Array): Eigenvalues {
  const found = { real: new Float64Array(n), imaginary: new Float64Array(n) };
  let budget = SWEEPS_PER_ROW * Math.max(n, 10);
  for (let last = n - 1, sweeps = 0; last >= 0; ) {
    const first = blockStart(n, h, last, sweeps);
    if (first >= last - 1) {
      if (first === last) found.real[last] = h[last * n + last];
      else solvePair(n, h, first, found);
      last = first - 1;
      sweeps = 0;
      continue;
    }
    if (budget-- === 0)
      throw new ComputationError("no-convergence", "the QR iteration for eigenvalues did not converge");
    const corner = last * n + last;
    if (++sweeps % PATIENCE === 0) {
      const size = Math.abs(h[corner - 1]) + Math.abs(h[corner - n - 2]);
      const centre = h[corner] + 0.75 * size;
      sweep(n, h, first, last, centre, centre, -0.4375 * size * size);
    } else sweep(n, h, first, last, h[corner - n - 1], h[corner], h[corner - 1] * h[corner - n]);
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

function solvePair(n: number, h: Float64Array, i: number, { real, imaginary }: Eigenvalues): void {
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
}

/** Chases a bulge from `first` to `last`. The shifts are the roots of (s - a)(s - b) = `coupling`. */
function sweep(n: number, h: Float64Array, first: number, last: number, a: number, b: number, coupling: number): void {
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
    const scale = Math.abs(x) + Math.abs(y) + Math.abs(z);
    if (scale === 0) continue;
    const norm = (x < 0 ? -scale : scale) * Math.sqrt((x / scale) ** 2 + (y / scale) ** 2 + (z / scale) ** 2);
    if (k > first) {
      h[row + k - 1] = -norm;
      h[row + n + k - 1] = 0;
      if (hasThird) h[row + 2 * n + k - 1] = 0;
    }
    const [tau, v1, v2] = [(x + norm) / norm, y / (x + norm), z / (x + norm)];
    reflect(h, row + k, last - k + 1, 1, n, hasThird, tau, v1, v2);
    reflect(h, first * n + k, Math.min(k + 3, last) - first + 1, n, 1, hasThird, tau, v1, v2);
  }
}

/** Applies I - tau v vᵀ, v = (1, v1, v2), to `count` vectors that start `stride` apart and whose entries are `gap` apart. */
function reflect(
  h: Float64Array,
  start: number,
  count: number,
  stride: number,
  gap: number,
  hasThird: boolean,
  tau: number,
  v1: number,
  v2: number,
): void {
  for (let i = 0, at = start; i < count; i++, at += stride) {
    const a = h[at];
    const b = h[at + gap];
    const c = hasThird ? h[at + 2 * gap] : 0;
    const sum = tau * (a + v1 * b + v2 * c);
    h[at] = a - sum;
    h[at + gap] = b - sum * v1;
    if (hasThird) h[at + 2 * gap] = c - sum * v2;
  }
}
