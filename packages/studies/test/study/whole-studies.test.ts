import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { EXAMPLES, runStudy } from "../../src";
import { crystallizerModel } from "../../src/kinds/crystallizer/model";
import { populationBalanceModel } from "../../src/kinds/population-balance/model";
import { expectClose, failure, withFiles } from "./support";

const MOMENTS = ["m0", "m1", "m2", "m3", "m4", "m5"];

// The other kinds have no mass ledger. Their own tests and the browser's run their examples.
const WITH_LEDGER = /^study: (crystallizer|population-balance|precipitator|fit|msmpr-fit)$/m;
const BALANCED = EXAMPLES.filter(({ text }) => WITH_LEDGER.test(text));

test.each(BALANCED)("the example $name meets its tolerance without a warning", async ({ name, text, files }) => {
  const { summary, warnings, figures, tables } = await runStudy(text, withFiles(files));
  expect(warnings).toEqual([]);
  // In several coordinates, moments that do not close have no estimate.
  if (name === "granulation") expect(summary.errorEstimate).toBeNull();
  else expect(summary.errorEstimate).toBeLessThanOrEqual(1e-3);
  expect(summary.balanceError).toBeLessThan(1e-8);
  expect(figures.length).toBeGreaterThan(2);
  for (const { table } of figures.flatMap(({ series }) => series)) expect(tables).toHaveProperty(table);
});

test.each([crystallizerModel, populationBalanceModel])("each key of a schema is described", ({ schema }) => {
  const { properties } = z.toJSONSchema(schema, { io: "input" });
  expect(Object.keys(properties).filter((key) => !properties[key].description)).toEqual([]);
});

describe("a crystallizer", () => {
  const study = {
    ostwald: 1,
    study: "crystallizer",
    parameters: { G: "1 um/min" },
    vessel: { solvent: "2 kg" },
    crystal: { density: "1.25 g/mL", shapeFactor: 0.8 },
    solute: { measure: "mass-fraction", initial: "20 %", solubility: "0.1 + 1e-3*TC" },
    temperature: "20 degC",
    seeds: { mass: "2 g", shape: { monodisperse: { size: "100 um" } } },
    kinetics: { growth: { powerLaw: { k: "G", order: 0 } } },
    time: { end: "100 min" },
  };

  test("whose seeds double in size has eight times their mass, taken from the solution", async () => {
    const { summary, units, tables } = await runStudy(study);
    expectClose(summary.crystalMass, 0.016, 1e-3);
    expectClose(summary.m0, 1e6, 1e-6);
    expectClose(summary.c, 0.486 / 2.486, 1e-4);
    expectClose(tables.ledger.dissolved.at(-1), 0.486, 1e-4);
    expect(units.summary).toMatchObject({ m0: "1/kg", m3: "m3/kg", c: "kg/kg", crystalMass: "kg" });
    expect(tables.history.T[0]).toBe(293.15);
  });

  test("is solved again with other parameters from the same data", () => {
    const data = crystallizerModel.schema.parse({ ...study, distribution: false });
    for (const G of [1e-8, 2e-8]) {
      const { final } = crystallizerModel.solve(crystallizerModel.build(data, { classes: new Map() }, { G }), {});
      expectClose(final.moments[1] / final.moments[0], 1e-4 + 6000 * G, 1e-6);
    }
  });

  test.each([
    ["temperature", "must carry its unit", { temperature: 20 }],
    [
      "temperature[1][1]",
      "must carry its unit",
      {
        temperature: [
          [0, "20 degC"],
          ["1 h", 5],
        ],
      },
    ],
    ["crystal.density", "got 0", { crystal: { density: 0, shapeFactor: 1 } }],
    ["solute.initial", "wrong dimension", { solute: { ...study.solute, initial: "20 g/L" } }],
    ["kinetics.nucleation", "1/kg/s", { kinetics: { nucleation: "1e9 /m3/s" } }],
    ["kinetics.growth.powerLaw.ordr", '"order"', { kinetics: { growth: { powerLaw: { k: 1, ordr: 1 } } } }],
    ["parameters.S", "already has a meaning", { parameters: { S: 1 } }],
    ["seeds.mass", "missing", { seeds: { shape: { file: "a.csv" } } }],
  ])("%s: %s", async (field, words, change) => {
    const files = withFiles({ "a.csv": "lower (um),upper (um),volume (%)\n10,20,50\n20,40,50\n" });
    const { message } = await failure(runStudy({ ...study, ...change }, files));
    expect(message.split(": ")[0]).toBe(field);
    expect(message).toContain(words);
  });
});

const outside = new URL("../../../../../shared/studies/", import.meta.url);
if (!existsSync(outside)) console.warn("Skipping the studies on measured data: ../shared/studies is absent.");

describe.skipIf(!existsSync(outside))("studies kept outside the repository", () => {
  const readFile = (path) => readFileSync(new URL(path, outside));

  test("a cooling batch on a Mastersizer export", async () => {
    const { summary, tables } = await runStudy(readFile("cooling-batch.yaml"), { readFile });
    for (const name of ["c", ...MOMENTS, "d10", "d50", "d90", "d32", "d43"]) expect(summary[name]).toBeGreaterThan(0);
    expect(summary.errorEstimate).toBeLessThanOrEqual(1e-3);
    expect(summary.balanceError).toBeLessThan(1e-8);
    expectClose(summary.crystalMass, 0.02 + 0.06 * (19.6 - summary.c), 1e-8);
    expect(Object.keys(tables.history)).toEqual(expect.arrayContaining(["t", "T", "c", "S", ...MOMENTS]));
    expect(Object.keys(tables.distribution)).toEqual(["lower", "upper", "count", "volumeFraction"]);
  });

  test("an aerosol follows the number and volume of a constant kernel", async () => {
    const { summary, tables } = await runStudy(readFile("aerosol.yaml"));
    expect(summary.method).toBe("finite-volume");
    expect(tables.distribution.count).toHaveLength(20000);
    expectClose(summary.m0, 100 / 1.5, 1e-3);
    expectClose(summary.m1, 100 + 2 * Math.log(1.5), 1e-4);
  });
});
