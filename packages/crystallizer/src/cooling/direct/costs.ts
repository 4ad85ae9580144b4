import type { BatchOutcome, CoolingObjective } from "../problem";

/** What is minimized. A change of 0.01 in it is about 1% of the quantity. */
export type Cost = (outcome: BatchOutcome, duration: number) => number;

export const COSTS: Readonly<Record<CoolingObjective, Cost>> = {
  "least-nucleated-mass": ({ nucleatedMass, crystalMass }) => Math.log(nucleatedMass + 1e-15 * crystalMass),
  "largest-mean-size": ({ meanSize }) => -Math.log(meanSize),
  "narrowest-distribution": ({ variation }) => Math.log(variation ** 2 + 1e-6) / 2,
  "shortest-batch": (_, duration) => Math.log(duration),
  "closest-distribution": ({ distance = 0 }) => Math.log(distance ** 2 + 1e-4) / 2,
};
