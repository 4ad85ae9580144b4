import { type FieldPath, InputError } from "../errors";
import { invalidValue, requireFinite, requireInteger } from "../validate";
import { Scratch } from "./scratch";
import { largestSize } from "./vectors";

/** A `Matrix`, or a list of rows. */
export type MatrixLike = Matrix | readonly ArrayLike<number>[];

/** A dense real matrix. Only `set` and `setBlock` change it; the other methods return new values. */
export class Matrix {
  readonly rows: number;
  readonly columns: number;
  /** Row after row: entry (i, j) is `data[i * columns + j]`. */
  readonly data: Float64Array;

  /** Zeros, or a view of `data`, which is not copied. */
  constructor(rows: number, columns: number, data?: Float64Array) {
    this.rows = requireInteger(rows, ["rows"], 0, 2 ** 31);
    this.columns = requireInteger(columns, ["columns"], 0, 2 ** 31);
    if (data !== undefined && !(ArrayBuffer.isView(data) && data.BYTES_PER_ELEMENT === 8))
      throw invalidValue(["data"], "a Float64Array", data);
    if (data && data.length !== rows * columns)
      throw wrongShape(["data"], `${rows * columns} entries`, `${data.length}`);
    this.data = data ?? new Float64Array(rows * columns);
  }

  /** A copy of a matrix or of a list of rows. */
  static from(value: MatrixLike): Matrix {
    const { rows, columns, data } = requireMatrix(value, ["matrix"]);
    return new Matrix(rows, columns, Array.isArray(value) ? data : data.slice());
  }

  /** The matrix whose entry (i, j) is `entry(i, j)`. */
  static of(rows: number, columns: number, entry: (i: number, j: number) => number): Matrix {
    const matrix = new Matrix(rows, columns);
    for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) matrix.data[i * columns + j] = entry(i, j);
    return matrix;
  }

  static diagonal(entries: ArrayLike<number>): Matrix {
    const matrix = new Matrix(entries.length, entries.length);
    for (let i = 0; i < entries.length; i++) matrix.data[i * (entries.length + 1)] = entries[i];
    return matrix;
  }

  static identity(order: number): Matrix {
    return Matrix.diagonal(new Float64Array(requireInteger(order, ["order"], 0, 2 ** 31)).fill(1));
  }

  /** Indices start at 0. */
  get(i: number, j: number): number {
    return this.data[this.indexOf(i, j)];
  }

  set(i: number, j: number, value: number): void {
    this.data[this.indexOf(i, j)] = value;
  }

  row(i: number): Float64Array {
    return this.block(i, 0, 1, this.columns).data;
  }

  column(j: number): Float64Array {
    return this.block(0, j, this.rows, 1).data;
  }

  /** The `rows` × `columns` entries from (`top`, `left`) on. */
  block(top: number, left: number, rows: number, columns: number): Matrix {
    const block = new Matrix(rows, columns);
    this.requireRoom(top, left, block);
    for (let i = 0, at = top * this.columns + left; i < rows; i++, at += this.columns) {
      for (let j = 0; j < columns; j++) block.data[i * columns + j] = this.data[at + j];
    }
    return block;
  }

  setBlock(top: number, left: number, block: Matrix): void {
    this.requireRoom(top, left, block);
    for (let i = 0, at = top * this.columns + left; i < block.rows; i++, at += this.columns) {
      for (let j = 0; j < block.columns; j++) this.data[at + j] = block.data[i * block.columns + j];
    }
  }

  transpose(): Matrix {
    const result = new Matrix(this.columns, this.rows);
    transposeInto(result.data, this.rows, this.columns, this.data);
    return result;
  }

  /** This plus `factor` times `other`. */
  plus(other: Matrix, factor: number = 1): Matrix {
    if (other.rows !== this.rows || other.columns !== this.columns)
      throw wrongShape(["other"], shapeOf(this), shapeOf(other));
    const sum = this.data.slice();
    const added = other.data;
    for (let k = 0; k < sum.length; k++) sum[k] += factor * added[k];
    return new Matrix(this.rows, this.columns, sum);
  }

  minus(other: Matrix): Matrix {
    return this.plus(other, -1);
  }

  scaled(factor: number): Matrix {
    const data = this.data.slice();
    for (let k = 0; k < data.length; k++) data[k] *= factor;
    return new Matrix(this.rows, this.columns, data);
  }

  times(other: Matrix): Matrix {
    return product(this, other);
  }

  /** The product with a vector. */
  apply(vector: ArrayLike<number>): Float64Array {
    const { rows, columns, data } = this;
    if (vector.length !== columns) throw wrongShape(["vector"], `${columns} entries`, `${vector.length}`);
    const result = new Float64Array(rows);
    for (let i = 0; i < rows; i++) {
      let sum = 0;
      for (let j = 0, at = i * columns; j < columns; j++) sum += data[at + j] * vector[j];
      result[i] = sum;
    }
    return result;
  }

  toArray(): number[][] {
    return Array.from({ length: this.rows }, (_, i) => Array.from(this.row(i)));
  }

  private indexOf(i: number, j: number): number {
    if (i >>> 0 === i && i < this.rows && j >>> 0 === j && j < this.columns) return i * this.columns + j;
    throw new InputError("invalid-value", `(${i}, ${j}) is outside a ${shapeOf(this)} matrix. Indices start at 0.`);
  }

  private requireRoom(top: number, left: number, block: Matrix): void {
    if (
      top >>> 0 === top &&
      left >>> 0 === left &&
      top + block.rows <= this.rows &&
      left + block.columns <= this.columns
    )
      return;
    throw new InputError(
      "invalid-value",
      `a ${shapeOf(block)} block at (${top}, ${left}) is outside a ${shapeOf(this)} matrix. Indices start at 0.`,
    );
  }
}

export function shapeOf({ rows, columns }: Pick<Matrix, "rows" | "columns">): string {
  return `${rows} × ${columns}`;
}

export function wrongShape(path: FieldPath, expected: string, received: string): InputError {
  return new InputError("wrong-shape", `expected ${expected}, got ${received}`, path);
}

/** Writes the transpose of the `rows` × `columns` matrix `source`, in bands that stay in the cache. */
export function transposeInto(target: Float64Array, rows: number, columns: number, source: Float64Array): void {
  for (let top = 0; top < rows; top += 16) {
    const end = Math.min(top + 16, rows);
    for (let j = 0; j < columns; j++) for (let i = top; i < end; i++) target[j * rows + i] = source[i * columns + j];
  }
}

/** Copies the upper triangle of an n × n matrix to the lower. */
export function mirror(n: number, a: Float64Array): void {
  for (let i = 1; i < n; i++) for (let j = 0; j < i; j++) a[i * n + j] = a[j * n + i];
}

export interface ProductOptions {
  readonly transposeLeft?: boolean;
  readonly transposeRight?: boolean;
  /** The result is known to be symmetric, so half of it is computed and mirrored. */
  readonly symmetric?: boolean;
}

export function product(a: Matrix, b: Matrix, options: ProductOptions = {}): Matrix {
  const [m, k, aDown, aAcross] = options.transposeLeft
    ? [a.columns, a.rows, 1, a.columns]
    : [a.rows, a.columns, a.columns, 1];
  const [inner, n, bDown, bAcross] = options.transposeRight
    ? [b.columns, b.rows, 1, b.columns]
    : [b.rows, b.columns, b.columns, 1];
  if (inner !== k) throw wrongShape(["other"], `a Matrix of ${k} rows`, b.data ? shapeOf(b) : "no Matrix");
  return Scratch.use(m * k + k * n + m * n, (scratch) => {
    const left = scratch.copy(a.data).byteOffset;
    const right = a === b ? left : scratch.copy(b.data).byteOffset;
    const c = scratch.zeros(m * n);
    scratch.kernels.addProduct(
      m,
      n,
      k,
      1,
      left,
      aDown,
      aAcross,
      right,
      bDown,
      bAcross,
      c.byteOffset,
      n,
      options.symmetric ? 1 : 0,
    );
    if (options.symmetric) mirror(n, c);
    return new Matrix(m, n, c.slice());
  });
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}

/** A matrix of finite entries, at least 1 × 1. A `Matrix` is not copied, and may have come from another thread. */
export function requireMatrix(value: unknown, path: FieldPath): Matrix {
  const given = value as Matrix | undefined;
  const matrix = isList(given?.data) ? new Matrix(given.rows, given.columns, given.data) : fromRows(value, path);
  if (matrix.data.length === 0) throw wrongShape(path, "at least one row and one column", shapeOf(matrix));
  if (largestSize(matrix.data) < Infinity) return matrix;
  const at = matrix.data.findIndex((entry) => !Number.isFinite(entry));
  throw invalidValue(
    [...path, Math.floor(at / matrix.columns), at % matrix.columns],
    "a finite number",
    matrix.data[at],
  );
}

function fromRows(value: unknown, path: FieldPath): Matrix {
  if (!Array.isArray(value)) throw invalidValue(path, "a Matrix or a list of rows, such as [[1, 0], [0, 1]]", value);
  const columns = isList(value[0]) ? value[0].length : 0;
  const matrix = new Matrix(value.length, columns);
  for (let i = 0; i < value.length; i++) {
    const row: unknown = value[i];
    if (!isList(row)) throw invalidValue([...path, i], "a row of numbers (a column is written [[1], [2]])", row);
    if (row.length !== columns)
      throw wrongShape([...path, i], `${columns} entries, as in the first row`, `${row.length}`);
    for (let j = 0; j < columns; j++) {
      const entry = row[j];
      matrix.data[i * columns + j] = typeof entry === "number" ? entry : requireFinite(entry, [...path, i, j]);
    }
  }
  return matrix;
}

export function requireSquare(value: unknown, path: FieldPath): Matrix {
  const matrix = requireMatrix(value, path);
  if (matrix.rows !== matrix.columns) throw wrongShape(path, "a square matrix", shapeOf(matrix));
  return matrix;
}

/** Accepts the asymmetry that rounding leaves, judged against the two diagonal entries and the pair itself. */
export function requireSymmetric(value: unknown, path: FieldPath): Matrix {
  const matrix = requireSquare(value, path);
  const { rows: n, data } = matrix;
  const roots = Float64Array.from({ length: n }, (_, i) => Math.sqrt(Math.abs(data[i * n + i])));
  const floor = 4 * Number.EPSILON * largestSize(roots) ** 2;
  for (let i = 1; i < n; i++) {
    for (let j = 0; j < i; j++) {
      const below = data[i * n + j];
      const above = data[j * n + i];
      if (Math.abs(below - above) <= 1e-10 * (roots[i] * roots[j] + Math.abs(below)) + floor) continue;
      throw new InputError(
        "not-symmetric",
        `expected a symmetric matrix, but entry [${j}][${i}] is ${above} and [${i}][${j}] is ${below}`,
        path,
      );
    }
  }
  return matrix;
}

/** A copy of a list of `length` finite numbers. */
export function requireVector(value: unknown, path: FieldPath, length: number): Float64Array {
  if (!isList(value)) throw invalidValue(path, `a list of ${length} numbers`, value);
  if (value.length !== length) throw wrongShape(path, `${length} entries`, `${value.length}`);
  return Float64Array.from(value, (entry, i) =>
    Number.isFinite(entry) ? (entry as number) : requireFinite(entry, [...path, i]),
  );
}
