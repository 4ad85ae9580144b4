import { expect } from "vitest";

export { codeOf, errorOf, expectClose } from "../../numerics/test/support";

export const ONE_THREAD = { threads: 1 };
export const IDEAL = { name: "ideal" };
export const HARD_SPHERES = { name: "hard-sphere" };
export const LJ = { name: "lennard-jones", n: 6 };

/** The estimate is within four of its errors of the truth, and its error is below `largestError`. */
export function expectWithinError({ value, standardError }, expected, largestError, expectedError = 0) {
  expect(Math.abs(value - expected), `${value} ± ${standardError} against ${expected}`).toBeLessThan(
    4 * Math.hypot(standardError, expectedError),
  );
  expect(standardError).toBeLessThan(largestError);
}

export function rejection(promise) {
  return promise.then(
    () => expect.unreachable("nothing was thrown"),
    (error) => error,
  );
}
