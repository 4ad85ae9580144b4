import { Matrix } from "@ostwald/numerics";
import { balance, largestSize, product } from "@ostwald/numerics/internal";
import type { StateSpace } from "./linear-model";

/** Aᵀ B. */
export function inner(a: Matrix, b: Matrix): Matrix {
  return product(a, b, { transposeLeft: true });
}

/** Aᵀ B, where that is known to be symmetric. */
export function symmetricInner(a: Matrix, b: Matrix): Matrix {
  return product(a, b, { transposeLeft: true, symmetric: true });
}

/** A + Aᵀ. */
export function plusTranspose(a: Matrix): Matrix {
  return a.plus(a.transpose());
}

/** A + shift I. */
export function shifted(a: Matrix, shift: number): Matrix {
  const data = a.data.slice();
  for (let at = 0; at < data.length; at += a.columns + 1) data[at] += shift;
  return new Matrix(a.rows, a.columns, data);
}

/** diag(left) A diag(right). A side that is not given is left alone. */
export function rescaled({ rows, columns, data }: Matrix, left?: Float64Array, right?: Float64Array): Matrix {
  const result = data.slice();
  for (let i = 0; i < rows; i++) {
    const factor = left ? left[i] : 1;
    for (let j = 0; j < columns; j++) result[i * columns + j] *= right ? factor * right[j] : factor;
  }
  return new Matrix(rows, columns, result);
}

export function reciprocals(values: Float64Array): Float64Array {
  return values.map((value) => 1 / value);
}

export function diagonalOf({ rows, data }: Matrix): Float64Array {
  return new Float64Array(rows).map((_, i) => data[i * (rows + 1)]);
}

/** The largest absolute entry. */
export function sizeOf(a: Matrix): number {
  return largestSize(a.data);
}

/** The matrix made of rows of blocks. */
export function joined(blocks: readonly (readonly Matrix[])[]): Matrix {
  const height = blocks.reduce((sum, row) => sum + row[0].rows, 0);
  const whole = new Matrix(
    height,
    blocks[0].reduce((sum, block) => sum + block.columns, 0),
  );
  let top = 0;
  for (const row of blocks) {
    let left = 0;
    for (const block of row) {
      whole.setBlock(top, left, block);
      left += block.columns;
    }
    top += row[0].rows;
  }
  return whole;
}

/** The same model in the states x / `scales`, in which the rows and columns of A have like sizes. */
export function evenlyScaled(model: StateSpace): { model: StateSpace; scales: Float64Array } {
  const A = Matrix.from(model.A);
  const scales = balance(A.rows, A.data);
  return {
    model: { ...model, A, B: rescaled(model.B, reciprocals(scales)), C: rescaled(model.C, undefined, scales) },
    scales,
  };
}
