import { expect, test } from "vitest";
import { EXAMPLES, runStudy } from "../../src";
import { expectClose, failure } from "./support";

const scaled = { ostwald: 1, study: "precipitator", residenceTime: 1, nucleationRate: 1, growthRate: 1, kernel: 100 };

test("the bundled precipitator has the paper's phi and a magma density of 104.4 kg/m3", async () => {
  const { summary, units, tables } = await runStudy(EXAMPLES.find(({ name }) => name === "precipitator").text);
  expectClose(summary.phi, 78.81, 1e-5);
  expectClose((Math.PI / 6) * 1923 * summary.m3, 104.4336, 1e-4);
  const counted = tables.distribution.count.reduce((sum, count) => sum + count);
  expectClose(counted, summary.m0, 1e-7);
  expect(units.oversize).toEqual({ size: "m", oversize: "1/m3", fraction: "1", density: "1/m4" });
});

test("the oversize table has the sizes asked for", async () => {
  const { tables } = await runStudy({ ...scaled, sizes: [0.86410299, 10.939103] });
  expectClose(tables.oversize.fraction[0], 0.1, 1e-6);
  expectClose(tables.oversize.fraction[1], 1e-5, 1e-6);
});

test("the Padé fits leave unknown what they do not give", async () => {
  const { summary } = await runStudy({ ...scaled, method: "pade" });
  expectClose(summary.m3, 0.19550134, 2.5e-4);
  expect([summary.m4, summary.d43, summary.d50]).toEqual([null, null, null]);
});

test.each([
  ["method", { method: "pade", kernel: 1 }],
  ["sizes", { method: "pade", sizes: [20] }],
  ["method.terms", { method: { name: "weighted-residuals", terms: 1 } }],
  ["growthRate", { growthRate: "1 um" }],
])("a fault names %s", async (field, change) => {
  expect((await failure(runStudy({ ...scaled, ...change }))).path.join(".")).toBe(field);
});
