import { InputError } from "@ostwald/numerics";
import { refineClosed } from "../auto/closed";
import { historyDifference } from "../auto/compare";
import { unverified, type Verdict, verdictOn } from "../auto/verify";
import type { MethodResult, MethodSettings } from "../method";
import { solveClosedJoint } from "./moments/closed";
import type { JointModel } from "./problem/model";

/** In several coordinates an error can be stated only where the moment equations close. Elsewhere this throws `not-closed`. */
export function solveAutoJoint(model: JointModel, settings: MethodSettings): MethodResult {
  const result = refineClosed((level) => solveClosedJoint(model, level), settings, model.reported.length);
  // No refinement in time would show these.
  const unseen = [model.initial.error, model.feed?.population.error ?? 0, result.diagnostics?.unseenLoss ?? 0];
  return { ...result, errorEstimate: Math.max(result.errorEstimate ?? 0, ...unseen) };
}

export function verifyJoint(model: JointModel, result: MethodResult, settings: MethodSettings): Verdict {
  if (model.dispersion.some(Boolean)) return unverified("no other method takes dispersion in several coordinates.");
  try {
    const { snapshots, errorEstimate = 0 } = solveAutoJoint(model, {
      ...settings,
      tolerance: settings.tolerance / 100,
    });
    const difference = historyDifference(result.snapshots, snapshots, model.reported.length);
    return verdictOn(difference + errorEstimate, settings.tolerance);
  } catch (error) {
    if (!(error instanceof InputError && error.code === "not-closed")) throw error;
    return unverified(
      "the moment equations do not close, and in several coordinates there is no other solution to compare with.",
    );
  }
}
