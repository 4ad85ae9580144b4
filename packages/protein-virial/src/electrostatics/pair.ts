import type { Pose } from "../body";
import type { SolvedBody } from "./solved-body";

/** In kJ/mol, relative to infinite separation. */
export interface PairEnergy {
  readonly energy: number;
  /** The part without mutual polarization, which `screenedPairEnergy` approximates. */
  readonly unpolarized: number;
}

export declare function surfacesCross(first: SolvedBody, second: SolvedBody, pose: Pose): boolean;

/** The two may be the same object. Throws `crossing-surfaces`. `tolerance` (default 1e-3) ends the sweeps. */
export declare function coupledPairEnergy(
  first: SolvedBody,
  second: SolvedBody,
  pose: Pose,
  options?: { readonly tolerance?: number },
): PairEnergy;
