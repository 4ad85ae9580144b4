import { expect, test } from "vitest";
import { renderReport, runStudy } from "../../src";
import { expectClose, failure, withFiles } from "./support";

const litre = {
  ostwald: 1,
  study: "crystallizer",
  vessel: { volume: "1 L" },
  crystal: { density: "1 g/mL", shapeFactor: 1 },
  solute: { measure: "kg/m3", initial: "100 g/L", solubility: "10 g/L" },
  seeds: { mass: "1 g", shape: { monodisperse: { size: "100 um" } } },
  feeds: [{ flow: "1 mL/s" }],
  kinetics: {},
  time: { end: "600 s" },
};

test("a semi-batch has its volume and its mass for the vessel, and its moments per volume", async () => {
  const { summary, units, tables, figures } = await runStudy(litre);
  expectClose(summary.volume, 1.6e-3, 1e-12);
  expectClose(summary.m0, 1e9 / 1.6, 1e-12);
  expectClose(summary.crystalMass, 1e-3, 1e-12);
  expectClose(tables.liquidLedger.fed.at(-1), 6e-4, 1e-12);
  expect(units.summary).toMatchObject({ volume: "m3", m0: "1/m3", crystalMass: "kg" });
  expect(figures.map(({ title }) => title)).toContain("Volume ledger");
});

test("a jacket, an antisolvent and a slurry from a file take their units on a basis of solvent", async () => {
  const crystals = { loading: "10 g/kg", shape: { file: "a.csv" } };
  const { summary } = await runStudy(
    {
      ...litre,
      vessel: { solvent: "1 kg" },
      solute: { measure: "kg/kg", initial: 0.1, solubility: "0.01*(1 - antisolvent)" },
      seeds: undefined,
      temperature: "40 degC",
      jacket: { temperature: "20 degC", UA: "4 W/K", heatCapacity: "4 kJ/(kg K)" },
      feeds: [{ flow: "60 g/min", antisolvent: "50 %", temperature: "20 degC", crystals }],
      product: "overflow",
    },
    withFiles({ "a.csv": "lower (um),upper (um),volume (%)\n10,20,50\n20,40,50\n" }),
  );
  const washed = 1 - Math.exp(-0.6);
  expectClose(summary.T - 293.15, 20 * Math.exp(-1.2), 1e-3);
  expectClose(summary.antisolvent, 0.5 * washed, 1e-3);
  expectClose(summary.productCrystalFlow, 1e-5 * washed, 1e-3);
  expectClose(summary.residenceTime, 1000, 1e-12);
});

test("a cascade lists its stages", async () => {
  const stages = [{}, { solute: { initial: "50 g/L" } }];
  const { tables } = await runStudy({ ...litre, stages, distribution: false });
  expect(tables.stages.name).toEqual(["stage 1", "stage 2"]);
  expectClose(tables.stages.c[1], (50 + 60) * Math.exp(-0.6), 1e-3);
  expectClose(tables.stages.crystalMass[1], 1.6e-3 * Math.exp(-0.6), 1e-3);
});

test("a vessel that runs dry fails with the time, and keeps its result up to then", async () => {
  const { message, code, partial } = await failure(runStudy({ ...litre, evaporation: "3 mL/s" }));
  expect(code).toBe("vessel-dry");
  expect(message).toContain("t = 500 s");
  expect(partial.summary.status).toBe("failed");
  expectClose(partial.tables.history.volume[50], 4e-4, 1e-12);
  expect(renderReport(partial)).toContain("runs dry");
});

test("a closed batch may have a parameter named volume", async () => {
  const study = { ...litre, feeds: undefined, parameters: { volume: "1 L" }, vessel: { volume: "volume" } };
  expectClose((await runStudy(study)).summary.m0, 1e9, 1e-12);
});

test.each([
  ["feeds[0].flow", "wrong dimension", { feeds: [{ flow: "1 g/s" }] }],
  ["product", "overflow", { product: "overflw" }],
  ["vessel.capacity", "wrong dimension", { vessel: { volume: "1 L", capacity: "2 kg" } }],
  ["jacket.heatCapacity", "wrong dimension", { jacket: { temperature: "5 degC", UA: 1, heatCapacity: "4 kJ/(kg K)" } }],
  ["stages[1].temperature", "must carry its unit", { stages: [{}, { temperature: 20 }] }],
  ["stages[1].vessel.volume", "positive", { stages: [{}, { vessel: { volume: 0 } }] }],
])("%s: %s", async (field, words, change) => {
  const { message } = await failure(runStudy({ ...litre, ...change }));
  expect(message.split(": ")[0]).toBe(field);
  expect(message).toContain(words);
});
