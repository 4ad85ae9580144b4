import { describe, expect, test } from "vitest";
import { finiteVolume, solve } from "../../src";
import { codesOf, EXPONENTIAL, expectClose, inLength, inVolume, l1Error, run } from "./support";

describe.each([
  ["lax-wendroff", (_upwind, downwind) => downwind],
  ["beam-warming", (upwind) => upwind],
  ["fromm", (upwind, downwind) => (upwind + downwind) / 2],
])("%s", (limiter, slope) => {
  test.each([1, -1])("is the textbook scheme at the growth rate %d", (way) => {
    const problem = inLength({ initial: { normal: { mean: 20, sd: 2 } }, growth: way }, 0.3);
    const { initialDistribution, distribution } = solve(
      problem,
      finiteVolume({ limiter, grid: { to: 40, cells: 40 } }),
    );
    const f = initialDistribution.count;
    const leaving = (i) => 0.3 * (f[i] + ((1 - 0.3) / 2) * slope(f[i] - f[i - way], f[i + way] - f[i]));
    for (let i = 12; i < 28; i++) expectClose(distribution.count[i], f[i] - leaving(i) + leaving(i - way), 1e-11);
  });

  test("is of second order", () => {
    const problem = inLength({ initial: { density: "0.5/(1 + (exp(x - 10) - exp(10 - x))^2/4)" }, growth: "0.1*x" }, 4);
    const [coarse, fine] = [400, 1600].map((cells) => {
      const { distribution } = solve(problem, finiteVolume({ limiter, grid: { to: 40, cells } }), { tolerance: 1e-6 });
      return l1Error(distribution, (x) => 1 / (1 + Math.exp(-2 * (x * Math.exp(-0.4) - 10))));
    });
    expect(Math.log(coarse / fine) / Math.log(4)).toBeGreaterThan(1.8);
  });

  test.each([0, 1e-3])("says that a sharp pulse turns it negative, with the kernel %d", (aggregation) => {
    const problem = inLength({ initial: { density: "if(abs(x - 15) < 5, 1, 0)" }, growth: "0.05*x", aggregation }, 10);
    const solution = solve(problem, finiteVolume({ limiter, grid: { to: 100, cells: 100 } }));
    expect(Math.min(...solution.distribution.count)).toBeLessThan(0);
    expect(codesOf(solution)).toEqual(["negative-counts"]);
    expect(solution.balanceError).toBeLessThan(1e-12);
  });
});

test.each([
  ["godunov", 0.8, 1.2],
  ["strang", 1.8, 2.3],
])("%s splitting has an order between %d and %d", (splitting, least, most) => {
  const problem = inVolume({ initial: EXPONENTIAL, growth: 1, aggregation: 1 }, 2, { outputs: [2] });
  const [coarse, fine] = [2400, 9600].map((cells) => {
    const { final } = solve(problem, finiteVolume({ splitting, grid: { to: 60, cells } }));
    return Math.abs(final.moments[1] - 1 - 2 * Math.LN2);
  });
  const order = Math.log(coarse / fine) / Math.log(4);
  expect(order).toBeGreaterThan(least);
  expect(order).toBeLessThan(most);
});

test("nuclei born inside a cell are placed to second order", () => {
  const problem = inLength({ growth: 1, nucleation: { rate: "t^2", size: 1.013 } }, 3);
  for (const cells of [100, 200, 400, 800]) {
    const { final } = run(problem, { from: 0.1, to: 12, cells, spacing: "geometric" }, { tolerance: 1e-6 });
    expectClose(final.moments[1], 9 * 1.013 + 81 / 12, 7 / cells ** 2);
  }
});

test.each([12, 24, 40])("%d cells over a very wide range are called coarse, and the growth not unbounded", (cells) => {
  expect(codesOf(run(inVolume({ initial: EXPONENTIAL, aggregation: "x + y" }, 6), { cells }))).toContain("coarse-grid");
});
