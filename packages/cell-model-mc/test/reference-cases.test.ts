import { expect, test } from "vitest";
import { measureConfiguration, Sampler, sampleState } from "../src";
import configurations from "./reference/configurations.json";
import states from "./reference/states.json";
import { expectClose, HARD_SPHERES, IDEAL, ONE_THREAD } from "./support";

function shakenLattice({ N, density, amplitude }) {
  const edge = Math.cbrt(N / density);
  const side = Math.round(Math.cbrt(2 * N));
  const positions = [];
  for (let point = 0; point < side ** 3; point++) {
    const site = [Math.floor(point / side ** 2), Math.floor(point / side) % side, point % side];
    if ((site[0] + site[1] + site[2]) % 2) continue;
    const i = positions.length / 3 + 1;
    positions.push(...site.map((whole, axis) => ((whole + amplitude * Math.sin((axis + 1) * i + axis)) * edge) / side));
  }
  return { edge, positions };
}

test.each(configurations)("$id has the reference energy and occupancy", ({ expected, ...settings }) => {
  const potential = { name: "lennard-jones", n: settings.n };
  const start = shakenLattice(settings);
  const measures = measureConfiguration(potential, start);
  const found = { ...measures, closestScaled: measures.closestDistance / start.edge, K: measures.singlyOccupied };
  for (const [key, { value, tolerance }] of Object.entries(expected)) expectClose(found[key], value, 0, tolerance);

  // The sampler's pair terms are single precision.
  const sampler = Sampler.create({ potential, particles: settings.N, reducedTemperature: 1, betaPressure: 1, start });
  expectClose(sampler.energy, expected.pairEnergy.value + expected.tailEnergy.value, 1e-5);
  expect(sampler.occupied).toBe(expected.K.value / settings.N);
});

test.each(states)(
  "$id has the reference averages",
  async ({ pot, n, N, T, p, b, startDensity, equilibration, sweeps, expected }) => {
    const potential = { ideal: IDEAL, hs: HARD_SPHERES, lj: { name: "lennard-jones", n } }[pot];
    const state = { reducedTemperature: T, betaPressure: p, field: b === "inf" ? "constrained" : b };
    const run = await sampleState(
      { potential, particles: N, ...state, startDensity, equilibration, sweeps },
      ONE_THREAD,
    );
    const found = { ...run, volume: run.volumePerParticle };
    for (const [key, { value, tolerance }] of Object.entries(expected))
      expectClose(found[key].value, value, 0, tolerance);
    expect(run.energyDrift).toBeLessThan(1e-5);
  },
  120_000,
);
