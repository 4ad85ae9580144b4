import { Matrix } from "@ostwald/numerics";
import { largestSize } from "@ostwald/numerics/internal";
import { expect } from "vitest";
import { linearizeReactor } from "../src";

export { codeOf, errorOf, expectClose, seededRandom } from "../../numerics/test/support";

export const size = (matrix) => largestSize(matrix.data);

export function randomMatrix(random, rows, columns, scale = 1) {
  return Matrix.of(rows, columns, () => scale * (2 * random() - 1));
}

export function expectNear(actual, expected, relative) {
  const wanted = Matrix.from(expected);
  expect(size(actual.minus(wanted))).toBeLessThanOrEqual(relative * size(wanted));
}

/** The tube of Li and Christofides, by central differences. It is discrete if there is a `step`. */
export function tube(intervals, step) {
  const reactor = { length: 1, velocity: 0.5, dispersion: 0.01 };
  return linearizeReactor({ reactor, discretization: { name: "finite-difference", intervals, step } }, { inlet: 0 })
    .model;
}
