import {
  requireBetween,
  requireFunction,
  requireInteger,
  requireVector,
  type SqpSettings,
} from "@ostwald/numerics/internal";
import { clamp } from "../model/dynamics";
import type { Setup } from "../problem/setup";
import type { InputGuess, OptimalControlOptions, Plan } from "../problem/types";
import { slopeNoiseOf } from "../shooting/shooting";
import { report } from "./report";
import { leavePlateau, rescue } from "./rescue";
import type { Search } from "./search";

/** The dense matrices of a longer horizon would take gigabytes. */
export const MOST_STEPS = 2000;

export function checkSettings({ dynamics }: Setup, options: OptimalControlOptions, iterations: number): SqpSettings {
  const { signal, onProgress } = options;
  if (onProgress !== undefined) requireFunction(onProgress, ["onProgress"]);
  const usual = clamp(10 * slopeNoiseOf(dynamics.precision), 1e-6, 0.1);
  const tolerance = requireBetween(options.tolerance ?? usual, ["tolerance"], 1e-10, 0.1);
  const maxIterations = requireInteger(options.maxIterations ?? iterations, ["maxIterations"], 1, 1e6);
  return {
    tolerance,
    feasibility: Math.max(tolerance / 100, 10 * dynamics.precision),
    maxIterations,
    signal,
    onProgress,
  };
}

/** The inputs to try first at each time: the guess, the previous input, or the middle of the bounds. */
export function firstInputs(
  { inputs }: Setup,
  guess: InputGuess | undefined,
  previousInput: Float64Array | undefined,
): (t: number) => Float64Array {
  if (typeof guess === "function") return (t) => requireVector(guess(t), ["guess"], inputs.length);
  const middle = (): Float64Array =>
    Float64Array.from(inputs, ({ lower, upper }) =>
      upper - lower < 1e19 ? (lower + upper) / 2 : clamp(0, lower, upper),
    );
  const held = guess === undefined ? (previousInput ?? middle()) : requireVector(guess, ["guess"], inputs.length);
  return () => held;
}

/** Solves a posed problem. `fallBack` poses it again with the plan to follow if the model fails. */
export function findPlan(search: Search, start: "cold" | "warm" | "real-time", fallBack: () => void): Plan {
  const { sqp, layout, x } = search;
  const singleStep = start === "real-time";
  let status = search.solve(singleStep ? { singleStep } : undefined);
  if (status === "optimal" && start === "cold" && search.iterations === 0) {
    leavePlateau(search);
    status = search.solve();
  }
  if (status === "optimal") return report(search, status, "");
  if (singleStep && sqp.iterations > 0 && !sqp.blocked) return report(search, "unconverged", "");
  const feasible = (): boolean => !Number.isNaN(search.predict()) && search.levelReached() === layout.topLevel;
  if (status !== "failed" && feasible()) return report(search, "unconverged", "");

  search.shooting.gaussNewton = false;
  const outcome = rescue(search);
  if (outcome === "infeasible") return report(search, outcome, search.shooting.trajectory.flow.cause);
  if (outcome === "feasible") {
    const found = x.slice();
    search.restore();
    sqp.point.multipliers.fill(0);
    const second = search.solve();
    if (second === "optimal") return report(search, second, "");
    if (second !== "failed") {
      if (!feasible()) {
        x.set(found);
        sqp.point.multipliers.fill(0);
        search.solve({ maxIterations: 0 });
      }
      return report(search, "unconverged", "");
    }
  }
  const { flow } = search.shooting.trajectory;
  const { cause, evaluations } = flow;
  const { iterations } = search;
  fallBack();
  return { ...report(search, "failed", cause), cost: { iterations, evaluations } };
}
