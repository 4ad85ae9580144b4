import type { RunControl, Warning } from "@ostwald/numerics";
import {
  invalidValue,
  product,
  requireBetween,
  requireFunction,
  requireInteger,
  requireKnownKeys,
} from "@ostwald/numerics/internal";
import type { Plant } from "../plant";
import type { ReactorHistory } from "../problem";
import type { Tube } from "../tube";
import { runAdaptively } from "./adaptive-steps";
import { Course } from "./course";
import type { FeedLaw, RunSettings } from "./feed-law";
import { runInSteps } from "./fixed-steps";

export interface ReactorOptions extends RunControl {
  /** Of each adaptive step, relative to the change in concentration; from 1e-12 to 0.01. Default 1e-6. */
  readonly tolerance?: number;
  /** The number of places in the `field`. Default 41. */
  readonly fieldPoints?: number;
  /** Whether to run again on a finer grid, for `errorEstimate`. Default true. */
  readonly verify?: boolean;
}

export function checkOptions(
  options: ReactorOptions,
  { stepping }: Tube,
): { tolerance: number; fieldPoints: number; verify: boolean; warnings: Warning[] } {
  requireKnownKeys(options, [], ["tolerance", "fieldPoints", "verify", "signal", "onProgress"]);
  const { tolerance, onProgress, verify = true } = options;
  if (onProgress !== undefined) requireFunction(onProgress, ["onProgress"]);
  if (typeof verify !== "boolean") throw invalidValue(["verify"], "true or false", verify);
  const message = "The tolerance has no effect with a fixed step. Shorten the step, or leave it out.";
  return {
    tolerance: requireBetween(tolerance ?? 1e-6, ["tolerance"], 1e-12, 0.01),
    fieldPoints: requireInteger(options.fieldPoints ?? 41, ["fieldPoints"], 2, 1001),
    verify,
    warnings: stepping && tolerance !== undefined ? [{ code: "unused-option", message }] : [],
  };
}

/** For a run that only serves an estimate: that needs few digits, and the steps' true error is far below their tolerance. */
export function forEstimate(settings: RunSettings): RunSettings {
  const { tolerance } = settings;
  return { ...settings, tolerance: Math.max(tolerance, Math.min(100 * tolerance, 1e-4)), needsOnlyOutlet: true };
}

/** `times` ascend. */
export function run(
  plant: Plant,
  law: FeedLaw,
  initial: Float64Array,
  times: Float64Array,
  settings: RunSettings,
): Course {
  const { stepping } = plant.tube;
  const start = Float64Array.of(...initial, ...(law.own?.initial ?? []));
  const course = new Course(plant, times, !settings.needsOnlyOutlet);
  if (stepping) runInSteps(plant, stepping, law, start, course, settings);
  else runAdaptively(plant, law, start, course, settings);
  return course;
}

export function historyOf(course: Course, t: Float64Array, fieldPoints: number): ReactorHistory {
  const { tube, size } = course.plant;
  const z = new Float64Array(fieldPoints).map((_, k) => tube.length * (k / (fieldPoints - 1)));
  const rows = course.profiles(t);
  return {
    t,
    u: rows.column(size),
    y: course.outlets(t),
    z,
    field: product(rows, tube.grid.interpolation(z), { transposeRight: true }),
  };
}
