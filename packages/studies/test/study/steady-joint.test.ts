import { expect, test } from "vitest";
import { renderReport, runStudy } from "../../src";
import { expectClose, failure } from "./support";

const needles = {
  ostwald: 1,
  study: "population-balance",
  coordinate: ["L1", "L2"],
  mass: "L1^2*L2",
  growth: ["1 um/min", "4 um/min"],
  nucleation: "1e6 /m3/s",
  removal: "1 1/h",
  time: "steady",
};

test("a steady state in two lengths has the names and units of a run in time", async () => {
  const result = await runStudy(needles);
  const { summary, units } = result;
  expectClose(summary.m00, 3.6e9, 1e-9);
  expectClose(summary.m11, 2 * 3.6e9 * 60e-6 * 240e-6, 1e-9);
  expectClose(summary.L2Mean, 240e-6, 1e-9);
  expectClose(summary.correlation, 1, 1e-8);
  expectClose(summary.eigenvalueReal, -1 / 3600, 1e-6);
  expect(summary).toMatchObject({ stability: "stable", method: "closed-moments", ledgerOf: "L1^2 * L2" });
  expect(units.summary).toMatchObject({ m11: "m2/m3", L1Sd: "m", eigenvalueReal: "1/s" });
  expect(renderReport(result)).toContain("L2Mean");
});

test("a continuation in two lengths finds the Hopf point of one", async () => {
  const result = await runStudy({
    ...needles,
    parameters: { order: 10 },
    define: { G: "18/(3*m20 + 2*m11)" },
    initial: { monodisperse: { size: [1, 3] } },
    growth: ["G", "3*G"],
    nucleation: "G^order",
    removal: 1,
    continuation: { parameter: "order", from: 5, to: 30, points: 6 },
  });
  expectClose(result.summary.hopf, 21, 1e-5);
  expectClose(result.tables.bifurcations.m01[0], 3, 1e-8);
  expect(Object.keys(result.tables.branch)).toEqual(expect.arrayContaining(["order", "m00", "m03", "L1Mean"]));
  expect(renderReport(result)).toContain("Mean L2");
});

test("where the moments do not close, auto names cqmom, which then runs", async () => {
  const open = { ...needles, parameters: { cut: "60 um", tau: "1 h" }, removal: "(1 + L1/cut)/tau" };
  expect(await failure(runStudy(open))).toMatchObject({
    code: "not-closed",
    message: expect.stringContaining("cqmom"),
  });
  const { summary } = await runStudy({ ...open, method: "cqmom" });
  // The Mills ratio at 1.
  expectClose(summary.m00, 3.6e9 * 0.6556795424, 3e-3);
  expect(summary).toMatchObject({ errorEstimate: null, stability: "stable" });
});
