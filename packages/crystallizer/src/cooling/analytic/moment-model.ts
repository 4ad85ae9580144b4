import { findRoot } from "@ostwald/numerics";
import type { AnalyticSolution } from "../problem";
import type { Rule } from "./panels";

/** The seeds at their growth lengths, lambda. */
export interface Seeds {
  readonly lengths: Float64Array;
  readonly numbers: Float64Array;
}

/** m3 of seeds and nuclei against the growth length tau, which is the integral of the growth rate at size zero. */
export interface MomentModel {
  /** tau_f, at which the seeds reach their target. */
  readonly end: number;
  /** The cube of the size of a nucleus that has grown for this length. */
  cube(length: number): number;
  seedMoment(tau: number): number;
  /** `births` gives the nuclei per unit of tau, if m3 of the nuclei is `own`. */
  nucleiMoment(births: (tau: number, own: number) => number, rule: Rule): (tau: number) => number;
  readonly series?: AnalyticSolution["series"];
}

/** Where `seedMoment` reaches the target; `undefined` if it never does, or by a jump. */
export function lengthToReach(seedMoment: (tau: number) => number, target: number, scale: number): number | undefined {
  if (!(seedMoment(0) < target)) return undefined;
  for (let low = 0, high = scale / 16; high < 1e9 * scale; low = high, high *= 2) {
    if (seedMoment(high) < target) continue;
    const end = findRoot((tau) => seedMoment(tau) / target - 1, low, high, { relativeTolerance: 1e-13 });
    return Math.abs(seedMoment(end) / target - 1) < 1e-9 ? end : undefined;
  }
  return undefined;
}
