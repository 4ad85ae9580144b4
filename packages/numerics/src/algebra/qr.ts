import { Matrix, type MatrixLike, requireMatrix, transposeInto } from "./matrix";
import { Scratch } from "./scratch";
import { normalize } from "./vectors";

/** A = Q R for an m × n matrix, with k = min(m, n). */
export interface Qr {
  /** m × k, with orthonormal columns. */
  readonly Q: Matrix;
  /** k × n, upper triangular. */
  readonly R: Matrix;
}

/** This many reflections are applied together, as matrix products. */
const BLOCK = 32;

/** Reflections I - tau v vᵀ. Vector k is zero before entry k and 1 there; its entry j is `store[k * down + j * across]`. */
export interface Reflections {
  readonly store: Float64Array;
  readonly down: number;
  readonly across: number;
  readonly length: number;
  readonly tau: Float64Array;
}

/** Blocked Householder transformations of vectors that lie in rows. */
export class Reflector {
  private readonly scratch: Scratch;
  private readonly vectors: Float64Array;
  private readonly overlaps: Float64Array;
  private readonly sums: Float64Array;

  /** The scratch entries needed for up to `rows` vectors of `length` entries. */
  static room(rows: number, length: number): number {
    return BLOCK * (length + BLOCK + rows);
  }

  constructor(scratch: Scratch, rows: number, length: number) {
    this.scratch = scratch;
    this.vectors = scratch.take(BLOCK * length);
    this.overlaps = scratch.take(BLOCK * BLOCK);
    this.sums = scratch.take(BLOCK * rows);
  }

  /** Brings `a`, with entries near 1, to lower triangular form from the right. The reflections take the place of the zeros. */
  triangulate(a: Float64Array, rows: number, length: number): Reflections {
    const { kernels } = this.scratch;
    const tau = new Float64Array(Math.min(rows, length));
    const reflections = { store: a, down: length, across: 1, length, tau };
    const size = rows > 500 ? BLOCK : BLOCK / 2;
    for (let first = 0; first < tau.length; first += size) {
      const end = Math.min(first + size, tau.length);
      for (let k = first; k < end; k++) {
        const v = a.byteOffset + 8 * (k * length + k);
        tau[k] = kernels.householder(length - k, v);
        kernels.reflectRows(end - k - 1, length - k, tau[k], v, v + 8 * length, length);
      }
      if (end < rows)
        this.applyBlock(reflections, first, end - first, a.byteOffset + 8 * end * length, rows - end, length, false);
    }
    return reflections;
  }

  /** Applies the reflections, last to first, to each of `rows` vectors that start `stride` apart. */
  undo(reflections: Reflections, target: Float64Array, rows: number, stride: number): void {
    for (let end = reflections.tau.length; end > 0; end -= BLOCK) {
      const count = Math.min(BLOCK, end);
      this.applyBlock(reflections, end - count, count, target.byteOffset, rows, stride, true);
    }
  }

  private applyBlock(
    { store, down, across, length, tau }: Reflections,
    first: number,
    count: number,
    target: number,
    rows: number,
    stride: number,
    isReversed: boolean,
  ): void {
    const { vectors, overlaps, sums } = this;
    const { kernels } = this.scratch;
    const width = length - first;
    for (let k = 0; k < count; k++) {
      const row = k * width;
      const from = (first + k) * down + first * across;
      if (across === 1) vectors.set(store.subarray(from, from + width), row);
      else for (let j = k + 1; j < width; j++) vectors[row + j] = store[from + j * across];
      vectors.fill(0, row, row + k);
      vectors[row + k] = 1;
    }
    const [v, c, w] = [vectors.byteOffset, target + 8 * first, sums.byteOffset];
    overlaps.fill(0);
    sums.fill(0, 0, count * rows);
    kernels.addProduct(count, count, width, 1, v, width, 1, v, 1, width, overlaps.byteOffset, BLOCK, 1);
    kernels.addProduct(rows, count, width, 1, c, stride, 1, v, 1, width, w, count, 0);
    // Each reflection sees the vector as the earlier ones left it.
    for (let row = 0; row < rows * count; row += count) {
      for (let step = 0; step < count; step++) {
        const k = isReversed ? count - 1 - step : step;
        let sum = sums[row + k];
        if (isReversed) for (let i = k + 1; i < count; i++) sum -= sums[row + i] * overlaps[k * BLOCK + i];
        else for (let i = 0; i < k; i++) sum -= sums[row + i] * overlaps[i * BLOCK + k];
        sums[row + k] = tau[first + k] * sum;
      }
    }
    kernels.addProduct(rows, width, count, -1, w, count, 1, v, width, 1, c, stride, 0);
  }
}

function factor({ rows: m, columns: n, data }: Matrix, withQ: boolean): Qr {
  const k = Math.min(m, n);
  const kept = withQ ? k : 0;
  return Scratch.use(m * n + kept * m + Reflector.room(n, m), (scratch) => {
    const columns = scratch.take(m * n);
    transposeInto(columns, m, n, data);
    const unit = normalize(columns);
    const reflector = new Reflector(scratch, n, m);
    const reflections = reflector.triangulate(columns, n, m);
    const basis = scratch.zeros(kept * m);
    for (let i = 0; i < kept; i++) basis[i * m + i] = 1;
    if (withQ) reflector.undo(reflections, basis, k, m);
    return {
      Q: new Matrix(kept, m, basis).transpose(),
      R: Matrix.of(k, n, (i, j) => (j < i ? 0 : unit * columns[j * m + i])),
    };
  });
}

/** The thin QR factorization, by Householder reflections. */
export function qr(matrix: MatrixLike): Qr {
  return factor(requireMatrix(matrix, ["matrix"]), true);
}

/** The R of `qr` alone: RᵀR = AᵀA. */
export function qrTriangle(a: Matrix): Matrix {
  return factor(a, false).R;
}
