import { CancelledError, ComputationError, type RunControl } from "@ostwald/numerics";
import { partOfRun } from "@ostwald/numerics/internal";
import { type Attempt, constantSupersaturation, holding, search } from "../policies";
import type { Recipe } from "../problem";
import { ReducedBatch, resolutionOf } from "../reduced/reduced-batch";
import type { FullModel, Replay } from "../replay";
import type { Demand, Task } from "../task";
import { COSTS } from "./costs";
import { brokenLimit, requireReach } from "./reach";
import { type Goal, type Shot, shoot } from "./shooting";

const MOST_CORRECTIONS = 4;
/** A peak between two checks may pass a limit by this share of it. */
export const OVERSHOOT = 3e-3;

export interface DirectRoute {
  readonly replay: Replay;
  readonly isOptimal: boolean;
  readonly cost: { iterations: number; evaluations: number };
}

/**
 * The times of a recipe. Nuclei born late stay small, so the best recipe steepens towards its end as far as the cooling
 * rate lets it. The shortest batch has its transient at the start.
 */
export function timesOf({ objective, limits }: Task, intervals: number, duration: number): Float64Array {
  const grading = limits.coolingRate < Infinity ? 1.3 : 2;
  const share = (x: number): number => (objective === "shortest-batch" ? x ** 1.3 : 1 - (1 - x) ** grading);
  return new Float64Array(intervals + 1).map((_, i) => duration * share(i / intervals));
}

/** Without a demand, any recipe in which the crystals grow will do. */
function looseDemand(batch: ReducedBatch): Demand {
  const { curve, limits, duration } = batch.task;
  if (curve) return { name: "meanSize", value: curve.meanSize };
  const { excess } = holding(batch, limits.supersaturation, timesOf(batch.task, 8, duration), {
    name: "yield",
    value: 1,
  });
  return { name: "yield", value: Math.max(0.7 * (1 + excess), 1e-6) };
}

function firstGuess(batch: ReducedBatch, t: Float64Array, control: RunControl): Recipe {
  const { objective, demands, limits } = batch.task;
  const [demand = looseDemand(batch)] = demands;
  if (objective === "shortest-batch") {
    const hurried = (logShare: number): Attempt =>
      holding(
        batch,
        limits.supersaturation,
        t.map((time) => time * Math.exp(logShare)),
        demand,
      );
    const fastest = search(hurried, [-13, -9, -6, -4, -3, -2, -1, 0]);
    if (fastest.excess === 0) return fastest.recipe;
  }
  const { recipe, excess } = constantSupersaturation(batch, demand, t, control);
  const isMet = excess === 0 || demands.length === 0 || (demand.name === "yield" && excess > 0);
  return isMet ? recipe : requireReach(batch, 0, recipe, control);
}

/** How far a replay is from a demand, relative to it. */
export function missOf({ name, value }: Demand, { outcome }: Pick<Replay, "outcome">): number {
  const excess = outcome[name] / value - 1;
  return name === "yield" ? Math.min(excess, 0) : excess;
}

/** The goal, moved by what the reduced model got wrong; `undefined` if the full model meets the task as it is. */
function corrected(batch: ReducedBatch, goal: Goal, replay: Replay, tolerance: number): Goal | undefined {
  const { demands, limits } = batch.task;
  const over = {
    supersaturation: (replay.peakSupersaturation - 1) / (limits.supersaturation - 1),
    growthRate: replay.peakGrowth / limits.growthRate,
  };
  const keepsLimits = Math.max(over.supersaturation, over.growthRate) <= 1 + OVERSHOOT / 2;
  if (keepsLimits && demands.every((demand) => Math.abs(missOf(demand, replay)) <= tolerance / 2)) return undefined;
  const predicted = batch.run(replay.recipe);
  return {
    ...goal,
    demands: demands.map(({ name, value }) => ({ name, value: value + predicted[name] - replay.outcome[name] })),
    limits: {
      ...limits,
      supersaturation: 1 + (goal.limits.supersaturation - 1) / Math.max(over.supersaturation, 1),
      growthRate: goal.limits.growthRate / Math.max(over.growthRate, 1),
    },
  };
}

/** Optimizes on the reduced model, and corrects its demands and limits until the full model keeps them. */
function optimize(
  batch: ReducedBatch,
  full: FullModel,
  intervals: number,
  tolerance: number,
  control: RunControl,
): DirectRoute {
  const { objective, demands, limits, duration } = batch.task;
  const quiet = { signal: control.signal };
  const cost = { iterations: 0, evaluations: 0 };
  const counted = (goal: Goal, guess: Recipe, part: RunControl = quiet): Shot => {
    const shot = shoot(batch, goal, guess, part);
    cost.iterations += shot.iterations;
    cost.evaluations += shot.evaluations;
    return shot;
  };
  let goal: Goal = {
    cost: COSTS[objective],
    demands,
    limits,
    longest: objective === "shortest-batch" ? duration : undefined,
  };
  const guess = firstGuess(batch, timesOf(batch.task, intervals, duration), quiet);
  let shot = counted(goal, guess, partOfRun(control, 0.1, 0.9));
  if (!shot.isFeasible && demands.length > 0) {
    const stretched = { t: timesOf(batch.task, intervals, duration), T: guess.T };
    shot = counted(goal, requireReach(batch, demands.length - 1, stretched, quiet));
  }
  if (!shot.isFeasible) {
    const detail = "no recipe was found that meets the target within the limits. Try more intervals, or wider limits.";
    throw brokenLimit(batch, shot.recipe) ?? new ComputationError("not-converged", detail);
  }
  let replay = full.replay(shot.recipe);
  for (let round = 0; round < MOST_CORRECTIONS; round++) {
    const next = corrected(batch, goal, replay, tolerance);
    const better = next && counted(next, shot.recipe);
    if (!next || !better?.isFeasible) break;
    [goal, shot, replay] = [next, better, full.replay(better.recipe)];
  }
  return { replay, isOptimal: shot.isOptimal, cost };
}

export function directRoute(
  task: Task,
  full: FullModel,
  intervals: number,
  tolerance: number,
  control: RunControl,
): DirectRoute {
  try {
    return optimize(new ReducedBatch(task, resolutionOf(task, 1e-7)), full, intervals, tolerance, control);
  } catch (error) {
    if (!(error instanceof CancelledError)) full.checkLevel();
    throw error;
  }
}
