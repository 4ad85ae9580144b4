import { expect, test } from "vitest";
import { EXAMPLES, runStudy } from "../../src";
import { expectClose, failure } from "./support";

const example = (name) => EXAMPLES.find((one) => one.name === name).text;

const merging = {
  ostwald: 1,
  study: "population-balance",
  coordinate: "length",
  initial: { lognormal: { number: "1e6 /mL", median: "10 um", geometricSd: 1.3 } },
  aggregation: "1e-6 mL/s",
  time: { end: "2 s" },
};

test.each([
  "hounslow",
  "cell-average",
  "fixed-pivot",
  { name: "hounslow", q: 2, placement: "mass", grid: { from: "1 um", to: "0.2 mm" } },
  { name: "cell-average", grid: { edges: ["0 um", "5 um", "8 um", "12 um", "20 um", "35 um", "60 um", "100 um"] } },
  { name: "finite-volume", limiter: "fromm", splitting: "godunov" },
])("the method %j halves the number of merging particles", async (method) => {
  const { summary } = await runStudy({ ...merging, method });
  expect(summary.method).toBe(method.name ?? method);
  expectClose(summary.m0, 5e11, 1e-3);
});

test("dispersion has the dimension of a size squared per time", async () => {
  const study = { ...merging, aggregation: undefined, initial: { normal: { mean: "100 um", sd: "3 um" } } };
  const { summary } = await runStudy({ ...study, dispersion: "4 um2/s" });
  expectClose(summary.m2 / summary.m0, 1e-8 + 25e-12, 1e-4);
  expect((await failure(runStudy({ ...study, dispersion: "4 um/s" }))).message).toMatch(/dispersion/);
});

test("in a crystallizer, dispersion acts only above saturation and takes its mass from the solute", async () => {
  const study = (initial) => ({
    ostwald: 1,
    study: "crystallizer",
    vessel: { solvent: "1 kg" },
    crystal: { density: "1.25 g/mL", shapeFactor: 0.8 },
    solute: { measure: "kg/kg", initial, solubility: 0.1 },
    seeds: { mass: "2 g", shape: { monodisperse: { size: "100 um" } } },
    kinetics: { dispersion: "1 um2/s" },
    time: { end: "50 s" },
    distribution: false,
  });
  // m3 = N (x^3 + 6 D t x).
  const { summary } = await runStudy(study(0.2));
  expectClose(summary.crystalMass, 2.06e-3, 1e-6);
  expectClose(summary.c, 0.2 - 6e-5, 1e-8);
  expectClose((await runStudy(study(0.05))).summary.crystalMass, 2e-3, 1e-9);
  expect((await failure(runStudy({ ...study(0.2), method: "qmom" }))).message).toMatch(
    /kinetics\.dispersion.*finite-volume/s,
  );
});

test("the gold example gives the reference's particles", async () => {
  const { summary, tables } = await runStudy(`${example("gold-nanoparticles")}distribution: false\n`);
  expectClose(tables.history.t.at(-1), 119.8, 2e-3);
  expectClose(summary.m0, 1.7667e17, 2e-3);
  expectClose((2 * summary.m1) / summary.m0, 31.298e-9, 2e-3);
});

test("the kidney-stone example, on the paper's classes, gives the reference's moments", async () => {
  const text = example("kidney-stones");
  const { summary } = await runStudy(`${text}${/add: (.*)/.exec(text)[1]}\n`);
  // The reference returns to the solution what grows past the last class, which the study does not.
  expectClose(summary.m0, 30.86680912e9, 1e-2);
  expectClose(summary.m3, 42841.04507e-9, 1e-2);
});

test.each(["hounslow", "cell-average", "finite-volume"])("what %s has dissolved has no sizes", async (method) => {
  const dissolving = { ...merging, aggregation: undefined, growth: "-1 um/s", time: { end: "1 h" }, method };
  const { summary, tables, warnings } = await runStudy(dissolving);
  expect([summary.d32, summary.d43, summary.d50, tables.history.d32.at(-2)]).toEqual([null, null, null, null]);
  expect(warnings).toEqual([]);
});
