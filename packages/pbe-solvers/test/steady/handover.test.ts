import { expect, test } from "vitest";
import { continueSteady, solveSteady } from "../../src";

const tank = { coordinate: "length", growth: 1, nucleation: { rate: 1 }, removal: 1 };

test("a vessel without growth takes a parcel with a step, and stays on few cells", () => {
  // Of exp(-x), the particles above 1 are handed on: m0 = 1/e and m1 = 2/e.
  const { outflow: parcel } = solveSteady({ ...tank, outflow: "if(x > 1, 1, 0)" });
  const { moments, cost } = solveSteady({ coordinate: "length", removal: 2, feed: { rate: 2, parcel } });
  expect(moments[0]).toBeCloseTo(1 / Math.E, 6);
  expect(moments[1]).toBeCloseTo(2 / Math.E, 6);
  expect(cost.cells).toBeLessThan(100);
});

test("the estimate covers an outflow that is narrower than the cells", () => {
  const { outflow, errorEstimate } = solveSteady({ ...tank, outflow: "exp(-(x - 1.3)^2/0.001)" });
  const exact = Math.sqrt(0.001 * Math.PI) * Math.exp(0.00025 - 1.3);
  expect(Math.abs(outflow.moments[0] / exact - 1)).toBeLessThan(errorEstimate);
});

test("a parcel or an outflow that cannot be used is refused", () => {
  const parcel = { moments: Float64Array.of(1, 1, 2, 6) };
  expect(() => solveSteady({ ...tank, feed: { rate: 1, parcel } })).toThrow(/^feed.parcel: /);
  expect(() => solveSteady({ ...tank, feed: { rate: 1, parcel, distribution: [] } })).toThrow(/only one of/);
  expect(() => solveSteady({ ...tank, outflow: "t" })).toThrow(/^outflow: .*time/);
  expect(() => continueSteady(() => ({ ...tank, outflow: 1 }), { from: 0, to: 1 })).toThrow(/^outflow: /);
});
