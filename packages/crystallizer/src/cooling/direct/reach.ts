// What can be had at most, when a demand seems out of reach.
import type { InputError, RunControl } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { infeasible, quantity, rounded } from "../infeasible";
import { constantSupersaturation } from "../policies";
import type { Recipe } from "../problem";
import type { ReducedBatch } from "../reduced/reduced-batch";
import { pathOf, type Task } from "../task";
import { COSTS } from "./costs";
import { type Goal, shoot } from "./shooting";

/** A limit is touched within this share of it, and a nearest value keeps this far from the edge. */
const TOUCH = 5e-3;
const MARGIN = 1e-3;
/** A batch may have to be 2 to this power as long. */
const MOST_DOUBLINGS = 10;

export interface Peaks {
  readonly supersaturation: number;
  readonly growthRate: number;
}

export function peaksOf(batch: ReducedBatch, recipe: Recipe): Peaks {
  const peaks = { supersaturation: 0, growthRate: 0 };
  batch.run(recipe, () => {
    peaks.supersaturation = Math.max(peaks.supersaturation, batch.equations.inVessel.S);
    if (batch.task.limits.growthRate < Infinity)
      peaks.growthRate = Math.max(peaks.growthRate, batch.equations.growthOfNuclei);
  });
  return peaks;
}

/** The keys of the limits that a recipe touches, but for the yield. */
export function touchedLimits({ window, limits }: Task, { t, T }: Recipe, peaks: Peaks): string[] {
  const rates = t.subarray(1).map((time, i) => (T[i] - T[i + 1]) / (time - t[i]));
  const touched = {
    "temperature.min": window.hasFloor && T.some((value) => value < window.lowest + 0.01),
    "temperature.max": window.hasCeiling && T.some((value) => value > window.highest - 0.01),
    coolingRate: rates.some((rate) => rate > limits.coolingRate * (1 - TOUCH)),
    heatingRate: limits.heatingRate > 0 && rates.some((rate) => -rate > limits.heatingRate * (1 - TOUCH)),
    supersaturation: peaks.supersaturation - 1 > (limits.supersaturation - 1) * (1 - TOUCH),
    growthRate: peaks.growthRate > limits.growthRate * (1 - TOUCH),
  };
  return Object.entries(touched).flatMap(([key, isTouched]) => (isTouched ? [key] : []));
}

/** The error for a limit on S or on growth that this recipe, the least bad, breaks. */
export function brokenLimit(batch: ReducedBatch, recipe: Recipe): InputError | undefined {
  const peaks = peaksOf(batch, recipe);
  const { limits } = batch.task;
  for (const [key, zero, unit] of [
    ["supersaturation", 1, ""],
    ["growthRate", 0, " m/s"],
  ] as const) {
    if (!(peaks[key] - zero > (limits[key] - zero) * (1 + MARGIN))) continue;
    const nearest = zero + rounded((peaks[key] - zero) * (1 + MARGIN), "up");
    const detail = `no recipe from this start keeps to ${show(limits[key])}${unit}. The best that was found reaches ${show(nearest)}${unit}.`;
    return infeasible(detail, ["limits", key], nearest);
  }
  return undefined;
}

function shortestDuration(batch: ReducedBatch, { t }: Recipe, control: RunControl): number | undefined {
  const { demands, limits, duration } = batch.task;
  for (let doublings = 1, before = -Infinity; doublings <= MOST_DOUBLINGS; doublings++) {
    const longest = duration * 2 ** doublings;
    const times = t.map((time) => (time / t[t.length - 1]) * longest);
    const { recipe, excess } = constantSupersaturation(batch, demands[0], times, control);
    if (excess === 0) {
      const shot = shoot(batch, { cost: COSTS["shortest-batch"], demands, limits, longest }, recipe, control);
      if (shot.isFeasible) return shot.recipe.t[t.length - 1];
    } else if (excess - before < 1e-4 * (1 + excess)) break;
    else before = excess;
  }
  return undefined;
}

/**
 * Goes as far as it can towards demand number `index`, while it keeps the limits and the demands before that one. It gives
 * the recipe if that is far enough, and throws otherwise.
 */
export function requireReach(batch: ReducedBatch, index: number, guess: Recipe, control: RunControl): Recipe {
  const { task } = batch;
  const { demands, limits, duration } = task;
  const { name, value } = demands[index];
  const side = name === "yield" || batch.run(guess)[name] < value ? 1 : -1;
  const cost: Goal["cost"] = (outcome) => side * (1 - outcome[name] / value);
  const goal: Goal = { cost, enough: -MARGIN, demands: demands.slice(0, index), limits };
  const { recipe, isFeasible } = shoot(batch, goal, guess, control);
  const broken = isFeasible ? undefined : brokenLimit(batch, recipe);
  if (broken) throw broken;
  const reached = batch.run(recipe)[name];
  if (side * (reached - value) >= 0) return recipe;

  const nearest = rounded(reached * (1 - side * MARGIN), side > 0 ? "down" : "up");
  const keys = touchedLimits(task, recipe, peaksOf(batch, recipe)).map((key) => `limits.${key}`);
  if (index > 0) keys.push(pathOf(demands[0]).join("."));
  const neverHeated = side < 0 && limits.heatingRate === 0;
  const cause = neverHeated ? "without heating, which limits.heatingRate would allow" : "with these kinetics";
  const within = keys.length > 0 ? `within ${keys.join(" and ")}` : cause;
  const shortest = side > 0 && index === 0 ? shortestDuration(batch, recipe, control) : undefined;
  if (shortest !== undefined) {
    const needed = rounded(Math.max(shortest, duration) * (1 + MARGIN), "up");
    const detail = `${show(duration)} s is too short: ${within}, a ${name} of ${quantity(name, value)} takes ${show(needed)} s. In the time given it reaches ${quantity(name, nearest)}.`;
    throw infeasible(detail, ["duration"], needed);
  }
  const detail = `${quantity(name, value)} is out of reach ${within}. The ${side > 0 ? "most" : "least"} that ${show(duration)} s can give is ${quantity(name, nearest)}.`;
  throw infeasible(detail, pathOf(demands[index]), nearest);
}
