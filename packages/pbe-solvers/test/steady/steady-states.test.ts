import { describe, expect, test } from "vitest";
import { cellAverage, finiteVolume, hounslow, qmom, solveSteady } from "../../src";
import reference from "../reference/steady.json";
import { expectClose, expectMoments, MSMPR, seeded, withFines } from "./support";

const hopfCase = reference["msmpr-fines-hopf"];
const EXPONENTIAL = { density: "exp(-x)" };

describe("the error estimate does not flatter", () => {
  const spread = (Math.sqrt(3) + 1) / 2;
  // Each with the number above a size, which is exp(-integral of removal/growth) without dispersion.
  test.each([
    ["constant growth", {}, (x) => Math.exp(-x), [1, 1, 2, 6]],
    ["linear growth", { growth: "1 + 0.1*x" }, (x) => (1 + 0.1 * x) ** -10, [1, 1 / 0.9, 2 / 0.72, 6 / 0.504]],
    ["a root of size", { growth: "sqrt(1 + x)" }, (x) => Math.exp(2 - 2 * Math.sqrt(1 + x)), [1, 1.5, 6.5, 57.75]],
    ["growth that stops", { growth: "2*(1 - x)" }, (x) => Math.sqrt(Math.max(1 - x, 0)), [1, 2 / 3, 8 / 15, 16 / 35]],
    ["dispersion", { dispersion: 0.5 }, (x) => Math.exp(-x / spread), [1, spread, 2 * spread ** 2, 6 * spread ** 3]],
    [
      "diffusion-limited growth",
      { growth: "1/x", nucleation: { rate: 1, size: 1e-4 } },
      (x) => Math.exp((-x * x) / 2),
      [1, Math.sqrt(Math.PI / 2), 2, 3 * Math.sqrt(Math.PI / 2)],
    ],
    [
      "a sharp cut",
      { removal: "if(x < 0.5, 10, 1)" },
      (x) => Math.exp(-5 - Math.max(x - 0.5, 0)) + Math.max(Math.exp(-10 * x) - Math.exp(-5), 0) / 10,
      [0.1 + 0.9 * Math.exp(-5)],
    ],
  ])("%s", (_, change, above, moments) => {
    for (const tolerance of [1e-3, 1e-5]) {
      const state = solveSteady({ ...MSMPR, ...change }, undefined, { tolerance });
      const { lower, upper, count } = state.distribution;
      const missed = count.reduce((sum, number, i) => sum + Math.abs(number - above(lower[i]) + above(upper[i])), 0);
      expect(state.errorEstimate).toBeLessThanOrEqual(tolerance);
      expect(missed / moments[0]).toBeLessThan(2 * state.errorEstimate);
      expectMoments(state, moments, state.errorEstimate);
      expect(state.balanceError).toBeLessThan(1e-9);
    }
  });
});

test("a mixed vessel in SI has its moments, and settles at the rate of its residence time", () => {
  const state = solveSteady({ coordinate: "length", growth: 1e-8, nucleation: { rate: 1e9 }, removal: 1 / 3600 });
  const moments = [1, 1, 2, 6].map((factor, k) => 3.6e12 * factor * 3.6e-5 ** k);
  expectMoments(state, moments, 1e-9);
  expect(state.eigenvalue).toEqual({ real: expect.closeTo(-1 / 3600, 8), imaginary: 0 });
});

test("a tail that falls as a power has only its finite moments", () => {
  const state = solveSteady({ ...MSMPR, coordinate: "volume", growth: "1 + x/2" });
  expect([...state.moments]).toEqual([expect.closeTo(1, 5), expect.closeTo(2, 3)]);
  expect(state.warnings.map(({ code }) => code)).toEqual(["infinite-moments"]);
});

describe("aggregation and breakage", () => {
  test("the agglomerating precipitator has the moments of the converged collocation", () => {
    const { phi, mu0to5 } = reference["bhatia-msmpr"][3];
    expectMoments(solveSteady({ ...MSMPR, aggregation: phi }), mu0to5, 1e-5);
  });

  test.each(reference["bhatia-msmpr-classes"])("Hounslow's 50 classes at phi = $phi", (known) => {
    const method = hounslow({ growth: "three-point", grid: { from: 0.002, cells: 50 } });
    const state = solveSteady({ ...MSMPR, aggregation: known.phi }, method);
    expectMoments(state, known.mu0to5, 1e-6);
    for (const [i, first] of known.classNumber.entries()) {
      const above = state.distribution.count.slice(first - 1).reduce((sum, count) => sum + count);
      expectClose(above / state.moments[0], known.schemeOversize[i], 1e-5);
    }
  });

  test.each([
    ["an exponential feed", { feed: { rate: 1, distribution: EXPONENTIAL } }, 12],
    ["primary particles", { nucleation: { rate: 1, size: 1 } }, 11],
  ])("%s that merge follow their closed moments", (_, source, m2) => {
    const state = solveSteady({ coordinate: "volume", aggregation: 10, removal: 1, ...source });
    expectMoments(state, [(Math.sqrt(21) - 1) / 10, 1, m2], 1e-6);
  });

  test("a closed vessel keeps its mass, and reaches the exponential of detailed balance", () => {
    const state = solveSteady({
      coordinate: "volume",
      aggregation: 1,
      breakage: { rate: "2*x" },
      initial: EXPONENTIAL,
    });
    expectMoments(state, [2, 1, 1, 1.5], 1e-6);
    expectClose(state.eigenvalue.real, -2, 1e-4);
  });
});

describe("coupled states", () => {
  test.each(hopfCase.steady)("fines removal at F = $F", ({ F, c, mu, leading_eigenvalue }) => {
    const state = solveSteady(withFines(F));
    const allowed = Math.min(state.errorEstimate, 1e-4);
    expectMoments(state, mu, allowed);
    expectClose(state.states.c, c, allowed);
    const { real, imaginary } = state.eigenvalue;
    const missed = Math.hypot(real - leading_eigenvalue[0], imaginary - leading_eigenvalue[1]);
    expect(missed).toBeLessThan(Math.min(state.eigenvalueError + 1e-6, 2e-4));
  });

  test("the steady state inside a violent oscillation is found", () => {
    const { moments, states, eigenvalue, errorEstimate } = solveSteady(withFines(0, 60));
    expectClose(moments[0], 1.25 * 1.072e10 * states.c ** 60, 1e-7);
    expectClose(760.67 * moments[3], 224.4 - states.c, 1e-7);
    expect(eigenvalue.real).toBeGreaterThan(0);
    expect(errorEstimate).toBeLessThan(1e-3);
  });

  test("seeds lead to the crystallizing state, and too little nucleation to washout", () => {
    expectClose(solveSteady(seeded(1)).states.c, 6 ** (-1 / 3), 1e-8);
    const empty = solveSteady(seeded(0.1));
    expect(empty.moments[0]).toBe(0);
    expectClose(empty.eigenvalue.real, 0.6 ** 0.25 - 1, 1e-5);
    expect(empty.warnings.map(({ code }) => code)).toEqual(["washed-out"]);
  });

  test("a state without a rate keeps its value, and laws may be functions", () => {
    const state = solveSteady({ ...MSMPR, growth: (_, now) => now.states.a, states: { a: { initial: 2 } } });
    expectMoments(state, [1, 2, 8, 48], 1e-9);
    expectClose(state.eigenvalue.real, -1, 1e-4);
  });

  test.each([qmom(), cellAverage()])("verify gives the true error of $name", (method) => {
    const state = solveSteady(withFines(2), method, { verify: true });
    const error = Math.max(...hopfCase.steady[1].mu.map((moment, k) => Math.abs(state.moments[k] / moment - 1)));
    expect(state.errorEstimate).toBeGreaterThan(0.99 * error);
    expect(state.errorEstimate).toBeLessThan(1.1 * error + 1e-3);
  });
});

test.each([
  ["no-steady-state", /Without removal/, { removal: 0 }],
  ["no-steady-state", /^removal: .*none leave/, { removal: 0, growth: 0 }],
  ["no-steady-state", /^removal: .*the way there/, { removal: 0, nucleation: undefined, initial: EXPONENTIAL }],
  ["no-steady-state", /^growth: .*gain mass/, { growth: "1 + x" }],
  ["no-steady-state", /^states.total: /, { states: { total: { initial: 0, rate: "m0" } } }],
  ["depends-on-time", /^growth: /, { growth: "1 + exp(-t)" }],
  ["depends-on-time", /^nucleation.rate: /, { nucleation: { rate: (now) => (now.t > 100 ? 2 : 1) } }],
  ["invalid-value", /^time: /, { time: { end: 1 } }],
  ["unsupported", /^method: .*Use auto/, {}, finiteVolume()],
  ["washed-out", /^method: .*no nodes/, { nucleation: undefined }, qmom()],
  ["too-many-cells", /^method.grid: .*800/, {}, cellAverage({ grid: { from: 0, to: 20, cells: 2000 } })],
])("the error %s says %s", (code, message, change, method?) => {
  const run = () => solveSteady({ ...MSMPR, ...change }, method);
  expect(run).toThrow(expect.objectContaining({ code, message: expect.stringMatching(message) }));
});
