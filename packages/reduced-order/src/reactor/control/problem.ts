import type { Eigenvalues, Warning } from "@ostwald/numerics";
import type { Pod } from "../../reduction/pod";
import type { ReactorHistory, ReactorModel, ReactorTime } from "../problem";

/** POD of the uncontrolled transition: uncentred and unweighted. Give `modes`, or a `share` and `shareOf`. */
export interface ReactorReduction {
  readonly modes?: number;
  readonly share?: number;
  readonly shareOf?: "values" | "squares";
  /** Default: two residence times. */
  readonly snapshotsUntil?: number;
  /** The number of even times. Default: every step of a discrete model, up to 5,001, or else 101. */
  readonly snapshots?: number;
}

/** Move the outlet between two steady states at the least integral of (y - y_final)² + inputWeight (u - u_final)². */
export interface ReactorTransition extends ReactorModel {
  /** At the outlet. */
  readonly transition: { readonly from: number; readonly to: number };
  readonly inputWeight: number;
  /**
   * `feedback`, the default, is LQR on the measured profile. `replay` feeds the regulator from a linear model that runs
   * beside the plant with no correction. `input-output` plans the feed from the residence-time distribution.
   */
  readonly controller?: "feedback" | "replay" | "input-output";
  /** For the two regulators. Default: they are designed on the full model. */
  readonly reduction?: ReactorReduction;
  /** On the feed. `input-output` finds the best plan within them, and a regulator saturates at them. */
  readonly inputBounds?: { readonly min?: number; readonly max?: number };
  /** For `input-output`: how long each value of the feed is held. Default: about a 400th of the run. */
  readonly holdTime?: number;
  readonly time: ReactorTime;
}

export interface TransitionRun extends ReactorHistory {
  /** The integral up to the end. With a fixed step, it is the step times the sum over the steps. */
  readonly cost: number;
  /** The time from which the outlet stays within 2 % of the change. `null` if it ends outside. */
  readonly settlingTime: number | null;
}

export interface ReactorControl {
  /** The steady feeds. */
  readonly inputBefore: number;
  readonly inputAfter: number;
  readonly controlled: TransitionRun;
  /** With the feed stepped to `inputAfter`. */
  readonly uncontrolled: TransitionRun;
  /** The cost that the design expects from its own linear model. */
  readonly predictedCost: number;
  /** The places of the states, and so of the entries of the modes and of the gain. */
  readonly positions: Float64Array;
  /** Of the uncontrolled transition. Without a `reduction` it has up to five modes, and the design does not use it. */
  readonly pod: Pod;
  /** u = `inputAfter` - `gain` (x - `target`). The `poles` are those of the design's loop, one for each of its states. */
  readonly regulator?: { readonly gain: Float64Array; readonly target: Float64Array; readonly poles: Eigenvalues };
  /** The grid's error in the uncontrolled outlet and in the steady feeds, relative to their changes. */
  readonly errorEstimate: number | null;
  readonly warnings: Warning[];
}
