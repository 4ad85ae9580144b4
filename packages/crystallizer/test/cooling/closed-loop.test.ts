import { expect, test } from "vitest";
import { controlCooling, createCoolingLoop, simulate } from "../../src";
import { expectClose, failure } from "../support";
import { coolingRates, slowBatch } from "./support";

const problem = {
  crystallizer: slowBatch,
  duration: 7200,
  target: { crystalMass: 0.25 },
  limits: { temperature: { min: 283.15 }, coolingRate: 1 / 60, supersaturation: 1.5 },
  samples: 16,
};
const QUICK = { intervals: 4 };

test("with growth 30% too slow, MPC misses by less than a third of the recipe's miss", () => {
  const growth = 0.7;
  const { mpc, openLoop, samples, status } = controlCooling({ ...problem, plant: { growth } }, QUICK);
  expect(status).toBe("completed");
  expect(Math.abs(openLoop.miss)).toBeGreaterThan(0.1);
  expect(Math.abs(mpc.miss)).toBeLessThan(Math.abs(openLoop.miss) / 3);
  expectClose(samples.at(-1).growthFactor, growth, 0.1);

  const { history, final } = simulate({
    ...slowBatch,
    kinetics: { ...slowBatch.kinetics, growth: `${growth}e-7*(S - 1)^1.2` },
    temperature: Array.from(mpc.recipe.t, (t, i) => [t, mpc.recipe.T[i]]),
    time: { end: 7200 },
  });
  expectClose(final.ledger.crystals, 0.25 * (1 + mpc.miss), 1e-3);
  expect(Math.max(...history.S)).toBeLessThan(1.5);
  expect(Math.min(...history.T)).toBeGreaterThanOrEqual(283.15);
  for (const rate of coolingRates(mpc.recipe)) expect(Math.abs(rate * 60 - 0.5)).toBeLessThan(0.5 + 1e-9);
});

test("without noise or mismatch, the target is met", () => {
  const { mpc } = controlCooling({ ...problem, samples: 6, noise: { concentration: 0, temperature: 0 } }, QUICK);
  expect(Math.abs(mpc.miss)).toBeLessThan(2e-3);
});

test("supersaturation control holds S on a plant that is fast and warm, and ends when the mass is made", () => {
  const seeds = { mass: 0.01, shape: { monodisperse: { size: 1e-4 } } };
  const crystallizer = { ...slowBatch, seeds, kinetics: { growth: "1e-7*(S - 1)", nucleation: "1e6*(S - 1)^2*m3" } };
  const plant = { growth: 1.3, temperatureOffset: 0.5 };
  const noise = { concentration: 0, temperature: 0 };
  const run = controlCooling({ ...problem, crystallizer, plant, noise, samples: 24 }, QUICK);
  const { course, recipe, miss } = run.supersaturationControl;
  // The seeds must grow to 25 times their mass at an even rate.
  const drive = (1e-4 * (Math.cbrt(25) - 1)) / 7200 / 1e-7;
  for (const S of course.S.filter((_, i) => course.t[i] >= 600)) expectClose(S - 1, drive, 0.06);
  expectClose(recipe.t.at(-1), 7200 / 1.3, 0.03);
  expect(Math.abs(miss)).toBeLessThan(0.01);
  expect(run.constantSupersaturation.miss).toBeGreaterThan(0.05);
  expectClose(run.mpc.course.T[0], run.mpc.recipe.T[0], 1e-12);
});

test("a loop advanced by hand gives the samples of a whole run, and another seed gives others", () => {
  const short = { ...problem, samples: 4, plant: { temperatureOffset: 0.5 } };
  const loop = createCoolingLoop(short, { ...QUICK, seed: 7 });
  const seen = [];
  while (!loop.done) seen.push(loop.advance());
  expect(seen).toEqual(controlCooling(short, { ...QUICK, seed: 7 }).samples);
  expectClose(seen[0].T, loop.nominal.optimal.recipe.T[0] + 0.5, 1e-12);
  expect(createCoolingLoop(short, QUICK).advance().measuredC).not.toBe(seen[0].measuredC);
  expect(failure(() => loop.advance()).code).toBe("finished");
});

test("a plant too slow for any control keeps the limits on temperature, and tells what it missed", () => {
  const run = controlCooling({ ...problem, samples: 8, plant: { growth: 0.15 } }, QUICK);
  const { mpc, supersaturationControl, warnings } = run;
  expect(Math.min(...coolingRates(supersaturationControl.recipe))).toBeGreaterThanOrEqual(0);
  expect(warnings.map(({ code }) => code)).toContain("target-missed");
  expect(Math.max(...coolingRates(mpc.recipe))).toBeLessThan(1 / 60 + 1e-12);
  expect(Math.min(...mpc.recipe.T)).toBeGreaterThanOrEqual(283.15);
  expect(warnings.some(({ code }) => code === "limit-passed")).toBe(mpc.peakSupersaturation > 1.5015);
});

test.each([
  [{ samples: 1 }, ["samples"]],
  [{ noise: { concentration: 0.5 } }, ["noise", "concentration"]],
  [{ plant: { growth: 0 } }, ["plant", "growth"]],
  [
    { plant: { crystallizer: { ...slowBatch, vessel: { volume: -1 } } } },
    ["plant", "crystallizer", "vessel", "volume"],
  ],
])("%o is refused at its field", (changes, path) => {
  expect(failure(() => controlCooling({ ...problem, ...changes })).path).toEqual(path);
});
