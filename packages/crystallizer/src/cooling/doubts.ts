// The warnings that a replayed recipe may draw.
import type { Warning } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { ZERO_CELSIUS } from "../vessel/temperature";
import { missOf, OVERSHOOT } from "./direct/direct-route";
import { closesExactly } from "./reduced/reduced-batch";
import type { Replay } from "./replay";
import { pathOf, type Task } from "./task";
import { celsius } from "./window";

/** A wider gap between the reduced and the full model draws a warning. */
const DOUBTFUL_GAP = 0.02;
/** So does a gap in mass above this share of the nucleated mass. */
const DOUBTFUL_SPLIT = 0.05;

export function percent(share: number): string {
  return `${show(Number((100 * Math.abs(share)).toPrecision(2)))}%`;
}

/** The limits on S and on growth that a replay passes. */
export function passedLimits({ limits }: Task, { peakSupersaturation, peakGrowth }: Replay): Warning[] {
  const passed: string[] = [];
  if (peakSupersaturation - 1 > (limits.supersaturation - 1) * (1 + OVERSHOOT)) {
    passed.push(`S reaches ${show(peakSupersaturation)}, above limits.supersaturation.`);
  }
  if (peakGrowth > limits.growthRate * (1 + OVERSHOOT)) {
    passed.push(`The growth rate reaches ${show(peakGrowth)} m/s, above limits.growthRate.`);
  }
  return passed.map((message) => ({ code: "limit-passed", message }));
}

export function doubtsAbout(task: Task, replay: Replay, tolerance: number): Warning[] {
  const warnings = [...replay.simulation.warnings];
  for (const demand of task.demands) {
    const miss = missOf(demand, replay);
    if (Math.abs(miss) <= Math.max(tolerance, 1e-3)) continue;
    const message = `On the full model, the recipe misses ${pathOf(demand).join(".")} by ${percent(miss)}.`;
    warnings.push({ code: "target-missed", message });
  }
  if (replay.gap > DOUBTFUL_GAP) {
    const message = `The reduced model is ${percent(replay.gap)} off the full one, so a better recipe may exist.`;
    warnings.push({ code: "rough-model", message });
  }
  const { crystalMass, nucleatedMass } = replay.outcome;
  const doubtfulMass = replay.gap > 2 * tolerance && !closesExactly(task) ? replay.gap * crystalMass : 0;
  if (task.vessel.model.nucleation && doubtfulMass > DOUBTFUL_SPLIT * nucleatedMass) {
    const message = `The nucleated mass comes from the reduced model, and may be off by some ${show(Number(doubtfulMass.toPrecision(1)))} kg.`;
    warnings.push({ code: "rough-split", message });
  }
  const coldest = replay.recipe.T.reduce((a, b) => Math.min(a, b));
  if (!task.window.hasFloor && coldest < Math.min(ZERO_CELSIUS, task.window.start - 1)) {
    const message = `The recipe cools to ${celsius(coldest)}. If the solvent or the solubility law does not allow that, give limits.temperature.min.`;
    warnings.push({ code: "no-lowest-temperature", message });
  }
  return warnings;
}

/** The policies to compare with, by their names, that are too far off the target for a fair comparison. */
export function rivalsOffTarget(task: Task, rivals: Record<string, Replay | undefined>, tolerance: number): Warning[] {
  return Object.entries(rivals).flatMap(([name, rival]) => {
    const miss = rival && task.demands.length > 0 ? missOf(task.demands[0], rival) : 0;
    const isNear = Math.abs(miss) <= 2 * Math.max(tolerance, 1e-3);
    return isNear ? [] : [{ code: "rival-missed", message: `${name} misses the target by ${percent(miss)}.` }];
  });
}
