import { expect, test } from "vitest";
import {
  completeConditions,
  GrowthTable,
  presetTable,
  SurfaceLattice,
  surfacePreset,
  surfaceRates,
  tabulateGrowth,
} from "../src";
import { at, codes, errorOf, expectClose, failure, ROUGH, reference } from "./support";

const GRID = { temperature: [280, 320], saturationRatio: [1, 4], lattice: 15, threads: 1 };

function lookUp(preset, face, celsius, concentration) {
  const { temperature, saturationRatio } = completeConditions(surfacePreset(preset), at(celsius, concentration));
  return presetTable(preset).face(face)(temperature, saturationRatio);
}

test.each([
  ["lysozyme", "kmc-lysozyme-table-6.2", ["110", "101"], "executed"],
  ["lysozyme-dilute", "kmc-lysozyme-table-6.1", ["110", "101"], "executed"],
  ["ibuprofen", "kmc-ibuprofen-table-7.1", ["001", "011"], "all"],
])("the table of %s has the reference rates", (preset, id, faces, clock) => {
  for (const row of reference[id]) {
    for (const face of faces) {
      const [expected, error] = row[face][clock];
      expectClose(lookUp(preset, face, row.T_C, row.c ?? row.I_over_E), expected, 1.5e-3, 4 * error);
    }
  }
});

test.each(["110", "101"])("lysozyme's face %s is within 1%% of the reference fit", (face) => {
  const { energy, factor, k } = reference["lysozyme-fit"][face];
  const rate = presetTable("lysozyme").face(face);
  for (let celsius = 4; celsius <= 25; celsius += 1.5) {
    for (let u = 0.05; u <= 0.8501; u += 0.01) {
      const T = celsius + 273.15;
      const S = (factor * Math.exp(energy / T)) / u;
      const top = k[0] + u * (k[1] + u * (k[2] + u * k[3])) + ((celsius - 15) / 10) * u * (k[4] + k[5] * u);
      expectClose(rate(T, S), (0.211 * S * top) / (1 + u * (k[6] + k[7] * u)), 0.01);
    }
  }
});

test("at 47 mg/mL the ratio of lysozyme's rates peaks at 1.106, near 13.8 °C", () => {
  const temperatures = Array.from({ length: 101 }, (_, k) => 9 + k / 10);
  const ratios = temperatures.map((T) => lookUp("lysozyme", "110", T, 47) / lookUp("lysozyme", "101", T, 47));
  expectClose(Math.max(...ratios), 1.106, 1e-3);
  expectClose(temperatures[ratios.indexOf(Math.max(...ratios))], 13.8, 0, 0.2);
});

test("a live lattice agrees with the table between its nodes", () => {
  const material = surfacePreset("lysozyme");
  for (const face of ["110", "101"]) {
    const rates = surfaceRates(material.faces[face], completeConditions(material, at(17.3, 41)));
    const lattice = new SurfaceLattice(rates, { clock: material.clock });
    lattice.advance(20);
    expectClose(lattice.advance(300) / 300, lookUp("lysozyme", face, 17.3, 41), 0.005);
  }
});

test("the interpolant is exact for cubics, and goes on along its tangent with one warning", () => {
  const exact = (T, S) => ((T - 290) / 10) ** 3 * Math.log(S) + Math.log(S) ** 3 - 2;
  const range = { temperature: [280, 320], saturationRatio: [1, 4] };
  const blank = { rate: new Float64Array(35), standardError: new Float64Array(35) };
  const grid = { range, points: { temperature: 5, saturationRatio: 7 } };
  const nodes = new GrowthTable({ ...grid, faces: { blank } }).nodes();
  const values = nodes.map(({ temperature, saturationRatio }) => exact(temperature, saturationRatio));
  const table = new GrowthTable({ ...grid, faces: { a: { ...blank, rate: values } } });
  const rate = table.face("a");
  for (const [T, S] of [
    [280, 1],
    [283, 3.9],
    [301.7, 1.9],
    [320, 4],
  ])
    expectClose(rate(T, S), exact(T, S), 1e-11);
  expect(table.warnings).toEqual([]);
  expectClose(rate(300, 6), exact(300, 4) + (2 * (1 + 3 * Math.log(4) ** 2)) / 4, 1e-11);
  expectClose(rate(270, 2), exact(280, 2) - 3 * Math.log(2), 1e-11);
  expect(codes(table)).toEqual(["outside-table"]);
  expect([table.covers(300, 2), table.covers(300, 6)]).toEqual([true, false]);
  expect(errorOf(() => rate(300, Number.NaN)).path).toEqual(["saturationRatio"]);
  expect(errorOf(() => table.face("b")).path).toEqual(["face"]);
});

test("a table over concentrations covers them at every temperature, within its error estimate", async () => {
  const material = { faces: { a: { adsorption: "c", desorption: "T / 300" } }, solubility: "exp(TC / 40)" };
  const options = { ...GRID, saturationRatio: undefined, concentration: [3, 8], tolerance: 0.01 };
  const { table, errorEstimate, warnings } = await tabulateGrowth(material, options);
  for (const temperature of [280, 293, 320]) {
    for (const concentration of [3, 4.4, 8]) {
      const { saturationRatio } = completeConditions(material, { temperature, concentration });
      expectClose(table.face("a")(temperature, saturationRatio), concentration - temperature / 300, errorEstimate);
    }
  }
  expect([...warnings, ...table.warnings]).toEqual([]);
});

test("a table too coarse for its law says so", async () => {
  const faces = { a: { adsorption: "1 + 9 * max(S - 2.2, 0)", desorption: 0 } };
  expect(codes(await tabulateGrowth({ faces }, { ...GRID, events: 2e4, warmup: 0 }))).toEqual(["coarse-table"]);
});

test("two threads give the bits of one", async () => {
  const material = { faces: { a: { ...ROUGH, adsorption: ({ saturationRatio }) => 10 * saturationRatio } } };
  const [one, two] = await Promise.all(
    [1, 2].map((threads) => tabulateGrowth(material, { ...GRID, events: 2e4, threads })),
  );
  expect(two.table.data).toEqual(one.table.data);
});

test.each([
  [{ temperature: undefined }, "temperature"],
  [{ saturationRatio: [2, 2] }, "saturationRatio.1"],
  [{ points: { temperature: 3 } }, "points.temperature"],
  [{ saturationRatio: undefined, concentration: [1, 2] }, "concentration"],
])("a bad grid %# names its field", async (options, path) => {
  expect((await failure(tabulateGrowth({ faces: { a: ROUGH } }, { ...GRID, ...options }))).path.join(".")).toBe(path);
});
