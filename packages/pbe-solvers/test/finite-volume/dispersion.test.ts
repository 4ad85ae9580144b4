import { erfc } from "@ostwald/numerics/internal";
import { describe, expect, test } from "vitest";
import { adQmom, auto, cellAverage, closedMoments, dqmom, eqmom, finiteVolume, hounslow, qmom, solve } from "../../src";
import { errorOf, expectClose, inLength, inVolume, l1Error, run } from "./support";

const normalBelow = (x, mean, variance) => erfc((mean - x) / Math.sqrt(2 * variance)) / 2;
const SEEDS = { normal: { mean: 20, sd: 1 } };
// The steady density of a mixed vessel with G = 1, D = 0.5 and unit nucleation and washout falls as exp(-DECAY x).
const DECAY = Math.sqrt(3) - 1;

const cases = {
  "a spreading peak": {
    problem: inLength({ initial: SEEDS, growth: 1, dispersion: 0.3 }, 5),
    numberBelow: (x) => normalBelow(x, 25, 4),
    moments: [1, 25, 629, 15925],
  },
  "reflection at zero": {
    problem: inVolume({ initial: { density: "2*exp(-x^2/2)/sqrt(2*pi)" }, dispersion: "3*t" }, 1),
    numberBelow: (x) => 2 * normalBelow(x, 0, 4),
    moments: [1, 2 * Math.sqrt(2 / Math.PI), 4, 16 * Math.sqrt(2 / Math.PI)],
  },
  "a mixed vessel": {
    problem: inLength({ nucleation: { rate: 1 }, growth: 1, dispersion: 0.5, removal: 1 }, 30, { outputs: [30] }),
    numberBelow: (x) => -Math.exp(-DECAY * x),
    moments: [1, 1 / DECAY, 2 / DECAY ** 2, 6 / DECAY ** 3],
  },
  // With D = x, an exponential distribution stays exponential, and its mean rises at the rate 1.
  "dispersion in proportion to size": {
    problem: inVolume({ initial: { density: "exp(-x)" }, dispersion: "x" }, 0.5),
    numberBelow: (x) => -Math.exp(-x / 1.5),
    moments: [1, 1.5, 4.5, 20.25],
  },
};

describe.each(Object.keys(cases))("%s", (name) => {
  const { problem, numberBelow, moments } = cases[name];

  test("converges at second order", () => {
    const [coarse, fine] = [200, 800].map((cells) =>
      l1Error(run(problem, { to: 40, cells }, { tolerance: 1e-6 }).distribution, numberBelow),
    );
    expect(Math.log(coarse / fine) / Math.log(4)).toBeGreaterThan(1.8);
  });

  test.each([1e-2, 1e-4])("is solved by auto to %d, with an estimate that does not flatter", (tolerance) => {
    const { final, distribution, errorEstimate, warnings, balanceError } = solve(problem, auto(), { tolerance });
    const errors = moments.map((moment, k) => Math.abs(final.moments[k] / moment - 1));
    expect(Math.max(...errors, l1Error(distribution, numberBelow))).toBeLessThan(errorEstimate);
    expect(warnings).toEqual([]);
    expect(balanceError).toBeLessThan(1e-11);
  });

  test("is solved by the methods of classes", () => {
    for (const method of [cellAverage(), hounslow({ q: 8 })]) {
      const { final } = solve(problem, method);
      for (const [k, moment] of moments.entries()) expectClose(final.moments[k], moment, 1e-2);
    }
  });
});

test.each([
  ["a spreading peak", "closed-moments"],
  ["dispersion in proportion to size", "closed-moments"],
  ["reflection at zero", "finite-volume"],
  ["a mixed vessel", "finite-volume"],
])("with no distribution wanted, %s goes to %s", (name, expected) => {
  const { final, method, errorEstimate } = solve(cases[name].problem, auto(), { distribution: false });
  expect(method).toBe(expected);
  for (const [k, moment] of cases[name].moments.entries()) expectClose(final.moments[k], moment, errorEstimate + 1e-11);
});

test("a solute supplies the mass that dispersion forms, by moments and on a grid alike", () => {
  const states = { c: { initial: 1, perMassFormed: -1e-4 } };
  const problem = inLength({ initial: SEEDS, growth: "c", dispersion: "c*(0.02*x + 1e-3*x^2)", states }, 20);
  const exact = solve(problem, closedMoments(), { tolerance: 1e-8 }).final;
  const { final, initial } = run(problem);
  expectClose(final.states.c, exact.states.c, 2e-3);
  expectClose(final.moments[2], exact.moments[2], 1e-3);
  expectClose(1 - final.states.c, 1e-4 * (final.moments[3] + final.ledger.lost - initial.moments[3]), 1e-9);
});

test("verify measures a named method against the ladder of grids", () => {
  const { problem, numberBelow } = cases["a spreading peak"];
  const { distribution, errorEstimate } = run(problem, { to: 40, cells: 80 }, { verify: true });
  expectClose(errorEstimate, l1Error(distribution, numberBelow), 0.3);
});

test("a method that does not know dispersion refuses it, and names one that does", () => {
  const { problem } = cases["a spreading peak"];
  for (const method of [qmom(), dqmom(), eqmom(), adQmom(), { name: "own", run: qmom().run }]) {
    const { code, path, message } = errorOf(() => solve(problem, method));
    expect([code, path, message]).toEqual(["unsupported", ["dispersion"], expect.stringMatching(/finite-volume/)]);
  }
  expect(errorOf(() => solve(cases["reflection at zero"].problem, closedMoments())).code).toBe("not-closed");
  expect(errorOf(() => solve(problem, finiteVolume({ splitting: "godunov" }))).path).toEqual(["method", "splitting"]);
  expect(errorOf(() => solve({ ...problem, dispersion: "1 - t" })).code).toBe("negative-rate");
});

test("a population that dissolves to nothing keeps its grid, and meets the tolerance", () => {
  const problem = inLength({ initial: { normal: { mean: 5, sd: 0.8 } }, growth: -1, dispersion: 0.1 }, 60);
  const { history, warnings, errorEstimate, cost } = solve(problem, auto(), { tolerance: 0.02 });
  expect(warnings).toEqual([]);
  expect(cost.cells).toBeLessThanOrEqual(800);
  // A particle of size x lives for x/|G| + D/G^2 on average.
  const lifetime = 0.6 * (history.moments[0].reduce((sum, number) => sum + number, 0) - 0.5);
  expectClose(lifetime, 5.1, Math.min(errorEstimate, 1e-3));
  expect(solve(problem, cellAverage()).distribution.upper.at(-1)).toBeLessThan(30);
});
