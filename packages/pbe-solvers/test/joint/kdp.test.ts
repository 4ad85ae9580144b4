import { describe, expect, test } from "vitest";
import { auto, closedMoments, cqmom, solve } from "../../src";
import reference from "../reference/two-lengths.json";
import { kdp } from "./kdp";
import { expectMoments, METHODS } from "./support";

describe.each(Object.entries(reference))("%s", (_id, { parameters, expected, tolerance }) => {
  test.each([...METHODS, ["auto", auto], ["closed-moments", closedMoments]])("by %s", (_name, method) => {
    const { initial, final, balanceError } = solve(kdp(parameters), method(), { tolerance: 1e-6 });
    expectMoments(initial.moments, expected.initialMoments, tolerance.relative);
    expectMoments({ ...final.moments, ...final.states }, { ...expected.moments, c: expected.c }, tolerance.relative);
    const { concentrationDrop, nucleiBorn } = expected;
    const found = { concentrationDrop: 0.307 - final.states.c, nucleiBorn: final.moments.m00 - initial.moments.m00 };
    expectMoments(found, { concentrationDrop, nucleiBorn }, tolerance.dropAndNucleiRelative);
    expect(balanceError).toBeLessThan(1e-7);
  });

  test.each([1e-2, 1e-3, 1e-5])("auto's estimate at the tolerance %f does not flatter", (wanted) => {
    const { final, errorEstimate, method } = solve(kdp(parameters), auto(), { tolerance: wanted });
    expect(method).toBe("closed-moments");
    expect(errorEstimate).toBeLessThanOrEqual(wanted);
    expectMoments(final.moments, expected.moments, 2 * errorEstimate);
  });
});

test("laws given as functions go through the quadrature, to the same answer", () => {
  const { parameters, expected } = reference["gunawan-kdp-loaded"];
  const excess = ({ t, states }) => {
    const celsius = 32 - 4 * (1 - Math.exp(-t / 310));
    return states.c / (9.3027e-5 * celsius ** 2 - 9.7629e-5 * celsius + 0.2087) - 1;
  };
  const problem = {
    ...kdp(parameters),
    growth: [
      (x, now) => 12.1 * excess(now) ** 1.48 * (0.1 + 0.06 * x[0]),
      (x, now) => 100.75 * excess(now) ** 1.74 * (0.1 + 0.06 * x[1]),
    ],
    nucleation: {
      rate: (now) => 1e-3 * (now.moment(2, 1) - (2 / 3) * now.integral((x) => x[0] ** 3)) * excess(now) ** 2.04,
    },
  };
  expectMoments(solve(problem, cqmom({ nodes: 3 }), { tolerance: 1e-6 }).final.moments, expected.moments, 1e-6);
});
