import { InputError, type Matrix, type RunControl, type Warning } from "@ostwald/numerics";
import { invalidValue, requireKnownKeys, requirePositive } from "@ostwald/numerics/internal";
import type { Eigenvalue } from "@ostwald/pbe-solvers";
import type { StateSpace } from "@ostwald/reduced-order";
import type { Crystallizer, VesselLaw } from "../crystallizer";
import { type Law, readLaw } from "../kinetics/law";

export interface FinesControlOptions extends RunControl {
  /** What the sensors read: laws of the vessel that are positive at the steady state. Default `["m1"]`. */
  readonly measured?: readonly VesselLaw[];
  /** The states of the observer. Default: the fewest with which the loop decays at least 80 % as fast as with all. */
  readonly order?: number;
  /** The cost is the integral of the sum of the squared y, plus this times u². Default 0.01. */
  readonly inputWeight?: number;
  /** The intensity of the noise in each y, over that of a disturbance in u. More makes the observer slower. Default 0.01. */
  readonly noiseRatio?: number;
  /** Of the steady state. Default 1e-3. */
  readonly tolerance?: number;
}

/**
 * u = -K z, where dz/dt = A z + B u + L (y - C z). The input u is the fines flow over its steady value, less 1. Each y is
 * the logarithm of a reading over its set point. Time is in seconds.
 */
export interface FinesController {
  readonly measured: readonly VesselLaw[];
  readonly setPoints: Float64Array;
  /** The steady one, in m3/s. */
  readonly flow: number;
  /** The reduced model. */
  readonly model: StateSpace;
  readonly K: Matrix;
  readonly L: Matrix;
}

export interface FinesControlDesign extends FinesController {
  /** The linearized population balance, in the same u and y. */
  readonly fullModel: StateSpace;
  /** Of that model's normalized coprime factors. */
  readonly hankelSingularValues: Float64Array;
  /** The leading eigenvalue in 1/s without the controller, and that of the full linear model with it. */
  readonly openLoop: Eigenvalue;
  readonly closedLoop: Eigenvalue;
  readonly warnings: Warning[];
}

/** The flow of a loop that a controller can vary. */
export function steadyFlowOf(crystallizer: Omit<Crystallizer, "time">): number {
  requireKnownKeys(crystallizer, [], Object.keys(crystallizer ?? {}));
  const { stages, finesLoop } = crystallizer;
  if (stages !== undefined)
    throw new InputError("unsupported", "a controller holds one vessel. Take one stage at a time.", ["stages"]);
  if (!finesLoop)
    throw new InputError("missing-value", "the controller acts on the flow of a fines loop. Add one.", ["finesLoop"]);
  if (finesLoop.pipeVolume !== undefined) {
    const detail = "the time in a pipe would vary with the flow. Give a fixed deadTime instead.";
    throw new InputError("unsupported", detail, ["finesLoop", "pipeVolume"]);
  }
  return requirePositive(finesLoop.flow, ["finesLoop", "flow"]);
}

export function readSensors(measured: readonly VesselLaw[]): Law[] {
  if (!Array.isArray(measured) || measured.length === 0)
    throw invalidValue(["measured"], 'a list of one or more laws, such as ["m1"]', measured);
  return measured.map((law, k) => readLaw(law, 0, ["measured", k]));
}
