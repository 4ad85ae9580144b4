// The first guess of a steady state is the end of a rough run in time, so it is the one to which the initial state leads.
import type { RunControl } from "@ostwald/numerics";
import type { Profile } from "../characteristics/cubics";
import { profileOf } from "../characteristics/profile-of";
import { solveByCharacteristics } from "../characteristics/solve";
import { momentOf } from "../population/population";
import { findBreakpoints, typicalSize } from "../problem/breakpoints";
import type { CompiledLaw, Model } from "../problem/model";
import { Instant } from "../run/instant";
import type { Snapshot } from "../solution";
import { initialInstant, jointScales } from "./joint/trial";
import type { SteadyModel } from "./scheme";

const ACCURACY = 2e-2;
/** In units of about a nanosecond. */
const WORK = 1e9;
const OUTPUTS = 8;

export interface Guess {
  readonly profile: Profile;
  /** The last is the guess. */
  readonly rows: readonly Pick<Snapshot, "moments" | "states">[];
}

/** Whether particles only merge and break, so that their mass is that of the start. */
export function isClosed(model: SteadyModel): boolean {
  const { removal, feed } = model.joint ?? model;
  return !(formsMass(model) || removal || feed);
}

export function formsMass({ growth, dispersion, nucleation, joint }: SteadyModel): boolean {
  return Boolean(joint ? joint.growth.some(Boolean) || joint.nucleation : growth || dispersion || nucleation);
}

/** The conditions at the initial state. */
export function instantOf(model: SteadyModel): Instant {
  return model.joint ? initialInstant(model.joint) : new Instant(model);
}

/** About the time in which the vessel responds. */
export function naturalTime(model: SteadyModel): number {
  return (model.joint ? jointScales(model.joint) : naturalScales(model)).time;
}

/** About how long particles stay and how large they get, judged by the laws at the initial state. */
export function naturalScales(model: Model): { time: number; size: number } {
  const now = new Instant(model);
  const magnitudeOf = (law: CompiledLaw | undefined, x: number): number => {
    const value = Math.abs(law?.unchecked(now)(x, x) ?? 0);
    return value < Infinity ? value : 0;
  };
  const speed = (x: number): number => magnitudeOf(model.growth, x) + magnitudeOf(model.dispersion, x) / x;
  const typical = typicalSize(model);
  // The size that a particle reaches as soon as it is likely to be removed.
  let size = 1e-30;
  while (size < 1e12 && !(speed(size) > 0 && size * magnitudeOf(model.removal, size) >= speed(size))) size *= 2;
  const hasSize = typical !== 1 || now.moment(0) > 0 || model.feed !== undefined;
  if (size >= 1e12 || (hasSize && size < typical)) size = typical;
  const rate =
    magnitudeOf(model.removal, size) ||
    magnitudeOf(model.breakage?.rate, size) + magnitudeOf(model.aggregation, size) * now.moment(0) + speed(size) / size;
  return { time: rate > 0 ? 1 / rate : 1, size };
}

export function initialGuess({ initial, massPower, states }: Model): Guess {
  const values = Object.fromEntries(states.map((state) => [state.name, state.initial]));
  const moments = Float64Array.of(momentOf(initial.points, 0));
  return { profile: profileOf(initial, massPower, ACCURACY), rows: [{ moments, states: values }] };
}

/** The model with a run of this length, for whatever plans by a run in time. */
export function runningFor(model: SteadyModel, end: number): Model {
  const outputs = new Float64Array(OUTPUTS + 1).map((_, i) => (end * i) / OUTPUTS);
  const timed = { ...model, end, outputs, outflow: undefined };
  return { ...timed, breakpoints: findBreakpoints(timed, [], model.joint && []) };
}

/** No step is longer than a lag, so short lags are stretched. */
export function roughRun(model: SteadyModel, end: number): Model {
  const delays = model.delays.map((delay) => ({ ...delay, lag: Math.max(delay.lag, end / 100) }));
  return runningFor({ ...model, delays, dispersion: undefined }, end);
}

export function guessAfter(model: Model, end: number, signal: RunControl["signal"]): Guess {
  const settings = { accuracy: ACCURACY, singleSizes: 16, workLimit: WORK, signal };
  const { final, snapshots } = solveByCharacteristics(roughRun(model, end), settings);
  return { profile: final, rows: snapshots };
}
