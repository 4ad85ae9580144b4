import { Matrix, type RunControl } from "@ostwald/numerics";
import { product, requireBetween, requireFunction, requireInteger, requireKnownKeys } from "@ostwald/numerics/internal";
import type { Plant } from "../plant";
import type { ReactorHistory } from "../problem";
import { runAdaptively } from "./adaptive-steps";
import type { FeedLaw, RunSettings, Sample } from "./feed-law";
import { runInSteps } from "./fixed-steps";

export interface ReactorOptions extends RunControl {
  /** Of each adaptive step, relative to the change in concentration; from 1e-12 to 0.01. Default 1e-7. */
  readonly tolerance?: number;
  /** The number of places in the `field`. Default 41. */
  readonly fieldPoints?: number;
}

export function checkOptions(
  options: ReactorOptions,
  otherKeys: readonly string[] = [],
): RunControl & { tolerance: number; fieldPoints: number } {
  requireKnownKeys(options, [], ["tolerance", "fieldPoints", "signal", "onProgress", ...otherKeys]);
  const { signal, onProgress } = options;
  if (onProgress !== undefined) requireFunction(onProgress, ["onProgress"]);
  return {
    tolerance: requireBetween(options.tolerance ?? 1e-7, ["tolerance"], 1e-12, 0.01),
    fieldPoints: requireInteger(options.fieldPoints ?? 41, ["fieldPoints"], 2, 1001),
    signal,
    onProgress,
  };
}

/** A run, as what gives the plant at any of the times that it was asked for. */
export type Course = (t: number) => Sample;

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
  const samples = stepping
    ? runInSteps(plant, stepping, law, start, times, settings)
    : runAdaptively(plant, law, start, times, settings);
  const byTime = new Map(samples.map((sample, k) => [times[k], sample]));
  return (t) => byTime.get(t) as Sample;
}

/** The concentrations themselves, with a row for each time: the states, and then u. */
export function concentrationsOf({ rest, size }: Plant, course: Course, times: Float64Array): Matrix {
  const rows = new Matrix(times.length, size + 1);
  for (const [k, t] of times.entries()) {
    const { x, u } = course(t);
    for (let i = 0; i < size; i++) rows.data[k * (size + 1) + i] = rest.states[i] + x[i];
    rows.set(k, size, rest.inlet + u);
  }
  return rows;
}

export function historyOf(plant: Plant, course: Course, t: Float64Array, fieldPoints: number): ReactorHistory {
  const { tube, rest } = plant;
  const z = new Float64Array(fieldPoints).map((_, k) => tube.length * (k / (fieldPoints - 1)));
  const rows = concentrationsOf(plant, course, t);
  return {
    t,
    u: rows.column(plant.size),
    y: t.map((time) => rest.outlet + course(time).y),
    z,
    field: product(rows, tube.grid.interpolation(z), { transposeRight: true }),
  };
}
