import { expect } from "vitest";
import { cqmom, dqmom, ecqmom } from "../../src";

export { errorOf, seededRandom } from "../../../numerics/test/support";

export const METHODS = Object.entries({ cqmom, ecqmom, dqmom });

export function expectMoments(actual, wanted, tolerance) {
  for (const [name, value] of Object.entries(wanted)) {
    const gap = actual[name] === value ? 0 : Math.abs(actual[name] / value - 1);
    expect(gap, `${name}: ${actual[name]} against ${value}`).toBeLessThanOrEqual(tolerance);
  }
}

export const inTwo = (keys) => ({ coordinate: ["a", "b"], time: { end: 1 }, ...keys });
