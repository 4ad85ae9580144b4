// How far a controlled transition can be trusted.
import type { Warning } from "@ostwald/numerics";
import { largestSize, show } from "@ostwald/numerics/internal";
import { type GridError, gridError } from "../grid-error";
import type { Course } from "../time/course";
import { AT_REST, type RunSettings } from "../time/feed-law";
import { forEstimate, run } from "../time/run";
import { type Task, transitionOf } from "./task";

const SETTLED = 0.02;

function changeOf({ before, plant }: Task): number {
  return Math.abs(plant.rest.outlet - before.outlet);
}

export function settlingTimeOf(task: Task, course: Course, times: Float64Array): number | null {
  const lastOutside = times.findLastIndex((t) => Math.abs(course.at(t).y) > SETTLED * changeOf(task));
  return times[lastOutside + 1] ?? null;
}

/** Compares the uncontrolled transition with that on a finer grid. */
export function transitionError(
  task: Task,
  uncontrolled: Course,
  times: Float64Array,
  settings: RunSettings,
): GridError {
  const { before, plant } = task;
  const { tube, rest } = plant;
  return gridError(tube, "the change", (finerTube) => {
    const finer = transitionOf(finerTube, before.outlet, rest.outlet);
    const course = run(finer.plant, AT_REST, finer.start, times, forEstimate(settings));
    const inFeeds = Math.max(
      Math.abs(finer.before.inlet - before.inlet),
      Math.abs(finer.plant.rest.inlet - rest.inlet),
    );
    const inOutlet = largestSize(times.map((t) => course.at(t).y - uncontrolled.at(t).y));
    return Math.max(inOutlet / changeOf(task), inFeeds / plant.scale);
  });
}

export function doubtsAbout(task: Task, controlled: Course, uncontrolled: Course, times: Float64Array): Warning[] {
  const { plant, before, end } = task;
  const warnings: Warning[] = [];
  const lowest = plant.rest.inlet + times.reduce((least, t) => Math.min(least, controlled.at(t).u), 0);
  if (Math.min(before.outlet, plant.rest.outlet) >= 0 && Math.min(before.inlet, lowest) < -1e-9 * plant.scale) {
    const isSteady = Math.min(before.inlet, plant.rest.inlet) < 0;
    const message = isSteady
      ? "A steady feed is negative: the reaction alone makes more than the outlet is to have."
      : `The feed falls to ${show(lowest)}. If it cannot be negative, set inputBounds.min to 0.`;
    warnings.push({ code: "negative-feed", message });
  }
  if (settlingTimeOf(task, controlled, times) === null) {
    const message =
      "The controlled outlet has not settled by the end, so the cost is that of a part of the transition.";
    warnings.push({ code: "not-settled", message });
  } else if (controlled.at(end).cost > uncontrolled.at(end).cost * (1 + 1e-6)) {
    const message =
      "Control costs more than none: the design's model is too far from the plant. Try more modes, or a larger inputWeight.";
    warnings.push({ code: "control-harms", message });
  }
  return warnings;
}
