import { requireInteger, requireKnownKeys } from "../validate";
import { BidiagonalQr, bidiagonalize, type Side } from "./bidiagonal";
import { Matrix, type MatrixLike, requireMatrix, transposeInto } from "./matrix";
import { Reflector } from "./qr";
import { Scratch } from "./scratch";
import { normalize } from "./vectors";

/** A = U diag(values) Vᵀ. In each column of U, the entry of largest size is positive. */
export interface Svd {
  /** All min(rows, columns) singular values, descending. Each is good to a few roundings of the first. */
  readonly values: Float64Array;
  /** How many values exceed max(rows, columns) × 2⁻⁵² times the first. */
  readonly rank: number;
  /** The left and the right singular vectors, as columns. */
  readonly U: Matrix;
  readonly V: Matrix;
}

export interface SvdOptions {
  /** The number of leading vectors, which may be 0. Default: min(rows, columns). The others cost nothing. */
  readonly count?: number;
}

/** The singular value decomposition, thin or truncated. */
export function svd(matrix: MatrixLike, options: SvdOptions = {}): Svd {
  const a = requireMatrix(matrix, ["matrix"]);
  requireKnownKeys(options, [], ["count"]);
  const most = Math.min(a.rows, a.columns);
  const count = requireInteger(options.count ?? most, ["count"], 0, most);
  return truncatedSvd(a, () => count, true);
}

/** `choose` sees the values and says how many vectors to make. Without `withV`, V has no columns. */
export function truncatedSvd(a: Matrix, choose: (values: Float64Array, rank: number) => number, withV: boolean): Svd {
  // The work is done on whichever of A and Aᵀ is wide: first to a square triangle, then to a bidiagonal.
  const isTall = a.rows > a.columns;
  const [n, length] = isTall ? [a.columns, a.rows] : [a.rows, a.columns];
  const needsRight = withV || isTall;
  const room = n * length * (needsRight ? 2 : 1) + 2 * n * (n + 1) + Reflector.room(n, length);
  return Scratch.use(room, (scratch) => {
    const wide = scratch.take(n * length);
    if (isTall) transposeInto(wide, length, n, a.data);
    else wide.set(a.data);
    const unit = normalize(wide);
    const reflector = new Reflector(scratch, n, length);
    const outer = length > n ? reflector.triangulate(wide, n, length) : undefined;
    const square = outer ? scratch.zeros(n * n) : wide;
    if (outer) for (let i = 0; i < n; i++) square.set(wide.subarray(i * length, i * length + i + 1), i * n);
    const reduced = bidiagonalize(scratch, n, square);
    const { values: signed, rotations } = new BidiagonalQr(reduced);
    const order = Array.from(signed.keys()).sort((i, j) => Math.abs(signed[j]) - Math.abs(signed[i]));
    const values = Float64Array.from(order, (i) => unit * Math.abs(signed[i]));
    const rank = values.filter((value) => value > length * Number.EPSILON * values[0]).length;
    const count = choose(values, rank);

    const block = scratch.take(n * count);
    const rows = scratch.take(needsRight ? count * length : 0);
    const record = new Float64Array(count > 0 ? 3 * rotations : 0);
    const vectorsOf = (side: Side): Matrix => {
      const width = side === "left" ? n : length;
      if (count === 0) return new Matrix(width, 0);
      block.fill(0);
      for (let k = 0; k < count; k++) block[order[k] * count + k] = side === "right" && signed[order[k]] < 0 ? -1 : 1;
      new BidiagonalQr(reduced, side, record);
      replay(scratch, record, block, count);
      const columns = block.slice();
      const target = side === "left" ? block : rows.fill(0);
      for (let k = 0; k < count; k++) for (let i = 0; i < n; i++) target[k * width + i] = columns[i * count + k];
      reflector.undo(reduced[side], side === "left" ? target : target.subarray(1), count, width);
      if (outer && side === "right") reflector.undo(outer, target, count, width);
      return new Matrix(count, width, target).transpose();
    };
    const U = vectorsOf(isTall ? "right" : "left");
    const V = withV ? vectorsOf(isTall ? "left" : "right") : new Matrix(a.columns, 0);
    fixSigns(U, V);
    return { values, rank, U, V };
  });
}

function replay({ kernels }: Scratch, record: Float64Array, block: Float64Array, count: number): void {
  const start = block.byteOffset;
  for (let at = record.length - 3; at >= 0; at -= 3) {
    const row = start + 8 * count * record[at];
    kernels.rotate(count, row, row + 8 * count, record[at + 1], record[at + 2]);
  }
}

function fixSigns(U: Matrix, V: Matrix): void {
  for (let k = 0; k < U.columns; k++) {
    if (U.column(k).reduce((best, entry) => (Math.abs(entry) > Math.abs(best) ? entry : best)) > 0) continue;
    for (const { data, columns } of V.columns > 0 ? [U, V] : [U])
      for (let at = k; at < data.length; at += columns) data[at] *= -1;
  }
}
