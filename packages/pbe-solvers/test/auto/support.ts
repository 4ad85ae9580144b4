import { expect } from "vitest";
import { auto, solve } from "../../src";

export { codesOf, errorOf, expectClose, inLength, inVolume } from "../finite-volume/support";

/** Solves with `auto`, and checks what must always hold. */
export function run(problem, options = {}) {
  const solution = solve(problem, auto(), options);
  expect(solution.errorEstimate).toBeLessThanOrEqual(options.tolerance ?? 1e-3);
  expect(solution.balanceError).toBeLessThan(1e-9);
  expect(solution.distribution?.count.every((count) => count >= 0) ?? true).toBe(true);
  return solution;
}

/** `known` is how well the exact answer itself is known. */
export function expectHonest(solution, trueError, tolerance, known = 1e-9) {
  expect(trueError).toBeLessThanOrEqual(tolerance);
  expect(trueError).toBeLessThanOrEqual(2 * solution.errorEstimate + known);
}
