import { describe, expect, test } from "vitest";
import { solvePrecipitator } from "../../src/index";
import reference from "../reference/steady.json";

const scaled = (phi, options?) =>
  solvePrecipitator({ nucleationRate: 1, growthRate: 1, residenceTime: 1, kernel: phi }, options);
const gap = (value, exact) => Math.abs(value / exact - 1);
const cases = reference["bhatia-msmpr"];

describe("collocation", () => {
  test.each(cases)("gives every listed digit at phi = $phi", ({ phi, mu0to5, oversize, yAtOversize, y, q }) => {
    const solution = scaled(phi);
    expect(solution.errorEstimate).toBeLessThan(1e-6);
    for (const [j, moment] of mu0to5.entries()) expect(gap(solution.moments[j], moment)).toBeLessThan(1e-7);
    for (const [i, size] of y.entries()) expect(gap(solution.density(size), q[i])).toBeLessThan(1e-7);
    for (const [i, fraction] of oversize.entries()) {
      expect(gap(solution.sizeAtOversize(fraction), yAtOversize[i])).toBeLessThan(1e-7);
    }
  });

  test("is the exponential without agglomeration, far into the tail", () => {
    for (const y of [0, 1, 30, 600]) expect(gap(scaled(0).oversize(y), Math.exp(-y))).toBeLessThan(1e-12);
  });

  test.each([1e-3, 1e4, 1e6, 1e9])("keeps number and mass within its estimate at phi = %d", (phi) => {
    const { moments, errorEstimate, warnings } = scaled(phi);
    expect(gap(moments[0], (Math.sqrt(1 + 2 * phi) - 1) / phi)).toBeLessThan(errorEstimate);
    expect(gap(moments[3], 3 * moments[2])).toBeLessThan(errorEstimate);
    expect(warnings.length > 0).toBe(errorEstimate > 1e-6);
  });

  test("gives the oversize and magma density of nickel ammonium sulfate in SI", () => {
    const [nucleationRate, residenceTime] = [1.64e12 / 3600, 0.2496557372 * 3600];
    const kernel = 78.81 / (nucleationRate * residenceTime ** 2);
    const solution = solvePrecipitator({ nucleationRate, growthRate: 409.2e-6 / 3600, kernel, residenceTime });
    const { size_um, noiseFreeOversize_per_L } = reference["bhatia-oversize"];
    for (const [i, size] of size_um.entries()) {
      expect(gap(solution.oversize(size * 1e-6), noiseFreeOversize_per_L[i] * 1e3)).toBeLessThan(1e-4);
    }
    expect(gap((Math.PI / 6) * 1923 * solution.moments[3], 104.4336)).toBeLessThan(1e-5);
  });
});

describe("the methods of Bhatia and Chakraborty", () => {
  test.each([
    [1, 0.02],
    [2, 0.02],
    [3, 0.056],
    [4, 0.094],
  ])("weighted residuals miss the oversize of 1e-5 by the known amount (case %d)", (index, known) => {
    const { phi, mu0to5, yAtOversize } = cases[index];
    const solution = scaled(phi, { method: "weighted-residuals" });
    const error = gap(solution.oversize(yAtOversize[5]), 1e-5 * mu0to5[0]);
    expect(Math.abs(error - known)).toBeLessThan(0.005);
    expect(solution.errorEstimate).toBeGreaterThan(0.999 * error);
    expect(gap(solution.moments[0], mu0to5[0])).toBeLessThan(1e-7);
    expect(gap(solution.moments[3], mu0to5[3])).toBeLessThan(0.01);
  });

  test.each(cases)("the Padé fits give the contours and the third moment at phi = $phi", (known) => {
    const solution = scaled(known.phi, { method: "pade" });
    expect(gap(solution.moments[3], known.mu0to5[3])).toBeLessThan(2.5e-4);
    expect(solution.moments[5]).toBeNull();
    for (const [i, fraction] of known.oversize.entries()) {
      expect(gap(solution.sizeAtOversize(fraction), known.yAtOversize[i])).toBeLessThan(known.phi > 100 ? 0.04 : 0.02);
    }
  });

  test("the Padé fits refuse what lies outside their range", () => {
    for (const phi of [1.9, 251]) expect(() => scaled(phi, { method: "pade" })).toThrow(/from 2 to 250/);
    expect(() => scaled(5, { method: "pade" }).oversize(12)).toThrow(/oversize is 1e-5/);
    expect(() => scaled(5, { method: "pade" }).sizeAtOversize(1e-6)).toThrow(/oversize is 1e-5/);
  });

  test("weighted residuals that reach no root say so", () => {
    expect(() => scaled(0.1, { method: "weighted-residuals" })).toThrow(/no root.*collocation/);
  });
});

test("bad input names its field", () => {
  expect(() => scaled(-1)).toThrow(/^kernel: expected/);
  expect(() => scaled(1e13)).toThrow(/^kernel: .*units/);
  expect(() => scaled(1, { terms: 4 })).toThrow(/^terms: unknown key/);
  expect(() => scaled(1, { tolerance: 0 })).toThrow(/^tolerance/);
  expect(() => scaled(1).density(Number.NaN)).toThrow(/^size/);
});
