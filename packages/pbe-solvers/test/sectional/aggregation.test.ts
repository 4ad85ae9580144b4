import { describe, expect, test } from "vitest";
import { prepare } from "../../src/problem/prepare";
import { Instant } from "../../src/run/instant";
import { AggregationSum } from "../../src/sectional/aggregation/aggregation";
import { DirectSum } from "../../src/sectional/aggregation/direct-sum";
import { Grid, geometricEdges, uniformEdges } from "../../src/sectional/grid";
import { expectClose, seededRandom } from "../finite-volume/support";
import { directSumAndTwin } from "./pair-sum-twin";

const rough = (x, y) => 1 + Math.abs(x - y) * (x + y) ** 0.3;

/** The fixed-pivot rule, one ordered pair at a time. The last entry is the mass lost. */
function pairByPair({ cells, pivots, pivotSizes }, kernel, counts) {
  const rates = new Float64Array(cells + 1);
  for (let j = 0; j < cells; j++) {
    for (let i = 0, k = 0; i < cells; i++) {
      const events = (kernel(pivotSizes[i], pivotSizes[j]) * counts[i] * counts[j]) / 2;
      const mass = pivots[i] + pivots[j];
      rates[i] -= events;
      rates[j] -= events;
      while (k < cells && pivots[k + 1] <= mass) k++;
      if (k === cells) {
        rates[cells] += events * mass;
        continue;
      }
      const raised = (mass - pivots[k]) / (pivots[k + 1] - pivots[k]);
      rates[k] += events * (1 - raised);
      rates[k + 1] += events * raised * (k + 1 === cells ? pivots[cells] : 1);
    }
  }
  return rates;
}

function expectRates(grid, { births, lossRates, lostMass }, kernel, counts, relative) {
  const expected = pairByPair(grid, kernel, counts);
  const gross = counts.reduce((sum, count, i) => sum + count * lossRates[i], 0);
  const error = counts.reduce((sum, count, i) => sum + Math.abs(births[i] - lossRates[i] * count - expected[i]), 0);
  expect(error).toBeLessThan(relative * gross);
  expectClose(lostMass, expected[grid.cells], relative, relative * gross);
  expect(births.every((birth) => birth >= 0)).toBe(true);
  const leaving = grid.mass(counts.map((count, i) => count * lossRates[i]));
  expectClose(grid.mass(births.subarray(0, grid.cells)) + lostMass, leaving, 1e-13);
}

function randomCounts(grid, seed) {
  const random = seededRandom(seed);
  return grid.centres.map((x) => (random() < 0.1 ? 0 : random() * Math.exp((-5 * x) / grid.to)));
}

function sumFor(aggregation, grid) {
  const { model } = prepare({ coordinate: "volume", aggregation, time: { end: 1 } });
  return { sum: new AggregationSum(model.aggregation, grid), now: new Instant(model) };
}

describe("the direct sum", () => {
  const grids = {
    "uniform volumes": new Grid(uniformEdges(0, 10, 101), 1),
    "uniform volumes from above zero": new Grid(uniformEdges(0.73, 10, 90), 1),
    "uniform volumes that every product leaves": new Grid(uniformEdges(6, 10, 9), 1),
    "uniform lengths": new Grid(uniformEdges(0, 10, 97), 3),
    "fine geometric volumes": new Grid(geometricEdges(0.01, 10, 150, true), 1),
    "coarse geometric lengths": new Grid(geometricEdges(1e-3, 10, 12, false), 3),
  };

  test.each(Object.keys(grids))("follows the fixed-pivot rule on %s, also past its memory", (name) => {
    const grid = grids[name];
    for (const sum of [new DirectSum(grid), new DirectSum(grid, 300)]) {
      for (const seed of [1, 2]) {
        const counts = randomCounts(grid, seed);
        sum.evaluate(rough, false, counts, grid.cells);
        expectRates(grid, sum, rough, counts, 1e-12);
      }
    }
  });

  test.each(["uniform", "geometric"])("agrees with its TypeScript twin on a %s grid", (spacing) => {
    const { sum, twin, counts } = directSumAndTwin(spacing, 203, rough);
    sum.evaluate(rough, false, counts, counts.length);
    twin.evaluate(counts);
    for (let i = 0; i < counts.length; i++) {
      expectClose(sum.births[i], twin.births[i], 1e-12);
      expectClose(sum.lossRates[i], twin.lossRates[i], 1e-12);
    }
    expectClose(sum.lostMass, twin.lostMass, 1e-12);
  });
});

describe("on a fine uniform grid of volumes", () => {
  const grid = new Grid(uniformEdges(0.013, 10, 1100), 1);
  const counts = randomCounts(grid, 3);
  const kernels = [
    ["constant", true, () => 2],
    ["sum", true, (x, y) => x + y],
    ["product", true, (x, y) => x * y],
    ["Brownian", true, (x, y) => 2 + Math.cbrt(x / y) + Math.cbrt(y / x)],
    ["shear", true, (x, y) => (Math.cbrt(x) + Math.cbrt(y)) ** 3],
    ["zero-diagonal", true, (x, y) => (x - y) ** 2],
    ["free-molecular", true, (x, y) => Math.sqrt(1 / x + 1 / y) * (Math.cbrt(x) + Math.cbrt(y)) ** 2],
    ["cut-off", false, (x, y) => (x + y < 7 ? 1 : 0)],
    ["banded", false, (x, y) => 1 + (Math.abs(x - y - 3) < 0.005 || Math.abs(y - x - 3) < 0.005 ? 1 : 0)],
    ["spotted", false, (x, y) => 1 + (Math.hypot(Math.max(x, y) - 6.52, Math.min(x, y) - 4.2) < 0.02 ? 1 : 0)],
    ["kinked", false, rough],
  ];

  test.each(kernels)("a %s kernel is summed rightly (by FFT: %s)", (_, byFft, kernel) => {
    const { sum, now } = sumFor(kernel, grid);
    sum.evaluate(now, counts, grid.cells);
    expect(sum.byFft).toBe(byFft);
    expectRates(grid, sum.rates, kernel, counts, 1e-9);
  });

  test("the FFT leaves empty the cells that no product reaches", () => {
    const { sum, now } = sumFor("x + y", grid);
    const narrow = counts.map((count, i) => (i >= 100 && i < 120 ? count : 0));
    sum.evaluate(now, narrow, 120);
    expect(sum.rates.births.every((birth, i) => birth === 0 || (i > 200 && i < 242))).toBe(true);
    expectRates(grid, sum.rates, (x, y) => x + y, narrow, 1e-12);
  });
});

describe.each([
  ["uniform", new Grid(uniformEdges(0, 10, 300), 1)],
  ["geometric", new Grid(geometricEdges(0.01, 10, 60, true), 1)],
])("a kernel that changes in time, on a %s grid", (_, grid) => {
  test.each([
    ["t*(x + y)/2", (t) => (x, y) => (t * (x + y)) / 2],
    ["t + x*y", (t) => (x, y) => t + x * y],
    ["if(x + y < 5 + t, 1, 0)", (t) => (x, y) => Number(x + y < 5 + t)],
    [(x, y, now) => (x + y > 12 ? now.t : 1), (t) => (x, y) => (x + y > 12 ? t : 1)],
  ])("is followed: %s", (law, kernelAt) => {
    const { sum, now } = sumFor(law, grid);
    for (const [i, t] of [0, 1.01, 0, 3.01, 0.51].entries()) {
      // More cells fill as time goes on.
      const used = Math.round((grid.cells * (i + 6)) / 10);
      const counts = randomCounts(grid, i).fill(0, used);
      now.earliest = t;
      sum.evaluate(now, counts, used);
      if (t > 0) expectRates(grid, sum.rates, kernelAt(t), counts, 1e-10);
    }
  });
});
