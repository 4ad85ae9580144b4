import { expect } from "vitest";
import { monteCarlo, solve } from "../../src";

export { EXPONENTIAL, errorOf, expectClose, inLength, inVolume } from "../finite-volume/support";

/** Solves with few particles, and checks what must always hold. */
export function run(problem, method = {}, options = {}) {
  const solution = solve(problem, monteCarlo({ particles: 256, replicas: 8, ...method }), options);
  expect(solution.balanceError).toBeLessThan(1e-12);
  return solution;
}

/** Each wanted moment or state lies within four standard errors, and those are below `precision` of it. */
export function expectWithinErrors({ final, standardErrors }, wanted, precision) {
  for (const [name, exact] of Object.entries(wanted)) {
    const [value, error] = [final, standardErrors.final].map(({ moments, states }) => states[name] ?? moments[name]);
    expect(Math.abs(value - exact), `${name}: ${value} ± ${error}`).toBeLessThanOrEqual(4 * error + 1e-11 * exact);
    expect(error, `the error of ${name}`).toBeLessThanOrEqual(precision * exact);
  }
}
