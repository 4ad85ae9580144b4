import { describe, expect, test } from "vitest";
import { cellAverage, fixedPivot, solve } from "../../src";
import { EXPONENTIAL, errorOf, expectClose, inLength, inVolume, l1Error, runWith } from "./support";

const logistic = (x) => 1 / (1 + Math.exp(-2 * (x - 10)));
const bump = { density: "0.5/(1 + (exp(x - 10) - exp(10 - x))^2/4)" };
const cases = {
  growth: [inLength({ initial: bump, growth: "0.1*x" }, 4), (x) => logistic(x * Math.exp(-0.4)), 0.5],
  aggregation: [inVolume({ initial: EXPONENTIAL, aggregation: 1 }, 1), (x) => (-2 / 3) * Math.exp((-2 / 3) * x), 1e-6],
  breakage: [inVolume({ initial: EXPONENTIAL, breakage: { rate: "x" } }, 1), (x) => -2 * Math.exp(-2 * x), 1e-6],
};

describe.each([
  ["fixedPivot", fixedPivot],
  ["cellAverage", cellAverage],
])("%s", (_name, method) => {
  for (const spacing of ["uniform", "geometric"]) {
    test.each(Object.keys(cases))(`is of second order for %s on a ${spacing} grid`, (name) => {
      const [problem, numberBelow, from] = cases[name];
      const [coarse, fine] = [150, 600].map((cells) => {
        const grid = { from: spacing === "uniform" ? 0 : from, to: 40, cells, spacing };
        return l1Error(runWith(method({ grid }), problem, { tolerance: 1e-5 }).distribution, numberBelow);
      });
      const order = Math.log(coarse / fine) / Math.log(4);
      expect(order).toBeGreaterThan(1.8);
    });
  }

  test("keeps number and mass on edges of any spacing", () => {
    const edges = [0, 0.01, 0.5, 0.55, 1, 3, 3.01, 7, 20, 21, 100, 1000, 1e4, 1e5];
    const problem = inVolume({ initial: EXPONENTIAL, aggregation: 1 }, 2);
    const { final, distribution } = runWith(method({ grid: { edges } }), problem, { tolerance: 1e-8 });
    expect([...distribution.lower, distribution.upper.at(-1)]).toEqual(edges);
    expectClose(final.moments[0], 0.5, 1e-8);
    expectClose(final.moments[1], 1, 1e-8);
  });

  test("holds aggregation and breakage in their known balance", () => {
    const problem = inVolume({ initial: EXPONENTIAL, aggregation: 1, breakage: { rate: "x/2" } }, 3);
    const { final } = runWith(method(), problem);
    for (const [k, moment] of [1, 1, 2].entries()) expectClose(final.moments[k], moment, 2e-3);
  });

  test.each([
    [{ edges: [0, 1] }, "method.grid.edges"],
    [{ edges: "0 1 2" }, "method.grid.edges"],
    [{ edges: [0, 2, 1] }, "method.grid.edges.2"],
    [{ edges: [0, Number.NaN, 1] }, "method.grid.edges.1"],
    [{ edges: [0, 1, 2], cells: 2 }, "method.grid.cells"],
    [{ cells: 5000 }, "method.grid.cells"],
    [null, "method.grid"],
  ])("refuses the grid %j", (grid, path) => {
    expect(errorOf(() => method({ grid })).path.join(".")).toBe(path);
  });
});

test("on a coarse grid, cell averages overstate m2 far less than fixed pivots", () => {
  const problem = inVolume({ initial: EXPONENTIAL, aggregation: "x + y" }, 1);
  const grid = { from: 1e-5, to: 1e5, cells: 60, spacing: "geometric" };
  const [fixed, averaged] = [fixedPivot, cellAverage].map((method) =>
    Math.abs(solve(problem, method({ grid })).final.moments[2] / (2 * Math.exp(2)) - 1),
  );
  expect(averaged).toBeLessThan(fixed / 4);
});
