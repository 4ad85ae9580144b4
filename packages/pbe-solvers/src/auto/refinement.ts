import { ComputationError, type RunControl } from "@ostwald/numerics";
import { partOfRun } from "@ostwald/numerics/internal";

/** Below this, differences between runs say more about round-off than about the method. */
const LEAST_ESTIMATE = 1e-13;

export interface Ladder<Run> {
  /** Solves the problem at a level; each is clearly more accurate than the one before, which is handed in. */
  solve(level: number, previous: Run | undefined, control: RunControl): Run;
  difference(coarse: Run, fine: Run): number;
  /** Whether the level after this one is worth trying. */
  canGoOn(level: number): boolean;
}

export interface Refined<Run> {
  readonly run: Run;
  readonly errorEstimate: number;
}

/**
 * Climbs a ladder until two levels agree to the tolerance. The finer is returned with their difference as its estimate.
 * That is the error of the coarser, so it overstates: the true error is within twice the estimate as long as each level
 * has at most two thirds of the error of the one before.
 */
export function refine<Run>(ladder: Ladder<Run>, tolerance: number, control: RunControl): Refined<Run> {
  // How many levels it takes is not known. Most runs need two, and each further one gets half of what is left.
  const share = (level: number): RunControl =>
    partOfRun(control, level === 0 ? 0 : 1 - 0.8 * 0.5 ** (level - 1), 1 - 0.8 * 0.5 ** level);
  let run = ladder.solve(0, undefined, share(0));
  let errorEstimate = Infinity;
  for (let level = 1; errorEstimate > tolerance && (level === 1 || ladder.canGoOn(level - 1)); level++) {
    let finer: Run;
    try {
      finer = ladder.solve(level, run, share(level));
    } catch (error) {
      if (level > 1 && error instanceof ComputationError && error.code !== "gelation") break;
      throw error;
    }
    errorEstimate = Math.max(ladder.difference(run, finer), LEAST_ESTIMATE);
    run = finer;
  }
  return { run, errorEstimate };
}
