import { ComputationError } from "@ostwald/numerics";
import type { Stepper } from "@ostwald/numerics/internal";
import type { MethodResult, MethodSettings } from "../../method";
import { stepTolerance } from "../../moments/stages/stage";
import { FIRST_STATE, HeadTolerance, headLength, startingVector } from "../../run/ledger";
import { march } from "../../run/march";
import { Timeline } from "../../run/timeline";
import { JointInstant } from "../instant";
import type { JointModel } from "../problem/model";
import { FaceWatch } from "./face-watch";
import type { MomentStage, Stage } from "./stage";

/** Below this share of its peak a decaying component is no longer followed in relative terms. */
const DECAYED = 1e-30;
/** An onset is placed to this share of the time elapsed. */
const TIME_RESOLUTION = 1e-11;
/** That holds only for steps up to this share of the oldest particle's age. In longer ones, errors feed on themselves. */
const GENTLE = 0.2;

/** A stage, and its own components. */
export interface Handover {
  readonly stage: Stage;
  readonly own: Float64Array;
}

/** Sees the stage at work, loaded with the state at the start or after a step, and may name another to go on with. */
export type Review = (stage: Stage, t: number, now: JointInstant) => Handover | undefined;

/** Takes a run from its start to its end. */
export function follow(model: JointModel, settings: MethodSettings, first: MomentStage, review?: Review): MethodResult {
  const { vessel } = model;
  const tolerance = stepTolerance(settings.tolerance);
  const now = new JointInstant(model, vessel, first);
  const timeline = new Timeline(vessel, settings, model.reported.length + 1, now);
  const faces = new FaceWatch(model, now, 10 * tolerance);
  const head = new HeadTolerance(vessel, tolerance);
  const offset = headLength(vessel);
  let stage: Stage = first;
  let peaks = new Float64Array(0);
  /** The latest time at which the step on trial has evaluated rates. */
  let reach = 0;
  let lastEmpty = -Infinity;

  const load = (t: number, y: Float64Array): void => {
    stage.load(y);
    now.load(t, stage, y);
  };
  const enter = (next: Handover, y: Float64Array): Float64Array => {
    stage = next.stage;
    peaks = new Float64Array(offset + next.own.length);
    return Float64Array.of(...y.subarray(0, offset), ...next.own);
  };
  const reviewed = (t: number, y: Float64Array): Float64Array | undefined => {
    load(t, y);
    const next = review?.(stage, t, now);
    return next && enter(next, y);
  };
  // A relative error could never be met by a quantity that rises from zero as a power of time, so an error that amounts
  // to a negligible shift in time passes too.
  const allowedError = (before: Float64Array, after: Float64Array, allowed: Float64Array): void => {
    const step = reach - timeline.t;
    const isEmpty = before[offset] === 0;
    if (isEmpty) lastEmpty = timeline.t;
    const isGentle = isEmpty || step <= GENTLE * (timeline.t - lastEmpty) + 32 * Number.EPSILON * timeline.t;
    const shift = step > 0 && isGentle ? (TIME_RESOLUTION * Math.max(timeline.t, 1e-3 * vessel.end)) / step : 0;
    reach = 0;
    head.write(before, after, allowed);
    for (let i = FIRST_STATE; i < before.length; i++) {
      const [from, to] = [Math.abs(before[i]), Math.abs(after[i])];
      peaks[i] = Math.max(peaks[i], from);
      if (i >= offset) allowed[i] = tolerance * Math.max(from, to, DECAYED * peaks[i], 1e-280);
      allowed[i] = Math.max(allowed[i], shift * (to - from));
      if (isEmpty && shift >= 1 && i >= offset) allowed[i] = Infinity;
    }
  };

  const atStart = enter({ stage, own: first.begin(model.initial) }, startingVector(vessel, 0));
  try {
    const { snapshots, stopped, cost, warnings } = march(vessel, timeline, {
      initial: reviewed(0, atStart) ?? atStart,
      cells: 0,
      load,
      rates(t: number, y: Float64Array, dydt: Float64Array): void {
        reach = Math.max(reach, t);
        load(t, y);
        stage.rates(now, dydt);
      },
      allowedError,
      checkStep: (stepper: Stepper, sample) => faces.check(stepper.previousT, timeline.t, sample),
      afterStep: review && ((stepper: Stepper): Float64Array | undefined => reviewed(stepper.t, stepper.y)),
    });
    return { snapshots, stopped, cost, warnings, diagnostics: faces.shrank ? { unseenLoss: 10 * tolerance } : {} };
  } catch (error) {
    if (
      !(error instanceof ComputationError && error.code === "step-too-small" && model.aggregation?.kernel.dependsOnSize)
    )
      throw error;
    const hint =
      "A kernel that grows faster than the particles' mass forms an infinite particle in a finite time (gelation).";
    throw new ComputationError(error.code, `${error.detail} ${hint}`);
  }
}
