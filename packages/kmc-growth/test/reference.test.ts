import { expect, test } from "vitest";
import { growthDispersion, growthHistory, growthRate } from "../src";
import { at, expectClose, presetFace, reference } from "./support";

test.each(reference["kmc-exact-limits"])("the exact limit with $ra tries a second", async (row) => {
  const face = { adsorption: row.ra, desorption: row.Kd, migration: row.Km, bondEnergy: row.Epb, sticking: row.accept };
  const { rate } = await growthRate(face, { temperature: row.T_K }, { events: 4e6 });
  expectClose(rate, row.all[0], 0, row.all[2]);
});

// A quarter of the events for which the tolerances were set, or less, is enough.
test.each([
  ["lysozyme", "kmc-lysozyme-table-6.2", ["110", "101"], 1e6],
  ["lysozyme-dilute", "kmc-lysozyme-table-6.1", ["110", "101"], 1e6],
  ["ibuprofen", "kmc-ibuprofen-table-7.1", ["001", "011"], 5e5],
])("%s has the reference rates", async (preset, id, faces, events) => {
  for (const row of reference[id]) {
    for (const face of faces) {
      for (const [clock, [expected, error, tolerance]] of Object.entries(row[face])) {
        const found = await growthRate(presetFace(preset, face), at(row.T_C, row.c ?? row.I_over_E), { clock, events });
        expectClose(found.rate, expected, 0, tolerance);
        expectClose(found.rate, expected, 1e-4, 5 * Math.hypot(error, found.standardError));
      }
    }
  }
});

test.each(reference["lysozyme-single-crystal-ramp"])("a live face follows a ramp to $T_end °C", async (row) => {
  const span = Math.abs(row.T_end - 15) * 30;
  const conditions = (t) => at(15 + (row.T_end - 15) * Math.min(t / span, 1), 7.8);
  const tolerance = row.T_end < 15 ? 0.01 : 0.04;
  for (const face of ["110", "101"]) {
    const options = { times: [300, 3000], lattice: 24, replicas: 1 };
    const { height } = await growthHistory(presetFace("lysozyme-dilute", face), conditions, options);
    expectClose(3.6e-3 * height[1], row[`h${face}_um`], tolerance);
    expectClose(3.6e-3 * (height[1] - height[0]), row[`h${face}_after_300s`], tolerance);
  }
});

test("ibuprofen's dispersion is that of the published lines", async () => {
  const conditions = { temperature: 295.3, saturationRatio: 2 };
  for (const [face, variation] of [
    ["001", 0.108203],
    ["011", 0.0575787],
  ]) {
    const found = await growthDispersion(presetFace("ibuprofen", face), conditions, { threads: 1 });
    // Eqs 7.13 and 7.14 are themselves 1% off the simulated rates.
    expectClose(found.variation, variation, 0.03);
    expect(found.warnings).toEqual([]);
  }
});
