import { expect, it } from "vitest";
import { shapeMaterial, simulateShape, simulateShapeOnLattices } from "../../src";
import { expectClose, fitted, ibuprofen, lysozyme } from "./support";

const LIVE = { resolution: 0.1, threads: 1 };

it("agree with the tables for lysozyme that nucleates, merges and is controlled", async () => {
  const batch = lysozyme(16, {
    material: "lysozyme",
    controller: { name: "constant-ratio", aspectRatio: 1.05 },
    time: { end: 200, outputs: [200] },
  });
  const [live, tables] = [await simulateShapeOnLattices(batch, LIVE), simulateShape(batch, { resolution: 0.1 })];
  expect(live.cost.events).toBeGreaterThan(1e7);
  expect(live.balanceError).toBeLessThan(1e-12);
  for (const f of [0, 1]) expectClose(live.final.meanSizes[f], tables.final.meanSizes[f], 0.01);
  expectClose(live.final.meanAspect, tables.final.meanAspect, 0.005);
});

it("agree with the tables for ibuprofen, crystal by crystal", async () => {
  const batch = ibuprofen(undefined, {
    material: "ibuprofen",
    seeds: { count: 5e6, sizes: [1e-8, 1e-8] },
    time: { end: 3, outputs: [3] },
  });
  const [live, tables] = [await simulateShapeOnLattices(batch, LIVE), simulateShape(batch, { resolution: 0.1 })];
  for (const [f, sizes] of tables.crystals.sizes.entries()) {
    for (const [i, size] of sizes.entries()) expectClose(live.crystals.sizes[f][i], size, 0.01);
  }
});

it("give the growth themselves, whatever the controller's model says, and the same for a seed", async () => {
  const seeded = {
    seeds: { count: 1e6, sizes: [1e-8, 1e-8] },
    nucleation: false,
    aggregation: undefined,
    time: { end: 200 },
  };
  const wrong = { ...shapeMaterial("lysozyme"), faces: ["110", "101"].map((name) => ({ name, growth: 1e-9 })) };
  const batch = lysozyme(13, { material: wrong, ...seeded });
  const [live, again, other] = await Promise.all(
    [1, 1, 2].map((seed) => simulateShapeOnLattices(batch, { ...LIVE, seed })),
  );
  // The reference rates at 47 mg/mL and 13 degC, in layers of 3.6 nm a second.
  for (const [f, rate] of [4.4456, 4.0203].entries())
    expectClose(live.final.meanSizes[f], 1e-8 + 200 * rate * 3.6e-9, 0.01);
  expect(again.final).toEqual(live.final);
  expect(other.final).not.toEqual(live.final);
});

it("need surface kinetics and a lattice that is large enough", async () => {
  const material = { ...fitted("lysozyme"), surface: undefined };
  await expect(simulateShapeOnLattices(lysozyme(13, { material }))).rejects.toMatchObject({
    path: ["material", "surface"],
  });
  await expect(simulateShapeOnLattices(lysozyme(13), { lattice: 4 })).rejects.toMatchObject({ path: ["lattice"] });
});
