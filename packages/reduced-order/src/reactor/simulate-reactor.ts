import type { Warning } from "@ostwald/numerics";
import { largestSize, partOfRun, requireFinite, requireVector } from "@ostwald/numerics/internal";
import { gridError } from "./grid-error";
import { Plant } from "./plant";
import type { ReactorHistory, ReactorModel, ReactorTime, SteadyCondition } from "./problem";
import { restOf } from "./rest";
import { checkTime, merged, probeTimes } from "./time/clock";
import type { Course } from "./time/course";
import type { RunSettings } from "./time/feed-law";
import { checkOptions, forEstimate, historyOf, type ReactorOptions, run } from "./time/run";
import { checkTube, type Tube } from "./tube";

export interface ReactorRun extends ReactorModel {
  /** The steady state at the start. */
  readonly initial: SteadyCondition;
  /** The feed's concentration from t = 0 on. */
  readonly inlet: number | ((t: number) => number);
  /** `breakpoints` are the times at which the feed jumps. Without them, an adaptive step could pass over a brief pulse. */
  readonly time: ReactorTime & { readonly breakpoints?: ArrayLike<number> };
}

export interface ReactorSimulation extends ReactorHistory {
  /** The grid's error in the outlet, relative to its largest value, or to 1 % of the feed's change if that is more. */
  readonly errorEstimate: number | null;
  readonly warnings: Warning[];
}

/** The response of the nonlinear reactor to a given feed. */
export function simulateReactor(problem: ReactorRun, options: ReactorOptions = {}): ReactorSimulation {
  const tube = checkTube(problem, ["initial", "inlet", "time"]);
  const { fieldPoints, tolerance, verify, warnings } = checkOptions(options, tube);
  const { breakpoints = [], ...time } = problem.time ?? {};
  const { end, outputs } = checkTime(tube, time);
  const jumps = merged(requireVector(breakpoints, ["time", "breakpoints"], breakpoints?.length));
  const times = merged(outputs, probeTimes(tube, end));
  const { inlet } = problem;
  const runOn = (tube: Tube, settings: RunSettings): Course => {
    const rest = restOf(tube, problem.initial, ["initial"]);
    const input = (t: number): number =>
      requireFinite(typeof inlet === "function" ? inlet(t) : inlet, ["inlet"]) - rest.inlet;
    const scale = largestSize(
      merged(
        times,
        jumps.filter((t) => t >= 0 && t < end),
      ).map(input),
    );
    const plant = new Plant(tube, rest, scale || largestSize(rest.states) || 1);
    return run(plant, { input, jumps }, new Float64Array(plant.size), times, settings);
  };
  const part = (from: number, to: number): RunSettings => ({
    ...partOfRun(options, from, to),
    tolerance,
    inputWeight: 0,
  });
  const course = runOn(tube, part(0, verify ? 0.5 : 1));
  const accuracy = verify
    ? gridError(tube, "the outlet's largest value", (finer) => {
        const [own, better] = [course, runOn(finer, forEstimate(part(0.5, 1)))].map((one) => one.outlets(times));
        // Before a front arrives the outlet is all but zero, and says nothing of the scale.
        const floor = 0.01 * largestSize(times.map((t) => course.at(t).u));
        return largestSize(own.map((y, k) => y - better[k])) / (Math.max(largestSize(better), floor) || 1);
      })
    : undefined;
  options.onProgress?.(1);
  return {
    ...historyOf(course, outputs, fieldPoints),
    errorEstimate: accuracy?.errorEstimate ?? null,
    warnings: [...warnings, ...tube.warnings, ...(accuracy?.warnings ?? [])],
  };
}
