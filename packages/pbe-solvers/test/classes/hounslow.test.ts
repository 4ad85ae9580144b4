import { factorLu, solveLu } from "@ostwald/numerics/internal";
import { describe, expect, test } from "vitest";
import { hounslow, solve } from "../../src";
import { classFormOf } from "../../src/classes/class-method";
import { prepare } from "../../src/problem/prepare";
import { Instant } from "../../src/run/instant";
import { ClassEquations } from "../../src/sectional/equations/class-equations";
import reference from "../reference/classes.json";
import { codesOf, EXPONENTIAL, errorOf, expectClose, inLength, inVolume, l1Error, runWith } from "./support";

const TIGHT = { tolerance: 1e-8 };
const R = Math.cbrt(2);
const EXPONENTIAL_IN_LENGTH = { density: "3*x^2*exp(-x^3)" };

function expectCounts({ distribution }, expected, relative, absolute) {
  expect(distribution.count).toHaveLength(expected.length);
  for (const [i, count] of expected.entries()) expectClose(distribution.count[i], count, relative, absolute);
}

describe.each([
  ["hounslow-constant-kernel", 1, 1],
  ["hounslow-sum-kernel", "x + y", "x^3 + y^3"],
])("%s", (name, ofVolumes, ofLengths) => {
  test.each(reference[name].expected)(
    "at t = $t, in either coordinate",
    ({ t, schemeCounts, exactCounts, schemeL1 }) => {
      const cells = schemeCounts.length;
      for (const [problem, from] of [
        [inVolume({ initial: EXPONENTIAL, aggregation: ofVolumes }, t), 2 ** -14],
        [inLength({ initial: EXPONENTIAL_IN_LENGTH, aggregation: ofLengths }, t), R ** -14],
      ]) {
        const solution = runWith(hounslow({ grid: { from, cells } }), problem, TIGHT);
        expectCounts(solution, schemeCounts, 1e-6, 1e-10);
        const error = exactCounts.reduce((sum, exact, i) => sum + Math.abs(solution.distribution.count[i] - exact), 0);
        expectClose(error / exactCounts.reduce((sum, exact) => sum + exact), schemeL1, 1e-3);
        expect(solution.warnings).toContainEqual({ code: "coarse-grid", message: expect.stringMatching(/4.07% more/) });
      }
    },
  );
});

describe("growth", () => {
  const grid = { from: 0.0625, cells: 24 };
  const growing = (t) => inLength({ initial: EXPONENTIAL_IN_LENGTH, growth: 1 }, t);

  test.each(reference["hounslow-growth"].expected)("meets the reference at t = $t", (row) => {
    expectCounts(runWith(hounslow({ grid, growth: "upwind" }), growing(row.t), TIGHT), row.upwindCounts, 1e-6, 1e-10);
    const clipped = runWith(hounslow({ grid, growth: "three-point-clipped" }), growing(row.t), { tolerance: 1e-5 });
    expectClose(clipped.final.moments[0], row.clippedThreePointTotal, 2e-3);
    const { message } = clipped.warnings.find(({ code }) => code === "particles-created");
    expectClose(Number(/created ([\d.]+)/.exec(message)[1]), row.clippedThreePointTotal - 1, 0, 2e-3);
  });

  test.each(["central", "three-point"])("by the %s scheme says when counts turn negative", (growth) => {
    const solution = solve(growing(1), hounslow({ grid, growth }));
    expect(Math.min(...solution.distribution.count)).toBeLessThan(0);
    expect(codesOf(solution)).toContain("negative-counts");
  });

  test.each([
    ["upwind", [1.13, 1.277, 1.449]],
    ["central", [1.013, 1.041, 1.087]],
    ["three-point", [1, 1, 1.018]],
  ])("by the %s scheme errs in the rates of m1 to m3 by the paper's factors", (growth, factors) => {
    const dt = 1e-6;
    const problem = inLength({ initial: { lognormal: { median: 1, geometricSd: 1.3 } }, growth: 1 }, dt);
    const { initial, final } = solve(problem, hounslow({ grid, growth }), TIGHT);
    for (const [k, factor] of factors.entries()) {
      expectClose(
        (final.moments[k + 1] - initial.moments[k + 1]) / (dt * (k + 1) * initial.moments[k]),
        factor,
        0,
        6e-4,
      );
    }
  });

  test("with nucleation meets the reference", () => {
    const method = hounslow({ growth: "upwind", grid: { from: R ** -10, cells: 24 } });
    const solution = runWith(method, inLength({ growth: 0.5, nucleation: { rate: 1e4 } }, 10), TIGHT);
    expectCounts(solution, reference["hounslow-nucleation-growth"].expected.schemeCounts, 1e-6, 1e-5);
  });
});

test.each(reference["hounslow-kidney-stone-stand-in"].expected)("kidney stones at $t_min min", (row) => {
  const [seeds] = reference["hounslow-kidney-stone-stand-in"].expected;
  // The reference's solute balance counts only the crystals within the 13 classes.
  const used = `${((Math.PI / 6) * 1e-9 * 2200) / 146.1}*(m3 - ${seeds.moments0to3[3]})`;
  const excess = `(2e-4 - ${used} - 2.2e-9/(0.32^2*(1e-3 - ${used})))`;
  const processes = {
    initial: { lognormal: { number: 80, median: 5, geometricSd: 1.5 } },
    growth: `430*${excess}`,
    aggregation: `8.95*${excess}`,
    nucleation: { rate: "1.53*exp(-(t + 10)/13.1)", size: 2 },
  };
  const method = hounslow({ growth: "three-point", grid: { from: 2, cells: 13 } });
  const solution = solve(inLength(processes, row.t_min - 10), method, TIGHT);
  expectCounts(solution, row.counts_per_uL, 1e-5, 0);
  for (const [k, moment] of row.moments0to3.entries()) expectClose(solution.final.moments[k], moment, 1e-5);
});

describe("Bhatia's precipitator on three-point classes", () => {
  const precipitator = (phi) => inLength({ growth: 1, nucleation: { rate: 1 }, removal: 1, aggregation: phi }, 60);
  const grid = { from: 0.002, cells: 50 };
  const method = hounslow({ growth: "three-point", grid });

  test.each(reference["bhatia-msmpr-classes"].expected)("has its steady state at phi = $phi", (row) => {
    const { model } = prepare(precipitator(row.phi));
    const form = classFormOf(method);
    const classes = form.plan(model, 1e-3, {}).grid;
    const equations = new ClassEquations(model, classes, new Instant(model), form.rules(model), 1e-3);
    const y = equations.initial.slice();
    const counts = y.subarray(equations.firstCount);
    counts.set(solve(precipitator(row.phi), hounslow({ grid })).distribution.count);
    const residual = () => {
      const dydt = new Float64Array(y.length);
      equations.rates(0, y, dydt);
      return dydt.slice(equations.firstCount);
    };
    const n = grid.cells;
    for (let iteration = 0; iteration < 10; iteration++) {
      const [step, jacobian, pivots] = [residual(), new Float64Array(n * n), new Int32Array(n)];
      for (let j = 0; j < n; j++) {
        counts[j] += 1e-9;
        for (const [i, rate] of residual().entries()) jacobian[i * n + j] = (rate - step[i]) / 1e-9;
        counts[j] -= 1e-9;
      }
      factorLu(n, jacobian, pivots);
      solveLu(n, jacobian, pivots, step);
      for (let i = 0; i < n; i++) counts[i] -= step[i];
    }
    for (const [k, moment] of row.mu0to5.entries()) expectClose(classes.moment(counts, k), moment, 1e-5);
    for (const [i, number] of row.classNumber.entries()) {
      const oversize = counts.subarray(number - 1).reduce((sum, count) => sum + count);
      expectClose(oversize / row.mu0to5[0], row.schemeOversize[i], 1e-5);
    }
  });

  test("cannot be started up empty, and says so", () => {
    expect(errorOf(() => solve(precipitator(5), method)).code).toBe("unstable-scheme");
  });
});

test("finer grids converge at second order", () => {
  const problem = inVolume({ initial: EXPONENTIAL, aggregation: 1 }, 10);
  const [coarse, fine] = [2, 8].map((q) => {
    const { distribution } = runWith(hounslow({ q, grid: { from: 2 ** -20, to: 512 } }), problem, { tolerance: 1e-6 });
    return l1Error(distribution, (x) => -Math.exp(-x / 6) / 6);
  });
  expectClose(Math.log(coarse / fine) / Math.log(4), 2, 0.1);
});

test("two of from, to and cells settle the grid", () => {
  for (const grid of [
    { from: 1, to: 15 },
    { to: 16, cells: 8 },
    { from: 1, to: 16, cells: 8 },
  ]) {
    const { lower, upper } = runWith(hounslow({ q: 2, grid }), inVolume({}, 1)).distribution;
    expect([lower[0], upper.at(-1), lower.length]).toEqual([1, 16, 8]);
  }
  const misfit = hounslow({ grid: { from: 1, to: 16, cells: 8 } });
  expect(errorOf(() => solve(inVolume({}, 1), misfit)).message).toMatch(/cells: expected 4,/);
  expect(errorOf(() => solve(inVolume({}, 1), hounslow({ grid: { from: 1, cells: 500 } }))).code).toBe(
    "too-many-cells",
  );
});

test.each([
  [{ q: 1.5 }, "method.q"],
  [{ growth: "fromm" }, "method.growth"],
  [{ placement: "volume" }, "method.placement"],
  [{ grid: { from: 0 } }, "method.grid.from"],
  [{ grid: { spacing: "uniform" } }, "method.grid.spacing"],
])("the options %j are refused", (options, path) => {
  expect(errorOf(() => hounslow(options)).path.join(".")).toBe(path);
});
