import { expect, test } from "vitest";
import { simulate } from "../src";
import { batch, failure } from "./support";

const solute = (change) => ({ solute: { ...batch.solute, ...change } });
const jacket = { temperature: 290, UA: 20, heatCapacity: 4e6 };

test.each([
  ["crystal.density", "positive number, got 0", { crystal: { density: 0, shapeFactor: 1 } }],
  ["vessel", "one of volume", { vessel: { volume: 1, solvent: 1 } }],
  ["vessel.solvent", "positive", { vessel: { solvent: -1 } }],
  ["solute.measure", "solutionDensity", solute({ measure: "kg/kg" })],
  ["solute.solutionDensity", "no effect", solute({ solutionDensity: 1000 })],
  ["solute.initial", "below 1", { vessel: { solvent: 1 }, ...solute({ measure: "mass-fraction" }) }],
  ["solute.solubility", "got -5 at 293.15 K", solute({ solubility: "TC - 25" })],
  ["solute.solubility", 'unknown name "S"', solute({ solubility: "S" })],
  ["temperature", "the solubility depends on it", { temperature: undefined }],
  [
    "temperature",
    "kinetics.growth",
    { temperature: undefined, ...solute({ solubility: 1 }), kinetics: { growth: "T" } },
  ],
  ["temperature", "above 0 K", { temperature: -5 }],
  [
    "temperature[1][0]",
    "ascend",
    {
      temperature: [
        [10, 300],
        [5, 290],
      ],
    },
  ],
  ["seeds.mass", "missing", { seeds: { shape: batch.seeds.shape } }],
  ["seeds.shape.normal.sd", "-1", { seeds: { mass: 1, shape: { normal: { mean: 1, sd: -1 } } } }],
  ["kinetics.agregation", '"aggregation"', { kinetics: { agregation: 1 } }],
  ["kinetics.growth", "-1e-8", { kinetics: { growth: -1e-8 } }],
  ["kinetics.growth.powerLaw.k", "-1", { kinetics: { growth: { powerLaw: { k: -1, order: 1 } } } }],
  ["kinetics.nucleation", "negative", { kinetics: { nucleation: "1e9*(1 - S)" } }],
  ["kinetics.nucleation", '"x" has no value', { kinetics: { nucleation: "x" } }],
  ["kinetics.dissolution", "NaN", { ...solute({ initial: 50 }), kinetics: { dissolution: "(S - 1)^1.5" } }],
  ["kinetics.aggregation", "NaN", { kinetics: { aggregation: "sqrt(-x*y)" } }],
  ["vessel.capacity", "at least", { vessel: { volume: 1, capacity: 0.5 } }],
  ["feeds[0].flow", "-1", { feeds: [{ flow: -1 }] }],
  ["feeds[0].until", "after from", { feeds: [{ flow: 1, from: 5, until: 2 }] }],
  ["feeds[0].antisolvent", "0 to 1", { feeds: [{ flow: 1, antisolvent: 50 }] }],
  ["feeds[0].temperature", "no effect", { feeds: [{ flow: 1, temperature: 300 }] }],
  ["feeds[0]", "needs its temperature", { temperature: 300, jacket, feeds: [{ flow: 1 }] }],
  ["solute.solubility", "neither the vessel nor a feed", solute({ solubility: "1 + antisolvent" })],
  [
    "solute.solubility",
    "falls to zero",
    { ...solute({ solubility: "99 - 300*antisolvent" }), feeds: [{ flow: 1e-5, antisolvent: 1 }], kinetics: {} },
  ],
  ["evaporation", "in the vapour", { vessel: { volume: 1, antisolvent: 0.5 }, evaporation: 1e-9 }],
  [
    "evaporation.antisolvent",
    "all evaporated",
    { vessel: { volume: 1, antisolvent: 0.1 }, evaporation: { flow: 1e-4, antisolvent: 1 } },
  ],
  ["product", "without a feed", { product: "overflow" }],
  ["product", "negative", { product: { flow: 1e-9, classification: "1 - x/1e-5" } }],
  [
    "finesLoop.deadTime",
    "constant level",
    { evaporation: 1e-9, finesLoop: { flow: 1, classification: 1, deadTime: 1 } },
  ],
  ["temperature", "jacket.temperature", { jacket }],
  ["jacket.heatOfEvaporation", "missing", { temperature: 300, jacket, evaporation: 1e-9 }],
  ["ripening", "kinetics.dissolution", { ripening: { capillaryLength: 1e-9 } }],
  [
    "kinetics.nucleation",
    "size zero",
    { ripening: { capillaryLength: 1e-9 }, kinetics: { growth: 1, dissolution: 1, nucleation: 1 } },
  ],
])("%s: %s", (field, words, change) => {
  const error = failure(() => simulate({ ...batch, ...change }));
  expect(error.name).toBe("InputError");
  expect(error.message.split(": ")[0]).toBe(field);
  expect(error.message).toContain(words);
});
