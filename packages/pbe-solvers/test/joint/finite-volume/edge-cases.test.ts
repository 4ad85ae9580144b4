import { describe, expect, test } from "vitest";
import { auto, cqmom, finiteVolume, solve } from "../../../src";
import { errorOf, expectMoments, inTwo } from "../support";

const seeds = { normal: { mean: [10, 12], sd: [1, 1.3], correlation: 0.4 } };
const run = (keys, options = { grid: { cells: 160 } }) => solve(inTwo(keys), finiteVolume(options));
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

describe("a grid that is found unaided agrees with the closed moment equations", () => {
  const excess = "max(c/0.01 - 1, 0)";
  const factors = [{ normal: { mean: 5, sd: 1 } }, { lognormal: { median: 3, geometricSd: 1.3 } }];
  test.each(
    Object.entries({
      "an empty vessel, in metres": { growth: [1e-8, 3e-8], nucleation: { rate: 1e9 }, time: { end: 100 } },
      "a late onset": { growth: ["max(t - 0.3, 0)", "max(t - 0.3, 0)"], nucleation: { rate: "max(t - 0.3, 0)^2.04" } },
      "nuclei of some size": { growth: [1, 2], nucleation: { rate: 1, size: [1, 0.5] } },
      "a continuous vessel": { growth: [1, 2], nucleation: { rate: 1 }, removal: 1, time: { end: 6 } },
      "a feed": { feed: { rate: "2*t", distribution: { product: factors } }, growth: [1, "0.1*b"], removal: 2 },
      "a broad lognormal": {
        initial: { lognormal: { median: [1e-5, 3e-5], geometricSd: [2, 1.3], correlation: 0.5 } },
        growth: [1e-5, "b"],
      },
      "rates of both signs and both sizes": {
        initial: seeds,
        growth: ["0.2*(12 - b)*(1 + t)", "0.3*(a - 10) + t*b/9"],
      },
      "a delay": { initial: seeds, growth: ["delayed(m01, 0.3)", 3] },
      "a stop": { initial: seeds, growth: ["a", 1], time: { end: 3, stopWhen: "m10 > 20" } },
      "a run of no length": { initial: seeds, growth: [1, 1], time: { end: 0 } },
      "a burst of nuclei": {
        mass: "a^2*b",
        growth: [`1e-8*${excess}`, `2e-8*${excess}`],
        nucleation: { rate: "if(c > 0.01, 1e30*exp(-200/ln(c/0.01)^2), 0)" },
        states: { c: { initial: 1, perMassFormed: -4500 } },
        time: { end: 100 },
      },
    }),
  )("%s", (_name, keys) => {
    const { final, distribution, balanceError, warnings } = run(keys);
    const exact = solve(inTwo(keys), auto(), { tolerance: 1e-6 }).final;
    expectMoments(
      { t: final.t, ...final.moments, ...final.states },
      { t: exact.t, ...exact.moments, ...exact.states },
      0.01,
    );
    expect(distribution.count.every((count) => count >= 0)).toBe(true);
    expect(distribution.count.reduce((sum, count) => sum + count) / final.moments.m00).toBeCloseTo(1, 10);
    expect(balanceError).toBeLessThan(1e-12);
    expect(warnings).toEqual([]);
  });
});

test("laws given as functions give what their formulas do", () => {
  const grid = { to: 25, cells: 60 };
  const states = (rate) => ({ c: { initial: 1, rate } });
  const written = { growth: ["c*sqrt(a*b)/4", "m10/5"], removal: "0.01*a*c", states: states("-integral(sqrt(b))/5") };
  const coded = {
    growth: [(x, now) => (now.states.c * Math.sqrt(x[0] * x[1])) / 4, (_x, now) => now.moment(1, 0) / 5],
    removal: (x, now) => 0.01 * x[0] * now.states.c,
    states: states((now) => -now.integral((x) => Math.sqrt(x[1])) / 5),
  };
  const [first, second] = [written, coded].map((keys) => run({ initial: seeds, ...keys }, { grid }).final);
  expectMoments({ ...second.moments, ...second.states }, { ...first.moments, ...first.states }, 1e-4);
  const closure = solve(inTwo({ initial: seeds, ...written }), cqmom({ nodes: 3 })).final;
  expectMoments({ ...first.moments, ...first.states }, { ...closure.moments, ...closure.states }, 0.01);
});

test("fines below a cut size are removed at their rate", () => {
  const { final } = run({ initial: seeds, removal: "if(a < 10, 2, 0)" }, { grid: { to: 20, cells: 100 } });
  expectMoments(final.moments, { m00: (1 + Math.exp(-2)) / 2 }, 1e-6);
});

test("fast removal of fines from a continuous vessel leaves the exact number", () => {
  const keys = { growth: [1, 2], nucleation: { rate: 1 }, removal: "1 + if(a < 0.5, 4, 0)", time: { end: 3 } };
  const cut = Math.exp(-2.5);
  expectMoments(run(keys).final.moments, { m00: (1 - cut) / 5 + cut * (1 - Math.exp(-2.5)) }, 0.02);
  expect(run(keys, { grid: { to: 8, cells: 40 } }).warnings.at(-1).message).toMatch(/^Removal takes/);
});

test("a state that counts the particles past a cut size takes no more steps than the grid", () => {
  const states = { c: { initial: 0, rate: "integral(if(a > 14, 1, 0))" } };
  const { final, cost } = run({ initial: seeds, growth: [8, 0], states }, { grid: { to: 25, cells: 200 } });
  expectMoments(final.states, { c: 0.5 }, 0.01);
  expect(cost.steps).toBeLessThan(150);
});

test("when everything dissolves, none is left and the mass is back in solution", () => {
  const states = { c: { initial: 0, perMassFormed: -1 } };
  const solution = run({ mass: "a^2*b", initial: seeds, growth: [-10, -5], states, time: { end: 3 } });
  expect(solution.final.moments.m00).toBe(0);
  expectMoments(solution.final.states, { c: solution.initial.mass }, 1e-12);
  expect(solution.distribution.count).toHaveLength(0);
  expect(solution.warnings).toEqual([]);
});

test("dispersion carries nothing through zero", () => {
  const initial = { normal: { mean: [0, 12], sd: [1, 1] } };
  const { final } = run({ initial, dispersion: [1.5, 0] });
  expectMoments(final.moments, { m00: 0.5, m10: 2 / Math.sqrt(2 * Math.PI), m20: 2 }, 1e-3);
});

test("a sharp pulse stays positive and keeps its number, unless the scheme is unlimited", () => {
  const pulse = { initial: { density: "if(max(abs(a - 15), abs(b - 15)) < 5, 1, 0)" }, growth: [60, 30] };
  const grid = { to: 100, cells: 100 };
  const { final, distribution } = run(pulse, { grid, limiter: "superbee" });
  expectMoments(final.moments, { m00: 100 }, 1e-9);
  expect(Math.min(...distribution.count)).toBe(0);
  expect(codesOf(run(pulse, { grid, limiter: "lax-wendroff" }))).toContain("negative-counts");
});

test("a fixed grid says what it loses, and one that may extend loses nothing", () => {
  const keys = { initial: seeds, growth: [10, 0] };
  const { final, warnings } = run(keys, { grid: { to: 20, cells: 101 } });
  expect(final.moments.m00).toBeCloseTo(0.5, 2);
  expect(final.ledger.lost).toBeCloseTo(10, 1);
  expect(warnings).toMatchObject([{ code: "mass-lost", message: expect.stringMatching(/a = 20.*grid\[0\]\.to/) }]);
  expectMoments(run(keys, { grid: { to: 20, cells: 101, extend: true } }).final.moments, { m00: 1, m10: 20 }, 1e-5);
  const cut = run({ initial: seeds }, { grid: [{ to: 20 }, { from: 12, to: 20 }] });
  expect(cut.initial.moments.m00).toBeCloseTo(0.5, 6);
  expect(cut.warnings[0].message).toMatch(/below the start.*b = 12/);
});

test("cells that are too wide draw a warning", () => {
  expect(codesOf(run({ initial: seeds }, { grid: { to: 200, cells: 50 } }))).toContain("coarse-grid");
  const { final, warnings } = run({ initial: { monodisperse: { size: [1, 2] } }, growth: [1, 1] });
  expectMoments(final.moments, { m10: 2, m01: 3 }, 1e-3);
  expect(warnings[0].message).toMatch(/one value/);
});

test.each([
  [{}, { grid: { cells: 1e5 } }, "too-many-cells", /400 GB/],
  [{ aggregation: 1 }, {}, "unsupported", /^aggregation.*cqmom/],
  [{ breakage: { rate: 1 } }, {}, "unsupported", /^breakage.*cqmom/],
  [{ coordinate: ["a", "b", "c"], initial: [] }, {}, "unsupported", /got 3/],
  [{}, { grid: [{}] }, "invalid-value", /list of 2/],
  [{}, { grid: [{}, { cells: 1 }] }, "invalid-value", /^method.grid\[1\].cells/],
  [{ coordinate: "length", initial: [] }, { grid: [{}, {}] }, "invalid-value", /not a list/],
  [{ growth: ["a^2", 0] }, {}, "unbounded-growth", /outgrow/],
  [{ growth: ["sqrt(0.5 - t)", 0] }, {}, "non-finite-rate", /^growth\[0\]/],
  [{ dispersion: [-1, 0] }, {}, "invalid-value", /^dispersion\[0\]/],
])("%j with %j is refused", (keys, options, code, message) => {
  expect(errorOf(() => run({ initial: seeds, ...keys }, options))).toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
});

test("moment methods refuse dispersion, and name the method that takes it", () => {
  expect(errorOf(() => solve(inTwo({ initial: seeds, dispersion: [1, 0] }))).message).toMatch(/Use finite-volume/);
});
