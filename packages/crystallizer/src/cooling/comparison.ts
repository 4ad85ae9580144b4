import type { RunControl } from "@ostwald/numerics";
import { missOf } from "./direct/direct-route";
import { type Attempt, constantSupersaturation, linearCooling } from "./policies";
import type { Recipe } from "./problem";
import { ReducedBatch, resolutionOf } from "./reduced/reduced-batch";
import type { FullModel, Replay } from "./replay";
import type { Demand, Task } from "./task";

const HOLDING_PIECES = 32;
const MOST_CORRECTIONS = 3;

/** The key of the first limit on the temperature or its rates that a recipe breaks. */
export function brokenTemperatureLimit({ window, limits }: Task, { t, T }: Recipe): string | undefined {
  if (!window.startIsFree && T[0] !== window.start) return "coolingRate";
  if (T.some((value) => value < window.lowest)) return "temperature.min";
  if (T[0] > window.start || T.some((value) => value > window.highest)) {
    return window.hasCeiling && T.some((value) => value > window.highest) ? "temperature.max" : "heatingRate";
  }
  const rates = t.subarray(1).map((time, i) => (T[i] - T[i + 1]) / (time - t[i]));
  if (rates.some((rate) => rate > limits.coolingRate)) return "coolingRate";
  return rates.some((rate) => -rate > limits.heatingRate + 1e-9) ? "heatingRate" : undefined;
}

/**
 * Constant supersaturation and linear cooling, over the whole duration. They meet the target, or without one
 * the yield of the optimum. `steady` is the first of them, if it is known exactly.
 */
export function comparedPolicies(
  task: Task,
  full: FullModel,
  optimal: Replay,
  steady: Recipe | undefined,
  tolerance: number,
  control: RunControl,
): [constantSupersaturation: Replay | undefined, linearCooling: Replay | undefined] {
  const { demands, duration } = task;
  const demand: Demand = demands.find(({ name }) => name !== "yield") ?? {
    name: "yield",
    value: optimal.outcome.yield,
  };
  const meeting = (policy: (aim: Demand) => Attempt): Replay | undefined => {
    for (let round = 0, aim = demand; demand.value > 0; round++) {
      const { recipe, excess } = policy(aim);
      if (excess !== 0 && !(demand.name === "yield" && excess > 0)) break;
      const replay = full.replay(recipe);
      const miss = excess === 0 ? replay.outcome[demand.name] / demand.value - 1 : missOf(demand, replay);
      if (Math.abs(miss) <= tolerance || round === MOST_CORRECTIONS) return replay;
      aim = { name: aim.name, value: aim.value - miss * demand.value };
    }
    return undefined;
  };
  const batchAt = (stepError: number): ReducedBatch => new ReducedBatch(task, resolutionOf(task, stepError));
  const times = new Float64Array(HOLDING_PIECES + 1).map((_, i) => duration * (i / HOLDING_PIECES));
  return [
    steady && !brokenTemperatureLimit(task, steady)
      ? full.replay(steady)
      : meeting((aim) => constantSupersaturation(batchAt(1e-6), aim, times, control)),
    meeting((aim) => linearCooling(batchAt(Math.min(1e-5, tolerance / 10)), aim, duration)),
  ];
}
