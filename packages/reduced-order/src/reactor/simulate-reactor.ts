import type { Warning } from "@ostwald/numerics";
import { largestSize, requireFinite, requireVector } from "@ostwald/numerics/internal";
import { Plant } from "./plant";
import type { ReactorHistory, ReactorModel, ReactorTime, SteadyCondition } from "./problem";
import { restOf } from "./rest";
import { checkTime, evenTimes, merged } from "./time/clock";
import { checkOptions, historyOf, type ReactorOptions, run } from "./time/run";
import { checkTube } from "./tube";

export interface ReactorRun extends ReactorModel {
  /** The steady state at the start. */
  readonly initial: SteadyCondition;
  /** The feed's concentration from t = 0 on. */
  readonly inlet: number | ((t: number) => number);
  /** `breakpoints` are the times at which the feed jumps. Without them, an adaptive step could pass over a brief pulse. */
  readonly time: ReactorTime & { readonly breakpoints?: ArrayLike<number> };
}

/** The response of the nonlinear reactor to a given feed. */
export function simulateReactor(
  problem: ReactorRun,
  options: ReactorOptions = {},
): ReactorHistory & { readonly warnings: Warning[] } {
  const tube = checkTube(problem, ["initial", "inlet", "time"]);
  const { fieldPoints, ...settings } = checkOptions(options);
  const { breakpoints = [], ...time } = problem.time ?? {};
  const { end, outputs } = checkTime(tube, time);
  const jumps = merged(requireVector(breakpoints, ["time", "breakpoints"], breakpoints?.length));
  const rest = restOf(tube, problem.initial, ["initial"]);
  const { inlet } = problem;
  const input = (t: number): number =>
    requireFinite(typeof inlet === "function" ? inlet(t) : inlet, ["inlet"]) - rest.inlet;
  const scale = largestSize(
    merged(
      evenTimes(tube, end, 201),
      jumps.filter((t) => t >= 0 && t < end),
    ).map(input),
  );
  const plant = new Plant(tube, rest, scale || largestSize(rest.states) || 1);
  const course = run(plant, { input, jumps }, new Float64Array(plant.size), outputs, { ...settings, inputWeight: 0 });
  options.onProgress?.(1);
  return { ...historyOf(plant, course, outputs, fieldPoints), warnings: [...tube.warnings] };
}
