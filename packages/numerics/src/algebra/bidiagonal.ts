import { ComputationError } from "../errors";
import type { Reflections } from "./qr";
import type { Scratch } from "./scratch";
import { largestSize } from "./vectors";

/** An upper bidiagonal matrix: `above[i]` stands to the right of `diagonal[i]`. */
export interface Bidiagonal {
  readonly diagonal: Float64Array;
  readonly above: Float64Array;
}

export type Side = "left" | "right";

const SWEEPS_PER_ROW = 30;
/** The shift cannot tell apart values that are closer than a few roundings, so their coupling would never fall below this. */
const SPLIT = 8 * Number.EPSILON;

/** Reduces the n × n matrix `a` from both sides. The right reflections skip the first entry. Takes 2 n of scratch. */
export function bidiagonalize(scratch: Scratch, n: number, a: Float64Array): Bidiagonal & Record<Side, Reflections> {
  const { kernels } = scratch;
  const [column, sums] = [scratch.take(n), scratch.take(n)];
  const [diagonal, above] = [new Float64Array(n), new Float64Array(n)];
  const left = { store: a, down: 1, across: n, length: n, tau: new Float64Array(n) };
  const right = { store: a.subarray(1), down: n, across: 1, length: n - 1, tau: new Float64Array(n - 1) };
  for (let k = 0; k < n; k++) {
    const corner = k * n + k;
    const beside = a.byteOffset + 8 * (corner + 1);
    const rest = n - k - 1;
    for (let i = 0; i <= rest; i++) column[i] = a[corner + i * n];
    left.tau[k] = kernels.householder(rest + 1, column.byteOffset);
    for (let i = 0; i <= rest; i++) a[corner + i * n] = column[i];
    diagonal[k] = column[0];
    if (rest === 0) break;
    kernels.reflectColumns(rest, rest + 1, left.tau[k], column.byteOffset, beside, n, sums.byteOffset);
    right.tau[k] = kernels.householder(rest, beside);
    above[k] = a[corner + 1];
    kernels.reflectRows(rest, rest, right.tau[k], beside, beside + 8 * n, n);
  }
  return { diagonal, above, left, right };
}

/**
 * The implicit QR iteration of Golub and Kahan. It can record the rotations of one side, as (row, cosine, sine):
 * replayed backwards on a few unit vectors, they give those singular vectors without the cost of all the others.
 */
export class BidiagonalQr {
  /** The singular values, with signs and in no order. */
  readonly values: Float64Array;
  /** The number of rotations on each side. */
  rotations = 0;
  private readonly above: Float64Array;
  private readonly side?: Side;
  private readonly record?: Float64Array;

  constructor({ diagonal, above }: Bidiagonal, side?: Side, record?: Float64Array) {
    this.values = diagonal.slice();
    this.above = above.slice();
    this.side = side;
    this.record = record;
    this.iterate();
  }

  private iterate(): void {
    const { values: d, above: e } = this;
    const floor = (Number.EPSILON / 16) * Math.max(largestSize(d), largestSize(e));
    let budget = SWEEPS_PER_ROW * (d.length + 10);
    for (let last = d.length - 1; last > 0; ) {
      let first = last;
      while (first > 0 && Math.abs(e[first - 1]) > floor + SPLIT * Math.abs(d[first])) first--;
      if (first > 0) e[first - 1] = 0;
      if (first === last) {
        last--;
        continue;
      }
      if (budget-- === 0)
        throw new ComputationError("not-converged", "the QR iteration for singular values did not converge");
      let isSingular = false;
      for (let i = first; i <= last; i++) {
        if (Math.abs(d[i]) > floor) continue;
        d[i] = 0;
        isSingular = true;
      }
      if (isSingular) this.sweepUnshifted(first, last);
      else this.sweep(first, last);
    }
  }

  private note(i: number, rightCosine: number, rightSine: number, leftCosine: number, leftSine: number): void {
    const { record } = this;
    const at = 3 * this.rotations++;
    if (!record) return;
    record[at] = i;
    record[at + 1] = this.side === "left" ? leftCosine : rightCosine;
    record[at + 2] = this.side === "left" ? leftSine : rightSine;
  }

  /** The shift is the smaller singular value of the last 2 × 2 block. */
  private sweep(first: number, last: number): void {
    const { values: d, above: e } = this;
    const [p, q, coupling] = [Math.abs(d[last - 1]), Math.abs(d[last]), e[last - 1]];
    const shift = (2 * p * q) / (length(p + q, coupling) + length(p - q, coupling));
    let f = (Math.abs(d[first]) - shift) * (Math.sign(d[first]) + shift / d[first]);
    let g = e[first];
    for (let i = first; i < last; i++) {
      let r = length(f, g);
      const rightCosine = r === 0 ? 1 : f / r;
      const rightSine = r === 0 ? 0 : g / r;
      if (i > first) e[i - 1] = r;
      f = rightCosine * d[i] + rightSine * e[i];
      const upper = rightCosine * e[i] - rightSine * d[i];
      const lower = rightCosine * d[i + 1];
      g = rightSine * d[i + 1];
      r = length(f, g);
      const cosine = r === 0 ? 1 : f / r;
      const sine = r === 0 ? 0 : g / r;
      d[i] = r;
      f = cosine * upper + sine * lower;
      d[i + 1] = cosine * lower - sine * upper;
      g = sine * e[i + 1];
      e[i + 1] *= cosine;
      this.note(i, rightCosine, rightSine, cosine, sine);
    }
    e[last - 1] = f;
  }

  /** The zero-shift sweep, which moves a zero of the diagonal to the end and splits it off. */
  private sweepUnshifted(first: number, last: number): void {
    const { values: d, above: e } = this;
    let [rightCosine, cosine, sine] = [1, 1, 0];
    for (let i = first; i < last; i++) {
      const f = d[i] * rightCosine;
      const r = length(f, e[i]);
      const rightSine = e[i] / r;
      rightCosine = f / r;
      if (i > first) e[i - 1] = sine * r;
      const [x, y] = [cosine * r, d[i + 1] * rightSine];
      d[i] = length(x, y);
      cosine = d[i] === 0 ? 1 : x / d[i];
      sine = d[i] === 0 ? 0 : y / d[i];
      this.note(i, rightCosine, rightSine, cosine, sine);
    }
    const end = d[last] * rightCosine;
    d[last] = end * cosine;
    e[last - 1] = end * sine;
  }
}

/** `Math.hypot` is slow, and needed only where the squares underflow. */
function length(x: number, y: number): number {
  const squares = x * x + y * y;
  return squares > 1e-280 ? Math.sqrt(squares) : Math.hypot(x, y);
}
