import { expect, test } from "vitest";
import { doubtsAbout } from "../../src/cooling/doubts";
import { linearCooling } from "../../src/cooling/policies";
import { ReducedBatch } from "../../src/cooling/reduced/reduced-batch";
import { FullModel } from "../../src/cooling/replay";
import { checkTask } from "../../src/cooling/task";
import { expectClose } from "../support";
import { slowBatch } from "./support";

// Nuclei are born below the critical size until S passes 1.22.
const crystallizer = {
  ...slowBatch,
  seeds: { mass: 0.015, shape: { normal: { mean: 1e-4, sd: 5e-6 } } },
  kinetics: {
    ...slowBatch.kinetics,
    dissolution: "3e-7*(1 - S)",
    nucleation: { rate: "2e10*(S - 1)^2*m3", size: 1e-6 },
  },
  ripening: { capillaryLength: 2e-7 },
};
const limits = { temperature: { min: 283.15 } };
const task = checkTask({ crystallizer, duration: 7200, target: { crystalMass: 0.12 }, limits });

test("under ripening, nuclei below the critical size leave no mass in the reduced model", () => {
  const recipe = { t: Float64Array.of(0, 3600, 7200), T: Float64Array.of(323.7, 321, 318) };
  const outcome = new ReducedBatch(task, { seeds: 1, nuclei: 2, tolerance: 1e-7 }).run(recipe);
  const { simulation } = new FullModel(task, undefined, { tolerance: 1e-2 }).run(recipe, [7200]);
  expectClose(outcome.crystalMass, simulation.final.ledger.crystals, 1e-3);
  expect(outcome.nucleatedMass).toBeLessThan(1e-6 * outcome.crystalMass);
});

test("linear cooling is found where the reduced model jumps as nuclei begin to survive", () => {
  const batch = new ReducedBatch(task, { seeds: 1, nuclei: 2, tolerance: 1e-5 });
  expect(linearCooling(batch, task.demands[0], 7200).excess).toBe(0);
});

test("a gap that is small beside the product but not beside the nuclei draws a warning", () => {
  const outcome = { crystalMass: 0.12, nucleatedMass: 0.01 };
  const replay = { outcome, gap: 0.01, recipe: { T: [320, 300] }, simulation: { warnings: [] } };
  expect(doubtsAbout(task, replay, 1e-3).map(({ code }) => code)).toEqual(["rough-split"]);
});
