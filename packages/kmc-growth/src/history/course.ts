// One lattice's passage through changing conditions, as plain data that can be taken up again on any thread.
import type { RunControl } from "@ostwald/numerics";
import { checkpoint } from "@ostwald/numerics/internal";
import type { SurfaceRates } from "../face/face";
import { runUntil, settled } from "../lattice/engine";
import { heightVariance, meanHeight } from "../lattice/heights";
import { copyState, type LatticeState, TASK_EVENTS } from "../lattice/state";

/** Rates that hold until a time, at which the surface is looked at if it is an output. */
export interface Step {
  until: number;
  rates: SurfaceRates;
  isOutput: boolean;
}

export interface Course {
  kind: "course";
  state: LatticeState;
  /** Those still to come. */
  steps: readonly Step[];
  maxEvents: number;
  /** The mean and the variance of the heights at the outputs so far. */
  heights: number[];
  variances: number[];
}

/** Goes on for a second or two, or to the end. */
export function continueCourse(course: Course, control: RunControl): Course {
  const { steps, maxEvents } = course;
  const state = copyState(course.state);
  const heights = [...course.heights];
  const variances = [...course.variances];
  let done = 0;
  while (done < steps.length && state.executedEvents - course.state.executedEvents < TASK_EVENTS) {
    checkpoint(control, state.time / (steps[steps.length - 1].until || 1));
    const { until, rates, isOutput } = steps[done];
    state.rates = rates;
    if (!runUntil(state, until, maxEvents)) continue;
    done++;
    if (!isOutput) continue;
    heights.push(meanHeight(state));
    variances.push(heightVariance(state));
  }
  return { ...course, state: copyState(settled(state)), steps: steps.slice(done), heights, variances };
}
