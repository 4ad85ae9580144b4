import { Matrix } from "@ostwald/numerics";
import { largestSize } from "@ostwald/numerics/internal";
import { expect } from "vitest";

export { codeOf, errorOf, expectClose, seededRandom } from "../../numerics/test/support";

export const size = (matrix) => largestSize(matrix.data);

export function randomMatrix(random, rows, columns, scale = 1) {
  return Matrix.of(rows, columns, () => scale * (2 * random() - 1));
}

export function expectNear(actual, expected, relative) {
  const wanted = Matrix.from(expected);
  expect(size(actual.minus(wanted))).toBeLessThanOrEqual(relative * size(wanted));
}

/** Central differences for a tube with Danckwerts ends, v = 0.5, D = 0.01 and L = 1. The output is the last node. */
export function tube(intervals) {
  const [a, b, g, n] = [0.25 * intervals, 0.01 * intervals ** 2, 100 / intervals, intervals + 1];
  const A = Matrix.of(n, n, (i, j) => [a + b, -2 * b, b - a][j - i + 1] ?? 0);
  A.set(0, 0, -2 * b - (a + b) * g);
  A.set(0, 1, 2 * b);
  A.set(n - 1, n - 2, 2 * b);
  return {
    A,
    B: Matrix.of(n, 1, (i) => (i === 0 ? (a + b) * g : 0)),
    C: Matrix.of(1, n, (_, j) => +(j === intervals)),
  };
}
