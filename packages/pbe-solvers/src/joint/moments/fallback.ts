import { ComputationError } from "@ostwald/numerics";
import type { MethodResult, MethodSettings } from "../../method";
import type { JointModel } from "../problem/model";
import { follow, type Handover, type Review } from "./course";
import type { MomentStage, Stage } from "./stage";

/** A stage that takes this many steps for a hundredth of the time so far is heading for a singularity. */
const STALL = 12;

/** A form of the equations that holds for some distributions only. */
export interface Preferred {
  readonly name: string;
  readonly stage: Stage;
  /** Its own components for the state that the fallback holds, if it can go on from there. */
  takeUp(): Float64Array | undefined;
  /** Whether it holds at the state last loaded. */
  holds(): boolean;
}

/** Runs the preferred form wherever it holds, and CQMOM elsewhere. After each failure it waits twice as long to try again. */
export function followPreferred(
  model: JointModel,
  settings: MethodSettings,
  preferred: Preferred,
  fallback: MomentStage,
): MethodResult {
  let [steps, fallbackSteps, nextTry, failures] = [0, 0, 0, 0];
  let mark = { t: 0, steps: 0 };
  let active: Stage = fallback;

  const choose = (stage: Stage): Handover | undefined => {
    if (stage === fallback) {
      const own = steps >= nextTry ? preferred.takeUp() : undefined;
      return own && { stage: preferred.stage, own };
    }
    if (steps - mark.steps < STALL && preferred.holds()) return undefined;
    nextTry = steps + 10 * 2 ** ++failures;
    return { stage: fallback, own: fallback.begin(stage) };
  };
  const review: Review = (stage, t) => {
    steps++;
    if (stage === fallback || t > 1.01 * mark.t) mark = { t, steps };
    const next = choose(stage);
    active = next?.stage ?? stage;
    if (active === fallback) fallbackSteps++;
    return next;
  };

  let result: MethodResult;
  try {
    result = follow(model, settings, fallback, review);
  } catch (error) {
    if (!(error instanceof ComputationError) || active === fallback) throw error;
    result = follow(model, settings, fallback);
    fallbackSteps = result.cost.steps;
  }
  const { cost, diagnostics } = result;
  const message = `The equations of ${preferred.name} did not hold for this distribution, so the whole run is that of cqmom.`;
  return {
    ...result,
    diagnostics: { ...diagnostics, fallbackSteps: Math.min(fallbackSteps, cost.steps) },
    warnings: cost.steps > 0 && fallbackSteps >= cost.steps ? [{ code: "fell-back", message }] : [],
  };
}
