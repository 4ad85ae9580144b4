import { integrate } from "@ostwald/numerics";
import { expect, test } from "vitest";
import { finiteVolume, solve } from "../../../src";
import limiters from "../../reference/kdp-limiters.json";
import reference from "../../reference/two-lengths.json";
import { kdp } from "../kdp";
import { expectMoments } from "../support";
import { errorAgainst } from "./support";

const grid = (cells) => [
  { to: 40, cells },
  { to: 80, cells: 2 * cells },
];

test.each(Object.entries(reference))("%s is within a hundredth on cells of 0.5 um", (_id, { parameters, expected }) => {
  const { final, initial, balanceError, warnings } = solve(kdp(parameters), finiteVolume({ grid: grid(80) }));
  expectMoments(final.moments, expected.moments, 0.01);
  const { concentrationDrop, nucleiBorn } = expected;
  const found = { concentrationDrop: 0.307 - final.states.c, nucleiBorn: final.moments.m00 - initial.moments.m00 };
  expectMoments(found, { concentrationDrop, nucleiBorn }, 0.01);
  expect(2.338e-12 * (final.mass - initial.mass)).toBeCloseTo(found.concentrationDrop, 13);
  expect(balanceError).toBeLessThan(1e-12);
  expect(warnings).toEqual([]);
});

test("the default grid gives the loaded case to 1e-3, and verify says so", () => {
  const { parameters, expected } = reference["gunawan-kdp-loaded"];
  const { final, errorEstimate } = solve(kdp(parameters), finiteVolume(), { verify: true });
  expectMoments(final.moments, expected.moments, 1e-3);
  expect(errorEstimate).toBeLessThan(1e-3);
  expect(errorEstimate).toBeGreaterThan(Math.abs(final.moments.m10 / expected.moments.m10 - 1) / 2);
});

test("the limiters have the errors, and the order, of gunawan-kdp-limiters", () => {
  const excess = (t) => {
    const celsius = 32 - 4 * (1 - Math.exp(-t / 310));
    return 0.307 / (9.3027e-5 * celsius ** 2 - 9.7629e-5 * celsius + 0.2087) - 1;
  };
  // Growth stretches L + 5/3 by one factor for all sizes.
  const stretches = [(t) => 12.1 * excess(t) ** 1.48, (t) => 100.75 * excess(t) ** 1.74].map((rate) =>
    Math.exp(0.06 * integrate(rate, 0, 80).value),
  );
  const origin = (size, d) => Math.min(Math.max((size + 5 / 3) / stretches[d] - 5 / 3 - 19.55, -1.5), 1.5);
  const exact = (lower, upper) => {
    const [[a, b], [c, d]] = [0, 1].map((axis) => [origin(lower[axis], axis), origin(upper[axis], axis)]);
    return 0.0348 * (4.5 * (b - a) * (d - c) - ((b ** 3 - a ** 3) * (d - c) + (d ** 3 - c ** 3) * (b - a)) / 3);
  };
  const outputs = Array.from({ length: 801 }, (_, i) => i / 10);
  const problem = { ...kdp({ load: 1, kb: 0 }), states: { c: { initial: 0.307 } }, time: { end: 80, outputs } };
  const errors = Object.entries(limiters.expected).map(([name, { relativeL1 }]) => {
    const limiter = name.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`);
    const error = errorAgainst(solve(problem, finiteVolume({ limiter, grid: grid(80) })), exact) / 0.9396;
    expectMoments({ [name]: error }, { [name]: relativeL1 }, limiters.tolerance.relative);
    return [name, error];
  });
  const ranking = errors.filter(([name]) => name !== "laxWendroff").sort((a, b) => a[1] - b[1]);
  expect(ranking.map(([name]) => name)).toEqual(["superbee", "mc", "vanLeer", "minmod", "upwind"]);
});
