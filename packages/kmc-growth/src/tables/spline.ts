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

// Numbers pass through these arrays, since the engine boxes those of a call that it does not inline.
/** The row, the column, and the value there. */
const point = new Float64Array(3);
/** Four for the rows, then four for the columns. */
const weights = new Float64Array(8);

/** Sets the weights along an axis of `count` nodes, and gives the cell. Beyond an end they follow the tangent. */
function weigh(axis: number, count: number): number {
  const place = point[axis];
  let inside = place;
  if (place < 0) inside = 0;
  else if (place > count - 1) inside = count - 1;
  const cell = Math.min(inside | 0, count - 2);
  const fraction = inside - cell;
  const beyond = place - inside;
  const rest = 1 - fraction;
  weights[4 * axis] = rest * rest * (rest * (1 / 6) - beyond / 2);
  weights[4 * axis + 1] = 2 / 3 + fraction * (fraction * (fraction / 2 - 1) + beyond * (1.5 * fraction - 2));
  weights[4 * axis + 2] = 2 / 3 + rest * (rest * (rest / 2 - 1) - beyond * (1.5 * rest - 2));
  weights[4 * axis + 3] = fraction * fraction * (fraction * (1 / 6) + beyond / 2);
  return cell;
}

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
    point[0] = row;
    point[1] = column;
    this.evaluate();
    return point[2];
  }

  private evaluate(): void {
    const { coefficients: c, rows, columns } = this;
    const w = weights;
    let sum = 0;
    for (let k = 0, at = weigh(0, rows) * (columns + 2) + weigh(1, columns); k < 4; k++, at += columns + 2) {
      sum += w[k] * (w[4] * c[at] + w[5] * c[at + 1] + w[6] * c[at + 2] + w[7] * c[at + 3]);
    }
    point[2] = sum;
  }
}
