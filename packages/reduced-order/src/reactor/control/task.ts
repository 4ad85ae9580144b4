import { InputError } from "@ostwald/numerics";
import {
  invalidValue,
  largestSize,
  requireBound,
  requireInteger,
  requireKnownKeys,
  requireOneOf,
  requirePositive,
  show,
} from "@ostwald/numerics/internal";
import type { PodOptions } from "../../reduction/pod";
import { Plant } from "../plant";
import { type Rest, restAt } from "../rest";
import { checkSpan, checkTime, evenTimes, onStep } from "../time/clock";
import { checkTube, type Tube } from "../tube";
import type { ReactorReduction, ReactorTransition } from "./problem";

/** The plant about its final steady state. */
export interface Transition {
  readonly plant: Plant;
  readonly before: Rest;
  readonly start: Float64Array;
}

/** A checked problem. */
export interface Task extends Transition {
  readonly controller: NonNullable<ReactorTransition["controller"]>;
  readonly inputWeight: number;
  /** The bounds, as deviations. */
  readonly lower: number;
  readonly upper: number;
  readonly end: number;
  readonly outputs: Float64Array;
  readonly snapshotTimes: Float64Array;
  /** Present if the design is on a reduced model. */
  readonly truncation?: PodOptions;
  /** For a plan, 0 and the time at which each hold ends. */
  readonly holdEdges: Float64Array;
}

const MOST_SNAPSHOTS = 5001;
const MOST_HOLDS = 1000;
const KEYS = ["transition", "inputWeight", "controller", "reduction", "inputBounds", "holdTime", "time"];

export function transitionOf(tube: Tube, from: number, to: number): Transition {
  const before = restAt(tube, "outlet", from, ["transition", "from"]);
  const after = restAt(tube, "outlet", to, ["transition", "to"]);
  const start = before.states.map((U, i) => U - after.states[i]);
  const scale = largestSize(start);
  if (scale > 1e-10 * Math.abs(to) && scale > 1e-100 && scale < 1e100)
    return { plant: new Plant(tube, after, scale), before, start };
  const expected = `a concentration that differs from ${show(from)}, by 1e-100 to 1e100`;
  throw invalidValue(["transition", "to"], expected, to);
}

function checkBounds(bounds: ReactorTransition["inputBounds"] = {}, final: number): { lower: number; upper: number } {
  requireKnownKeys(bounds, ["inputBounds"], ["min", "max"]);
  const lower = requireBound(bounds.min, ["inputBounds", "min"], -Infinity) - final;
  const upper = requireBound(bounds.max, ["inputBounds", "max"], Infinity) - final;
  if (lower <= 0 && upper >= 0) return { lower, upper };
  const key = lower > 0 ? "min" : "max";
  throw invalidValue(["inputBounds", key], `a bound that admits the final feed, ${show(final)}`, bounds[key]);
}

function checkReduction(tube: Tube, reduction: ReactorReduction = {}): Float64Array {
  requireKnownKeys(reduction, ["reduction"], ["modes", "share", "shareOf", "snapshotsUntil", "snapshots"]);
  const step = tube.stepping?.step;
  const until =
    reduction.snapshotsUntil === undefined
      ? checkSpan(tube, Math.max(2 * tube.residenceTime, step ?? 0), ["discretization", "step"])
      : checkSpan(tube, reduction.snapshotsUntil, ["reduction", "snapshotsUntil"]);
  const usual = step ? Math.min(Math.round(until / step) + 1, MOST_SNAPSHOTS) : 101;
  const count = requireInteger(reduction.snapshots ?? usual, ["reduction", "snapshots"], 2, MOST_SNAPSHOTS);
  return evenTimes(tube, until, count);
}

function truncationOf({ modes, share, shareOf }: ReactorReduction): PodOptions {
  if ((modes === undefined) === (share === undefined))
    throw new InputError("invalid-value", "give either modes, or a share and shareOf", ["reduction"]);
  if (modes !== undefined) requireInteger(modes, ["reduction", "modes"], 1, MOST_SNAPSHOTS);
  return { count: modes, share, shareOf };
}

function holdEdgesOf(tube: Tube, given: number | undefined, end: number): Float64Array {
  const step = tube.stepping?.step;
  const usual = step ? step * Math.ceil(end / 400 / step - 1e-9) : end / 400;
  const hold = requirePositive(given ?? usual, ["holdTime"]);
  if (Math.abs(onStep(tube, hold) - hold) > 1e-9 * hold)
    throw invalidValue(["holdTime"], `a whole number of steps of ${show(step)}`, hold);
  const count = Math.ceil(end / hold - 1e-9);
  if (count > MOST_HOLDS || hold > end)
    throw invalidValue(["holdTime"], `a time from ${show(end / MOST_HOLDS)} to ${show(end)}`, hold);
  return new Float64Array(count + 1).map((_, k) => onStep(tube, Number((k * hold).toPrecision(14))));
}

export function checkTask(problem: ReactorTransition): Task {
  const tube = checkTube(problem, KEYS);
  const { reduction, holdTime } = problem;
  const controller = requireOneOf(
    problem.controller ?? "feedback",
    ["controller"],
    ["feedback", "replay", "input-output"],
  );
  const isPlanned = controller === "input-output";
  if (isPlanned ? reduction !== undefined : holdTime !== undefined) {
    const detail = `has no effect with the controller ${controller}. Leave it out.`;
    throw new InputError("invalid-value", detail, [isPlanned ? "reduction" : "holdTime"]);
  }
  requireKnownKeys(problem.transition, ["transition"], ["from", "to"]);
  const transition = transitionOf(tube, problem.transition.from, problem.transition.to);
  const { plant, start } = transition;
  plant.requireStable([start, new Float64Array(plant.size)]);
  const time = checkTime(tube, problem.time);
  return {
    ...transition,
    ...time,
    ...checkBounds(problem.inputBounds, plant.rest.inlet),
    controller,
    inputWeight: requirePositive(problem.inputWeight, ["inputWeight"]),
    snapshotTimes: checkReduction(tube, reduction),
    truncation: reduction && truncationOf(reduction),
    holdEdges: isPlanned ? holdEdgesOf(tube, holdTime, time.end) : new Float64Array(0),
  };
}
