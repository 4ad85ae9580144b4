import { CancelledError, ComputationError, InputError, OstwaldError } from "@ostwald/numerics";
import { partOfRun } from "@ostwald/numerics/internal";
import { type Pod, pod } from "../../reduction/pod";
import { merged, probeTimes } from "../time/clock";
import type { Course } from "../time/course";
import { AT_REST, type FeedLaw, type RunSettings } from "../time/feed-law";
import { checkOptions, historyOf, type ReactorOptions, run } from "../time/run";
import { doubtsAbout, settlingTimeOf, transitionError } from "./assessment";
import { planInput } from "./input-output";
import type { ReactorControl, ReactorTransition, TransitionRun } from "./problem";
import { designRegulator } from "./regulator";
import { checkTask, type Task } from "./task";

function modesOf({ snapshotTimes, truncation }: Task, uncontrolled: Course): Pod {
  try {
    const found = pod(uncontrolled.snapshots(snapshotTimes), truncation ?? { count: 5 });
    return truncation ? found : { ...found, warnings: [] };
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.code, error.detail, ["reduction", ...error.path]) : error;
  }
}

function closedLoop(task: Task, law: FeedLaw, times: Float64Array, settings: RunSettings): Course {
  try {
    return run(task.plant, law, task.start, times, settings);
  } catch (error) {
    if (!(error instanceof OstwaldError) || error instanceof CancelledError || error.path.length > 0) throw error;
    const advice = `Try ${task.truncation ? "more modes, " : ""}inputBounds, or a larger inputWeight.`;
    throw new ComputationError(
      error.code,
      `the controller does not hold the plant. ${advice} The cause: ${error.detail}`,
      ["inputWeight"],
    );
  }
}

/** Designs a controller for a change of the outlet's concentration, and runs the full, nonlinear reactor with and without it. */
export function controlReactor(problem: ReactorTransition, options: ReactorOptions = {}): ReactorControl {
  const task = checkTask(problem);
  const { plant, end, outputs, inputWeight } = task;
  const { fieldPoints, tolerance, verify, warnings: ignored } = checkOptions(options, plant.tube);
  const part = (from: number, to: number): RunSettings => ({
    ...partOfRun(options, from, to),
    inputWeight,
    tolerance,
  });
  const times = merged(outputs, probeTimes(plant.tube, end));
  const free = run(plant, AT_REST, task.start, merged(times, task.snapshotTimes, task.holdEdges), part(0, 0.2));
  const basis = modesOf(task, free);
  const { law, warnings, ...design } =
    task.controller === "input-output" ? planInput(task, free, part(0.3, 0.4)) : designRegulator(task, basis);
  const steered = closedLoop(task, law, times, part(0.5, 0.7));
  const accuracy = verify ? transitionError(task, free, times, part(0.7, 1)) : { errorEstimate: null, warnings: [] };
  const described = (course: Course): TransitionRun => ({
    ...historyOf(course, outputs, fieldPoints),
    cost: course.at(end).cost,
    settlingTime: settlingTimeOf(task, course, times),
  });
  options.onProgress?.(1);
  return {
    inputBefore: task.before.inlet,
    inputAfter: plant.rest.inlet,
    controlled: described(steered),
    uncontrolled: described(free),
    ...design,
    positions: plant.tube.grid.positions,
    pod: basis,
    errorEstimate: accuracy.errorEstimate,
    warnings: [
      ...ignored,
      ...plant.tube.warnings,
      ...accuracy.warnings,
      ...warnings,
      ...doubtsAbout(task, steered, free, times),
    ],
  };
}
