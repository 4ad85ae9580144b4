import { erfc } from "@ostwald/numerics/internal";
import { expect, test } from "vitest";
import { qmom, solve } from "../../src";
import { countError, fromUndersize } from "./exact";
import { codesOf, errorOf, expectHonest, inLength, inVolume, run } from "./support";

test.each([3, 4, 8])("the high moments of a lognormal of geometric sd %d survive growth", (geometricSd) => {
  const { final } = run(inLength({ initial: { lognormal: { median: 1e-6, geometricSd } }, growth: 1e-15 }, 1));
  for (const [k, moment] of final.moments.entries()) {
    expect(moment / (1e-6 ** k * Math.exp((k * Math.log(geometricSd)) ** 2 / 2))).toBeCloseTo(1, 3);
  }
});

test("particles dissolve from their surface on a volume coordinate", () => {
  const initial = { lognormal: { median: 1e-15, geometricSd: 3 } };
  const above = (x) => erfc(Math.log((Math.cbrt(x) + 1.5e-5) ** 3 / 1e-15) / (Math.log(3) * Math.SQRT2)) / 2;
  const solution = run(inVolume({ initial, growth: "-3e-7*x^(2/3)" }, 150));
  const between = fromUndersize((x) => -above(x));
  expectHonest(solution, countError(solution.distribution, between, above(0)), 1e-3);
});

test("nuclei grow at their surface on a volume coordinate, and laws still see volumes", () => {
  const states = { a: { initial: 0, rate: "m1 + integral(x^(1/3))" } };
  const solution = run(inVolume({ nucleation: { rate: 1, size: 1e-18 }, growth: "3*x^(2/3)", states }, 2));
  const errors = [0, 1, 2, 3].map((k) => solution.final.moments[k] / ((2 + 1e-6) ** (3 * k + 1) / (3 * k + 1)) - 1);
  errors.push(solution.final.states.a / (32 / 20 + 8 / 6) - 1);
  expectHonest(solution, Math.max(...errors.map(Math.abs)), 1e-3, 3e-6);
});

test("nuclei that cannot leave size zero draw a warning", () => {
  const warningsOf = (growth) => codesOf(solve(inVolume({ nucleation: { rate: 1 }, growth }, 1)));
  expect(warningsOf("x^(2/3)")).toEqual(["nuclei-do-not-grow"]);
  expect(warningsOf("1 + x")).toEqual([]);
});

test("impossible initial moments are refused without naming an option that a problem lacks", () => {
  const { message } = errorOf(() => solve(inLength({ initial: { moments: [1, 1, 0.5, 1] } }, 1), qmom()));
  expect(message).toMatch(/variance is negative.*Check the moments\.$/);
});

test("a moment method lets single sizes dissolve from their surface, and refuses a spread", () => {
  const growth = "-3*x^(2/3)";
  const initial = [{ monodisperse: { size: 1 } }, { monodisperse: { size: 27 } }];
  const { moments } = solve(inVolume({ initial, growth }, 2), qmom()).final;
  expect([moments[0], moments[1]]).toEqual([expect.closeTo(1, 9), expect.closeTo(1, 3)]);
  expect(errorOf(() => solve(inVolume({ initial: { density: "exp(-x)" }, growth }, 2), qmom())).code).toBe(
    "unsupported",
  );
});
