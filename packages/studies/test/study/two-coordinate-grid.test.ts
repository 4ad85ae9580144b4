import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { renderReport, runStudy } from "../../src";
import { balance, expectClose, failure } from "./support";

const outside = new URL("../../../../../shared/studies/two-lengths.yaml", import.meta.url);
if (!existsSync(outside)) console.warn("Skipping the study of two lengths: ../shared/studies is absent.");

const sum = (values) => values.reduce((total, value) => total + value, 0);
const needles = (keys) =>
  balance({
    coordinate: ["L1", "L2"],
    initial: { normal: { number: "1e9 /m3", mean: ["20 um", "60 um"], sd: ["3 um", "9 um"] } },
    growth: ["1 um/min", "3 um/min"],
    time: { end: "10 min" },
    ...keys,
  });

test("a grid in units gives tables of a bounded size that hold every particle, and a map", async () => {
  const grid = [
    { to: "0.06 mm", cells: 200 },
    { to: "170 um", cells: 300 },
  ];
  const result = await needles({ dispersion: ["0.1 um2/min", 0], method: { name: "finite-volume", grid } });
  const { summary, tables, units, warnings } = result;
  expectClose(summary.L2Mean, 90e-6, 1e-4);
  expectClose(summary.L1Sd, Math.sqrt(11) * 1e-6, 5e-3);
  expect(tables.distribution.count.length).toBeLessThanOrEqual(10_000);
  for (const table of ["distribution", "L1Distribution", "L2Distribution"]) {
    expectClose(sum(tables[table].count), summary.m00, 1e-9);
  }
  const { L2Lower, L2Upper, count } = tables.distribution;
  expectClose(sum(count.map((each, i) => (each * (L2Lower[i] + L2Upper[i])) / 2)), summary.m01, 1e-4);
  expect(units.distribution).toMatchObject({ L1Lower: "m", count: "1/m3" });
  expect(warnings).toEqual([]);
  const report = renderReport(result);
  expect(report).toMatch(/number density over its peak.*?L2 \(µm\).*?class="shade/);
  expect(report.length).toBeLessThan(200_000);
});

test("a grid's ends must have the dimension of their coordinate, and distribution: false leaves the tables out", async () => {
  const error = await failure(needles({ method: { name: "finite-volume", grid: [{}, { to: "1 kg" }] } }));
  expect(error.message).toMatch(/method.grid\[1\].to/);
  const { tables } = await needles({ method: { name: "finite-volume", grid: { cells: 40 } }, distribution: false });
  expect(Object.keys(tables)).toEqual(["history", "ledger"]);
});

test.skipIf(!existsSync(outside))("the study of two lengths meets gunawan-kdp-loaded", async () => {
  const { summary, warnings } = await runStudy(readFileSync(outside));
  const moments = { m00: 236735.6885, m10: 4651466.276, m01: 7585059.829, m11: 186863758.7, m02: 304624305.2 };
  for (const [name, value] of Object.entries(moments)) expectClose(summary[name], value, 1e-3);
  expectClose(0.307 - summary.c, 0.0052825, 1e-3);
  expect(warnings).toEqual([]);
});
