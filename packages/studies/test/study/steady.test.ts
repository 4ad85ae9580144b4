import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { compareStudy, EXAMPLES, runStudy } from "../../src";
import { balance, expectClose, failure } from "./support";

const [HOPF, PERIOD] = [2.7940295, 4.7676754];
const steady = { parameters: { B: 1 }, growth: 1, nucleation: "B", removal: 1, time: "steady" };

const outside = new URL("../../../../../shared/studies/continuous-stability.yaml", import.meta.url);
if (!existsSync(outside)) console.warn("Skipping the study of stability: ../shared/studies is absent.");

test.skipIf(!existsSync(outside))("a population balance with fines removal has its Hopf point", async () => {
  const { summary, tables } = await runStudy(readFileSync(outside));
  expectClose(summary.hopf, HOPF, 1e-5);
  expectClose(summary.period, PERIOD, 1e-5);
  expectClose(summary.c, 1.220122711, 1e-6);
  const names = ["F", "m0", "m1", "m2", "m3", "eigenvalueReal", "eigenvalueImaginary"];
  expect(Object.keys(tables.branch)).toEqual(expect.arrayContaining(names));
  expect(tables.branch.F.slice(0, 4)).toEqual([0, 0.1, 0.2, 0.3]);
});

test("the bundled crystallizer has the same one, in SI", async () => {
  const { text } = EXAMPLES.find(({ name }) => name === "oscillating-crystallizer");
  const { summary, units } = await runStudy(text.replace("to: 5 m3/h", "to: 5 m3/h, points: 6"));
  expectClose(summary.hopf * 3600, HOPF, 1e-4);
  expectClose(summary.period / 3600, PERIOD, 1e-4);
  expect(units.summary).toMatchObject({ hopf: "m3/s", period: "s", eigenvalueReal: "1/s", c: "kg/m3" });
});

test("a branch that stays stable has no Hopf point", async () => {
  const { summary } = await balance({ ...steady, continuation: { parameter: "B", from: 1, to: 2, points: 3 } });
  expect(summary).toMatchObject({ hopf: null, period: null, stability: "stable", m3: expect.closeTo(6, 8) });
});

test("a continuation that stalls fails, with the points found", async () => {
  const continuation = { parameter: "B", from: 1, to: 2, points: 5 };
  const { code, path, partial } = await failure(balance({ ...steady, growth: "sqrt(1.6 - B) + 1", continuation }));
  expect([code, path]).toEqual(["stalled", ["continuation"]]);
  expect(partial.tables.branch.B).toEqual(expect.arrayContaining([1, 1.25, 1.5]));
  expect(partial.summary.status).toBe("failed");
});

test.each([
  ["time", /steady/, { time: "stedy" }],
  ["time", /continuation needs/, { time: { end: 1 }, continuation: { parameter: "B", from: 0, to: 1 } }],
  ["continuation.parameter", /Did you mean "B"/, { continuation: { parameter: "b", from: 0, to: 1 } }],
  ["continuation.to", /other than 1/, { continuation: { parameter: "B", from: 1, to: 1 } }],
  [
    "continuation.to",
    /wrong dimension/,
    { parameters: { B: "1 /s" }, continuation: { parameter: "B", from: 1, to: "2 kg" } },
  ],
  ["states.period", /already has a meaning/, { states: { period: { initial: 1 } } }],
  ["nucleation", /depends on time/, { nucleation: "1 + t" }],
])("a fault in %s is named", async (field, message, change) => {
  const error = await failure(balance({ ...steady, ...change }));
  expect([error.path.join("."), error.message]).toEqual([field, expect.stringMatching(message)]);
});

test("methods are not compared on a steady state", async () => {
  const study = { ostwald: 1, study: "population-balance", coordinate: "length", ...steady };
  expect((await failure(compareStudy(study))).message).toMatch(/verify: true/);
});

test("the bundled cascade at rest has the tables of a run in time, and a closed ledger", async () => {
  const { text } = EXAMPLES.find(({ name }) => name === "cascade");
  const { summary, tables, units } = await runStudy(text.replace(/^time: .*/m, "time: steady"));
  const run = await runStudy(text.replace(/^time: .*/m, "time: { end: 15 h, outputs: [15 h] }\nmethod: qmom"));
  expect(tables.stages.name).toEqual(run.tables.stages.name);
  expect(units.stages).toMatchObject(run.units.stages);
  for (const name of Object.keys(run.units.stages)) {
    for (const i of [0, 1, 2]) expectClose(tables.stages[name][i], run.tables.stages[name][i], 1e-3);
  }
  expectClose(summary.productD43, run.summary.productD43, 1e-3);
  const { withdrawnDissolved, withdrawnCrystals } = tables.stageLedger;
  expectClose(withdrawnDissolved[2] + withdrawnCrystals[2], (0.02 * 110) / 3600, 1e-8);
  expect(new Set(tables.stageDistributions.stage).size).toBe(3);
  expect(summary.stability).toBe("stable");
});
