import { describe, expect, test } from "vitest";
import growthAggregation from "../reference/growth-aggregation.json";
import moments from "../reference/moments.json";
import { referenceProblems } from "../reference-problems";
import { EXPONENTIAL, expectClose, inLength, inVolume, l1Error, run } from "./support";

describe("the order of convergence", () => {
  const logistic = (x) => 1 / (1 + Math.exp(-2 * (x - 10)));
  const bump = { density: "0.5/(1 + (exp(x - 10) - exp(10 - x))^2/4)" };
  const cases = {
    growth: [inLength({ initial: bump, growth: 1 }, 5.37), (x) => logistic(x - 5.37)],
    "size-dependent growth": [inLength({ initial: bump, growth: "0.1*x" }, 4), (x) => logistic(x * Math.exp(-0.4))],
    // The constant kernel keeps an exponential distribution exponential, and so does breakage at the rate x.
    aggregation: [inVolume({ initial: EXPONENTIAL, aggregation: 1 }, 1), (x) => (-2 / 3) * Math.exp((-2 / 3) * x)],
    breakage: [inVolume({ initial: EXPONENTIAL, breakage: { rate: "x" } }, 1), (x) => -2 * Math.exp(-2 * x)],
    "growth split from aggregation": [
      inVolume({ initial: EXPONENTIAL, growth: "0.2*x", aggregation: 1 }, 1),
      (x) => (-2 / 3) * Math.exp((-2 / 3) * x * Math.exp(-0.2)),
    ],
  };

  function orderOf(name, spacing, limiter) {
    const [problem, numberBelow] = cases[name];
    const grid = spacing === "uniform" ? {} : { from: name.endsWith("growth") ? 0.5 : 1e-7, spacing };
    const tolerance = name.includes("split") ? 1e-5 : 1e-6;
    const [coarse, fine] = (name.endsWith("growth") ? [400, 1600] : [200, 800]).map((cells) => {
      const { distribution } = run(problem, { ...grid, to: 40, cells }, { limiter, tolerance });
      return l1Error(distribution, numberBelow);
    });
    return Math.log(coarse / fine) / Math.log(4);
  }

  for (const spacing of ["uniform", "geometric"]) {
    test.each(Object.keys(cases))(`is two for %s on a ${spacing} grid`, (name) => {
      const order = orderOf(name, spacing, "van-leer");
      expect(order).toBeGreaterThan(1.8);
    });
  }

  test.each([
    ["upwind", 0.8, 1.2],
    ["minmod", 1.6, 2.3],
    ["superbee", 1.6, 2.3],
    ["mc", 1.8, 2.5],
  ])("with the limiter %s lies between %d and %d", (limiter, least, most) => {
    const order = orderOf("size-dependent growth", "uniform", limiter);
    expect(order).toBeGreaterThan(least);
    expect(order).toBeLessThan(most);
  });
});

test("below Courant number 1, a sweep is the flux-limited van Leer scheme", () => {
  const problem = inLength({ initial: { normal: { mean: 20, sd: 2 } }, growth: 1 }, 0.3);
  const { initialDistribution, distribution } = run(problem, { to: 40, cells: 40 });
  const f = initialDistribution.count;
  const flux = (i) => {
    const ratio = (f[i] - f[i - 1]) / (f[i + 1] - f[i]);
    const limiter = (ratio + Math.abs(ratio)) / (1 + Math.abs(ratio));
    return 0.3 * (f[i] + ((1 - 0.3) / 2) * limiter * (f[i + 1] - f[i]));
  };
  for (let i = 10; i < 19; i++) expectClose(distribution.count[i], f[i] - flux(i) + flux(i - 1), 1e-12);
});

test.each([
  ["gunawan-example-1", { to: 20, cells: 20000 }],
  ["growth-aggregation-strong", { to: 60, cells: 3000 }],
])("the reference case %s is met", (name, grid) => {
  const { expected, tolerance } = growthAggregation[name];
  const { final, distribution, warnings } = run(referenceProblems[name], grid);
  const width = grid.to / grid.cells;
  for (const [k, moment] of expected.moments0to2.entries())
    expectClose(final.moments[k], moment, tolerance.momentsRelative);
  for (const [i, size] of expected.v.entries()) {
    const edge = Math.round(size / width);
    const density = (distribution.count[edge - 1] + distribution.count[edge]) / (2 * width);
    const below = distribution.count.subarray(0, edge).reduce((sum, count) => sum + count);
    expectClose(density, expected.density[i], tolerance.densityRelative);
    expectClose(below, expected.numberBelow[i], 0, tolerance.numberBelowAbsoluteOverM0 * final.moments[0]);
  }
  expect(warnings).toEqual([]);
});

test.each([
  "kariwala-1",
  "kariwala-2",
  "qamar-2-constant",
  "qamar-2-sum",
  "qamar-2-product",
  "qamar-3",
  "qamar-4",
  "grosch-fines-batch",
])("with no options, the moments of %s are right to 1e-3", (name) => {
  const { history, warnings } = run(referenceProblems[name]);
  for (const [row, exact] of moments[name].expected.exact.entries()) {
    for (let k = 0; k < 4; k++) expectClose(history.moments[k][row], exact[k], 1e-3);
  }
  expect(warnings).toEqual([]);
});

test.each([1e-3, 1e-5])("outputs within steps meet the tolerance %d", (tolerance) => {
  const problem = inVolume({ initial: { normal: { mean: 1, sd: 0.15 } }, growth: 1, aggregation: 1 }, 2);
  const { history, cost } = run(problem, { to: 40, cells: tolerance < 1e-4 ? 4000 : 800 }, { tolerance });
  if (tolerance === 1e-3) expect(cost.steps).toBeLessThan(50);
  for (const [row, t] of history.t.entries()) {
    expectClose(history.moments[0][row], 1 / (1 + t / 2), tolerance);
    expectClose(history.moments[1][row], 1 + 2 * Math.log(1 + t / 2), tolerance);
  }
});
