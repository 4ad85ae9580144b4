import type { TaskOptions, Warning } from "@ostwald/numerics";
import {
  invalidValue,
  requireFinite,
  requireInteger,
  requireKnownKeys,
  requireNonNegative,
  requirePositive,
} from "@ostwald/numerics/internal";
import type { Conditions, SurfaceRates } from "../face/face";
import { ratesAt } from "../face/rates";
import { heightMap } from "../lattice/heights";
import {
  type Clock,
  type EventCost,
  flatState,
  LATTICE_KEYS,
  type LatticeOptions,
  latticeWarnings,
  MOST_TIMED_EVENTS,
  totalCost,
} from "../lattice/state";
import { completeConditions, rangeWarnings, withMaterial } from "../materials/material";
import { resolveSurface, type Surface } from "../materials/surface";
import { TASK_KEYS, withChains } from "../threads/chains";
import type { Course } from "./course";
import { planSteps } from "./steps";

export interface HistoryOptions extends LatticeOptions, TaskOptions {
  /** The seconds at which to look at the surface, in ascending order. It is flat at 0. */
  times: ArrayLike<number>;
  /** Times at which the conditions jump or turn. A pulse that falls between two outputs may be missed without them. */
  breaks?: ArrayLike<number>;
  /** Independent lattices, whose spread gives the standard errors. Default 4. */
  replicas?: number;
  /** The most executed events of each. Default 1e10. */
  maxEvents?: number;
}

export interface GrowthHistory {
  status: "completed";
  times: Float64Array;
  /** The layers grown by each time, as a mean over the replicas. */
  height: Float64Array;
  /** `null` for a single replica. */
  standardError: Float64Array | null;
  /** The standard deviation of the heights, in layers. */
  roughness: Float64Array;
  /** The first replica's surface at the end, row by row. */
  heights: Float64Array;
  lattice: number;
  clock: Clock;
  cost: EventCost;
  warnings: Warning[];
}

/** The growth of a face from a flat start, in conditions that change with the time in seconds. */
export async function growthHistory(
  surface: Surface,
  conditions: (time: number) => Conditions,
  options: HistoryOptions,
): Promise<GrowthHistory> {
  requireKnownKeys(options, [], [...LATTICE_KEYS, ...TASK_KEYS, "times", "breaks", "replicas", "maxEvents"]);
  if (typeof conditions !== "function") throw invalidValue(["conditions"], "a function of time", conditions);
  const { face, material, path } = resolveSurface(surface);
  const times = checkTimes(options.times);
  const breaks = Array.from(options.breaks ?? [], (time, k) => requireFinite(time, ["breaks", k]));
  const replicas = requireInteger(options.replicas ?? 4, ["replicas"], 1, 10_000);
  const maxEvents = requirePositive(options.maxEvents ?? MOST_TIMED_EVENTS, ["maxEvents"]);
  const warnings: Warning[] = [];
  const ratesWhen = (time: number): SurfaceRates => {
    const at = completeConditions(material, conditions(time));
    if (warnings.length === 0) warnings.push(...rangeWarnings(material, [at]));
    return ratesAt(face, at, path);
  };
  const steps = planSteps(ratesWhen, times, breaks);
  const courses = Array.from({ length: replicas }, (_, stream): Course => {
    const state = flatState(steps[0].rates, withMaterial(material, options), stream);
    return { kind: "course", state, steps, maxEvents, heights: [], variances: [] };
  });
  const ends = await withChains(options, (chains) => chains.follow(courses, options));
  const mean = (of: (course: Course, k: number) => number): Float64Array =>
    Float64Array.from(times, (_, k) => ends.reduce((sum, course) => sum + of(course, k), 0) / replicas);
  const height = mean(({ heights }, k) => heights[k]);
  const scatter = mean(({ heights }, k) => (heights[k] - height[k]) ** 2);
  const { lattice, clock } = ends[0].state;
  const cost = totalCost(ends.map(({ state }) => ({ cost: state })));
  return {
    status: "completed",
    times: Float64Array.from(times),
    height,
    standardError: replicas > 1 ? scatter.map((variance) => Math.sqrt(variance / (replicas - 1))) : null,
    roughness: mean(({ variances }, k) => variances[k]).map(Math.sqrt),
    heights: heightMap(ends[0].state),
    lattice,
    clock,
    cost: { ...cost, events: Math.round(cost.events) },
    warnings: [...warnings, ...latticeWarnings(lattice)],
  };
}

function checkTimes(given: ArrayLike<number>): number[] {
  if (!(given?.length > 0)) throw invalidValue(["times"], "one or more times", given);
  return Array.from(given, (time, k) => {
    if (requireNonNegative(time, ["times", k]) < given[k - 1]) {
      throw invalidValue(["times", k], `no less than the time before it, ${given[k - 1]}`, time);
    }
    return time;
  });
}
