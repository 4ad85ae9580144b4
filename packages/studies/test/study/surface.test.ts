import { GrowthTable } from "@ostwald/kmc-growth";
import { expect, test } from "vitest";
import { renderReport, runStudy } from "../../src";
import { expectClose, failure, withFiles } from "./support";

const LINEAR = { adsorption: "3*S", desorption: "4 1/s" };
const QUICK = { lattice: 15, events: 1e4, warmup: 0 };

function run(study, keys, options = {}) {
  return runStudy({ ostwald: 1, study, ...keys }, { threads: 1, ...options });
}

test("a face by its rates has the reference rate of ibuprofen", async () => {
  const face = { adsorption: 457.5, desorption: 270, migration: 300, bondEnergy: 17.47, sticking: 1 };
  const result = await run("surface-growth", { face, temperature: "20 degC", lattice: 20, events: 4e6, clock: "all" });
  expectClose(result.summary.rate, 221.25, 0, 0.1);
  expect(result.summary.rateError).toBeLessThan(0.02);
  expect(result.tables.surface.height).toHaveLength(400);
  expect(renderReport(result)).toContain('class="shade');
});

test("a preset brings its solubility, clock and layer", async () => {
  const { summary } = await run("surface-growth", {
    face: "lysozyme-101",
    temperature: "14 degC",
    concentration: "47 mg/mL",
  });
  expect(summary).toMatchObject({ clock: "executed", lattice: 50, status: "converged" });
  expectClose(summary.rate, 3.5234, 3e-3);
  expectClose(summary.velocity, 3.6e-9 * summary.rate, 1e-12);
  expectClose(Math.log(summary.S), 3.311, 2e-4);
});

test("conditions change by points, with a jump", async () => {
  const saturationRatio = [
    [0, 2],
    ["10 s", 4],
    ["10 s", 1],
  ];
  const time = { end: "20 s", outputs: [0, 10] };
  const { summary, tables } = await run("surface-growth", {
    face: LINEAR,
    temperature: "300 K",
    saturationRatio,
    time,
  });
  expectClose(tables.history.height[1], 50, 0, 0.5);
  expectClose(summary.height, 40, 0, 0.6);
  expect(tables.history.t).toEqual([0, 10]);
});

test("dispersion gives the spread between crystals", async () => {
  const keys = { face: LINEAR, temperature: "300 K", saturationRatio: 2, dispersion: 0.1, ...QUICK };
  expectClose((await run("surface-growth", keys)).summary.variation, 0.15 / Math.sqrt(3), 1e-8);
});

test("a growth table is written as a file that the library reads", async () => {
  const axes = {
    temperature: { from: "10 degC", to: "30 degC" },
    concentration: { from: "20 g/L", to: "30 g/L", points: 6 },
  };
  const { tables, files, units } = await run("growth-table", {
    faces: { top: LINEAR },
    solubility: "10 g/L",
    ...axes,
    ...QUICK,
  });
  expect(tables.growth.rate).toHaveLength(30);
  expect(units.growth.c).toBe("kg/m3");
  expectClose(new GrowthTable(JSON.parse(files["growth-table.json"])).face("top")(290, 2.5), 3.5, 1e-5);
});

test.each(["T (degC),S,G (nm/s)", "T (DEGC),s,G (NM/S)"])("a fit to %s gives a study that runs", async (headings) => {
  const files = withFiles({ "g.csv": `${headings}\n20,2,4\n20,2.5,\n20,3,10\n25,4,16\n` });
  const data = { file: "g.csv", temperature: { column: "T" }, saturationRatio: { column: "S" }, rate: { column: "G" } };
  const face = { adsorption: "k*S", desorption: 2 };
  const keys = { face, parameters: { k: "2 1/s" }, layerThickness: "2 nm", fit: ["k", "desorption"], data, ...QUICK };
  const fit = await run("surface-fit", keys, files);
  expectClose(fit.summary.k, 3, 1e-6);
  expectClose(fit.summary.desorption, 4, 1e-6);
  expectClose((await runStudy(fit.files["fitted.yaml"])).summary.velocity, 4e-9, 1e-5);
});

const GROWTH = { face: "lysozyme-110", temperature: "20 degC", concentration: "47 mg/mL" };
const TABLE = { faces: "ibuprofen" };
const ROW = { temperature: "20 degC", saturationRatio: 2, rate: "2 1/s" };

test.each([
  ["surface-growth", { ...GROWTH, lattice: 2 }, "lattice"],
  ["surface-growth", { ...GROWTH, face: "lysozyme" }, "face"],
  ["surface-growth", { ...GROWTH, concentration: undefined }, "concentration"],
  ["surface-growth", { ...GROWTH, concentration: "2 kg/kg" }, "concentration"],
  ["surface-growth", { ...GROWTH, temperature: 20 }, "temperature"],
  ["surface-growth", { ...GROWTH, temperature: [[0, "20 degC"]] }, "temperature"],
  ["surface-growth", { ...GROWTH, time: { end: 1 }, events: 1e5 }, "events"],
  ["surface-growth", { ...GROWTH, time: { end: 1, outputs: [1, 0] } }, "time.outputs.1"],
  ["surface-growth", { ...GROWTH, time: { end: "1e6 h" } }, "time.end"],
  ["surface-growth", { ...GROWTH, dispersion: true }, "dispersion"],
  ["surface-growth", { ...GROWTH, face: "ibuprofen-001", concentration: 0.5 }, "concentration"],
  ["surface-growth", { ...GROWTH, face: { adsorption: 1, desorption: "exp(3e5/T)" } }, "face.desorption"],
  ["growth-table", { ...TABLE, saturationRatio: { from: 0.5, to: 2 } }, "saturationRatio"],
  ["growth-table", { ...TABLE, saturationRatio: { from: 2, to: 1 } }, "saturationRatio.to"],
  ["growth-table", { ...TABLE, concentration: { from: 2, to: 3, points: 2 } }, "concentration.points"],
  ["growth-table", { faces: { top: LINEAR } }, "temperature"],
  ["surface-fit", { face: LINEAR, fit: ["phi"], data: [ROW] }, "fit.0"],
  ["surface-fit", { face: LINEAR, fit: ["desorption"], data: [{ ...ROW, rate: "1 um/min" }] }, "layerThickness"],
  ["surface-fit", { face: LINEAR, fit: ["desorption"], data: [{ ...ROW, rate: 2 }] }, "data.0.rate"],
])("bad input %# to %s names its key", async (study, keys, path) => {
  expect((await failure(run(study, keys))).path.join(".")).toBe(path);
});
