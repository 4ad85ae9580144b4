// Without interactions the volume has a gamma distribution, and the occupancy can be counted.
import { beforeAll, describe, expect, test } from "vitest";
import { integrateField, reweight, sampleState, sampleStates, simulatedTempering, umbrellaWindows } from "../src";
import states from "./reference/states.json";
import { errorOf, expectClose, expectWithinError, IDEAL, ONE_THREAD, rejection } from "./support";

const SYSTEM = { potential: IDEAL, particles: 32 };
const { lnDeltaRatio, lnAllSingle, expected } = states.find(({ id }) => id === "ideal-N32-b1");
const at = (betaPressure, field = 0) => ({ betaPressure, field });

async function tracesOf(states, sweeps, seed = 1) {
  return (await sampleStates({ ...SYSTEM, states, sweeps, seed }, ONE_THREAD)).map(({ trace }) => trace);
}

describe("along the field", () => {
  let traces = [];
  beforeAll(async () => {
    traces = await tracesOf(
      [0, 0.4, 0.8, 1.3, 1.9, 2.6, 3.4].map((field) => at(0.5, field)),
      12000,
    );
  }, 120_000);

  test("reweighting gives the exact free energies, and averages between the states", () => {
    const joined = reweight(traces);
    expectWithinError(joined.freeEnergy(at(0.5, 1), at(0.5)), 32 - lnDeltaRatio, 0.04);
    expectWithinError(joined.freeEnergy(at(0.5, "constrained"), at(0.5)), -lnAllSingle, 0.2);
    expectWithinError(joined.averages(at(0.5, 1)).occupied, expected.occupied.value, 0.002);
    expect(joined.overlap).toBeGreaterThan(0.1);
  });

  test("so does integration", () => {
    expectWithinError(integrateField(traces), -lnAllSingle, 0.2);
    expect(errorOf(() => integrateField(traces.slice(0, 3))).code).toBe("poor-overlap");
    expect(errorOf(() => integrateField(traces.slice(1))).path).toEqual(["traces"]);
  });

  test("integration over too few fields owns up to its error, or is refused", () => {
    expectWithinError(integrateField([0, 3, 6].map((i) => traces[i])), -lnAllSingle, 0.5);
    expect(errorOf(() => integrateField([traces[0], traces[6]])).code).toBe("poor-overlap");
  });

  test("one run reweights to the moments of the gamma distribution", () => {
    const joined = reweight(traces.slice(0, 1));
    const [p, k] = [0.54, 33];
    const { chi2, chi3, q4, q6 } = joined.fluctuations(at(p));
    expectWithinError(joined.averages(at(p)).density, p, 0.002);
    expectWithinError(chi2, k / p ** 2 / 32, 0.07);
    expectWithinError(chi3, (-2 * k) / p ** 3 / 32, 1.5);
    expectWithinError(q4, k / (3 * k + 6), 0.01);
    expectWithinError(q6, k ** 2 / (15 * k ** 2 + 130 * k + 120), 0.005);
    const { volumePerParticle, probabilityDensity } = joined.histogram(at(p), 20);
    const area =
      volumePerParticle.reduce((sum, v, i) => sum + v * probabilityDensity[i], 0) *
      Math.log(volumePerParticle[1] / volumePerParticle[0]);
    expectClose(area, 1, 0.01);
  });

  test("a state out of reach is refused", () => {
    expect(errorOf(() => reweight(traces).averages(at(3)))).toMatchObject({
      code: "poor-overlap",
      message: expect.stringContaining("out of reach"),
    });
  });
});

test("runs that do not overlap are refused", async () => {
  const traces = await tracesOf([at(1), at(1.2), at(8), at(9)], 500);
  expect(errorOf(() => reweight(traces))).toMatchObject({
    code: "poor-overlap",
    message: expect.stringContaining("Add states between"),
  });
});

test("the error of a free energy matches its scatter between seeds", async () => {
  let sum = 0;
  for (let seed = 1; seed <= 60; seed++) {
    const joined = reweight(await tracesOf([at(1, 1), at(1.3, 1), at(1.7, 1)], 400, seed));
    const { value, standardError } = joined.freeEnergy(at(1.7, 1), at(1, 1));
    sum += ((value - 33 * Math.log(1.7)) / standardError) ** 2;
  }
  expectClose(Math.sqrt(sum / 60), 1, 0.3);
});

test("umbrella windows give weights that make a multicanonical run flat", async () => {
  const range = { minDensity: 0.2, maxDensity: 3 };
  const windows = reweight(await tracesOf(umbrellaWindows(at(1), { ...range, count: 16, spring: 300 }), 4000));
  expectWithinError(windows.freeEnergy(at(2), at(0.5)), 33 * Math.log(4), 0.2);
  const flat = { minDensity: 0.3, maxDensity: 2 };
  const multicanonical = windows.multicanonicalWeights(at(1), flat);
  const { trace } = await sampleState({ ...SYSTEM, ...at(1), ...flat, multicanonical, sweeps: 10000 }, ONE_THREAD);
  const counts = [0, 0, 0, 0];
  for (const volume of trace.volume) counts[Math.floor((4 * Math.log(32 / volume / 0.3)) / Math.log(2 / 0.3))]++;
  for (const count of counts) expectClose(count, trace.volume.length / 4, 0.35);
  expectWithinError(reweight([trace]).freeEnergy(at(1), at(0.6)), 33 * Math.log(1 / 0.6), 0.1);
});

describe("simulated tempering", () => {
  const replicas = [at(0.5), at(0.65, 0.5), at(0.85, 1), at(1.1, 1)];

  test("learns the free energies as its weights, and visits the replicas evenly", async () => {
    const run = await simulatedTempering({ ...SYSTEM, replicas, sweeps: 20000, walkers: 2 }, ONE_THREAD);
    const exact = 32 - lnDeltaRatio + 33 * Math.log(1.1 / 0.5);
    expectClose(run.logWeights[3], exact, 0, 0.3);
    for (const share of run.visits) expectClose(share, 0.25, 0.25);
    expect(run.roundTrips).toBeGreaterThan(500);
    expectWithinError(reweight(run.traces).freeEnergy(replicas[3], replicas[0]), exact, 0.06);
  });

  test("keeps every cell filled above the anti-drift density, with the right weight", async () => {
    const path = [0, 0.6, 1.2, 1.9, 2.7, 3.6].map((field) => at(1, field));
    const antiDrift = { field: 1.5, density: 1 };
    const run = await simulatedTempering(
      { ...SYSTEM, replicas: path, antiDrift, sweeps: 20000, startDensity: 0.8 },
      ONE_THREAD,
    );
    const { volume, singlyOccupied } = run.traces[0];
    const dense = singlyOccupied.filter((_, n) => volume[n] < 32);
    // At the field 1.9 a quarter of the cells are off, and at no field two thirds would be.
    expect(Math.min(...dense)).toBeGreaterThan(10);
    // The rule leaves the first replica only the volumes above 32, whose chance is the Poisson sum up to 32.
    let [term, chance] = [Math.exp(-32), 0];
    for (let k = 0; k <= 32; term *= 32 / ++k) chance += term;
    expectWithinError(
      reweight(run.traces).freeEnergy(at(1, "constrained"), run.replicas[0]),
      Math.log(chance) - lnAllSingle,
      0.4,
    );
  });

  test("refuses a walk that misses a replica", async () => {
    const walk = simulatedTempering({ ...SYSTEM, replicas: [at(1), at(100)], sweeps: 200, learning: 0 }, ONE_THREAD);
    expect((await rejection(walk)).code).toBe("poor-overlap");
  });
});
