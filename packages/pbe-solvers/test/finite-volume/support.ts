import { expect } from "vitest";
import { finiteVolume, solve } from "../../src";

export { errorOf, expectClose, seededRandom } from "../../../numerics/test/support";

export const EXPONENTIAL = { density: "exp(-x)" };

export const inLength = (processes, end, time = {}) => ({ coordinate: "length", ...processes, time: { end, ...time } });
export const inVolume = (processes, end, time = {}) => ({ coordinate: "volume", ...processes, time: { end, ...time } });

/** Solves, and checks what must always hold. */
export function run(problem, grid = {}, { limiter = undefined, ...options } = {}) {
  const solution = solve(problem, finiteVolume({ grid, limiter }), options);
  expect(solution.balanceError).toBeLessThan(1e-11);
  expect(solution.distribution.count.every((count) => count >= 0)).toBe(true);
  return solution;
}

/** Against the exact number below each size. */
export function l1Error({ lower, upper, count }, numberBelow) {
  let error = 0;
  for (let i = 0; i < count.length; i++) error += Math.abs(count[i] - numberBelow(upper[i]) + numberBelow(lower[i]));
  return error / (numberBelow(upper.at(-1)) - numberBelow(lower[0]));
}

export const codesOf = (solution) => solution.warnings.map((warning) => warning.code);
