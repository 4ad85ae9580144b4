import { InputError } from "@ostwald/numerics";
import type { MethodResult, MethodSettings } from "../method";
import { closedMoments } from "../moments/closed/closed-moments";
import { closureOf } from "../moments/closed/closure-of";
import type { Model } from "../problem/model";
import { longestStride } from "../run/stride";
import { historyDifference } from "./compare";
import { refine } from "./refinement";

const TIGHTENING = 20;
const FINEST_TOLERANCE = 1e-13;

/** Tightens the time integration of closed equations until so many `moments` and the states meet the tolerance. */
export function refineClosed(
  solveAt: (settings: MethodSettings) => MethodResult,
  settings: MethodSettings,
  moments?: number,
): MethodResult {
  const toleranceAt = (level: number): number => Math.min(settings.tolerance, 1e-2) / TIGHTENING ** level;
  const cost = { steps: 0, evaluations: 0, cells: 0 };
  const { run, errorEstimate } = refine<MethodResult>(
    {
      solve: (level, _previous, control) => {
        const solved = solveAt({ ...control, tolerance: toleranceAt(level), distribution: false });
        cost.steps += solved.cost.steps;
        cost.evaluations += solved.cost.evaluations;
        return solved;
      },
      difference: (coarse, fine) => historyDifference(coarse.snapshots, fine.snapshots, moments),
      canGoOn: (level) => toleranceAt(level + 1) >= FINEST_TOLERANCE,
    },
    settings.tolerance,
    settings,
  );
  return { ...run, errorEstimate, cost, method: closedMoments().name };
}

/** Solves the moment equations to the tolerance, or gives `undefined` if they do not close. */
export function solveClosed(model: Model, settings: MethodSettings): MethodResult | undefined {
  if (!closureOf(model).closed) return undefined;
  try {
    return refineClosed(
      (level) => closedMoments().run(model, { ...level, longestStep: longestStride(model, level.tolerance / 5) }),
      settings,
    );
  } catch (error) {
    // Some of what breaks a closure, such as particles that dissolve, shows only in the run.
    if (error instanceof InputError && error.code === "not-closed") return undefined;
    throw error;
  }
}
