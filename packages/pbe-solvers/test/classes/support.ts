import { expect } from "vitest";
import { solve } from "../../src";

export * from "../finite-volume/support";

/** Solves, and checks what must always hold. */
export function runWith(method, problem, options = {}) {
  const solution = solve(problem, method, options);
  expect(solution.balanceError).toBeLessThan(1e-9);
  expect(solution.distribution.count.every((count) => count >= 0)).toBe(true);
  return solution;
}
