import { factorLu, solveLu } from "@ostwald/numerics/internal";

/**
 * The n + 2 coefficients of the uniform cubic B-splines through n ≥ 4 values, with not-a-knot ends. A value at node k
 * is (c[k] + 4 c[k + 1] + c[k + 2]) / 6.
 */
function interpolator(n: number): (values: ArrayLike<number>) => Float64Array {
  const size = n + 2;
  const matrix = new Float64Array(size * size);
  for (let k = 0; k < n; k++) matrix.set([1 / 6, 4 / 6, 1 / 6], (k + 1) * size + k);
  matrix.set([1, -4, 6, -4, 1], 0);
  matrix.set([1, -4, 6, -4, 1], size * size - 5);
  const pivots = new Int32Array(size);
  factorLu(size, matrix, pivots);
  return (values: ArrayLike<number>): Float64Array => {
    const coefficients = new Float64Array(size);
    coefficients.set(values, 1);
    solveLu(size, matrix, pivots, coefficients);
    return coefficients;
  };
}

/** The four weights at `fraction` of a cell, and `beyond` cells further along the tangent there. */
function weigh(fraction: number, beyond: number, weights: Float64Array): void {
  const rest = 1 - fraction;
  weights[0] = rest * rest * (rest / 6 - beyond / 2);
  weights[1] = 2 / 3 + fraction * (fraction * (fraction / 2 - 1) + beyond * (1.5 * fraction - 2));
  weights[2] = 2 / 3 + rest * (rest * (rest / 2 - 1) - beyond * (1.5 * rest - 2));
  weights[3] = fraction * fraction * (fraction / 6 + beyond / 2);
}

const down = new Float64Array(4);
const across = new Float64Array(4);

/** A bicubic spline through values on an even grid, given row by row. It goes on linearly outside the grid. */
export class GridSpline {
  private readonly coefficients: Float64Array;

  constructor(
    private readonly rows: number,
    private readonly columns: number,
    values: ArrayLike<number>,
  ) {
    const alongRow = interpolator(columns);
    const alongColumn = interpolator(rows);
    const all = Float64Array.from(values);
    const byRow = Array.from({ length: rows }, (_, row) => alongRow(all.subarray(row * columns, (row + 1) * columns)));
    this.coefficients = new Float64Array((rows + 2) * (columns + 2));
    for (let column = 0; column < columns + 2; column++) {
      alongColumn(byRow.map((row) => row[column])).forEach((value, row) => {
        this.coefficients[row * (columns + 2) + column] = value;
      });
    }
  }

  /** At a place counted in cells from the first node. */
  at(row: number, column: number): number {
    const { coefficients: c, rows, columns } = this;
    const y = Math.max(0, Math.min(row, rows - 1));
    const x = Math.max(0, Math.min(column, columns - 1));
    const i = Math.min(y | 0, rows - 2);
    const j = Math.min(x | 0, columns - 2);
    weigh(y - i, row - y, down);
    weigh(x - j, column - x, across);
    let sum = 0;
    for (let k = 0, at = i * (columns + 2) + j; k < 4; k++, at += columns + 2) {
      sum += down[k] * (across[0] * c[at] + across[1] * c[at + 1] + across[2] * c[at + 2] + across[3] * c[at + 3]);
    }
    return sum;
  }
}
