import { InputError, type Warning } from "@ostwald/numerics";
import { requireKnownKeys, show } from "@ostwald/numerics/internal";
import { classEdgesFor, classesOf } from "../characteristics/classes";
import { profileOf } from "../characteristics/profile-of";
import { solveAutoJoint } from "../joint/auto";
import type { Method, MethodResult, MethodSettings } from "../method";
import type { Model } from "../problem/model";
import type { SizeClasses } from "../solution";
import { solveClosed } from "./closed";
import { solveDistributed } from "./distributed";

/**
 * Picks a method, refines it until the tolerance is met, and reports the error. It uses the moment equations if no
 * distribution is wanted and they close exactly, and otherwise an adaptive mesh that moves along the characteristics.
 * In several coordinates it solves only problems whose moment equations close.
 */
export function auto(options: Record<string, never> = {}): Method {
  requireKnownKeys(options, ["method"], []);
  return {
    name: "auto",
    alsoSolves: ["dispersion"],
    run: (model, settings) => withVerdict(solveAuto(model, settings), settings.tolerance),
    runJoint: (model, settings) => withVerdict(solveAutoJoint(model, settings), settings.tolerance),
  };
}

/** The field that gives a distribution by moments that do not determine it, if there is one. */
export function undeterminedField({ initial, feed }: Model): string[] | undefined {
  if (initial.knownMoments) return ["initial", "moments"];
  return feed?.population.knownMoments && ["feed", "distribution", "moments"];
}

function solveAuto(model: Model, settings: MethodSettings): MethodResult {
  const undetermined = undeterminedField(model);
  const closed = undetermined || !settings.distribution ? solveClosed(model, settings) : undefined;
  if (closed) {
    const message = "There is no size distribution, since moments alone were given. The moments themselves are exact.";
    return settings.distribution
      ? { ...closed, warnings: [...closed.warnings, { code: "no-distribution", message }] }
      : closed;
  }
  if (undetermined) {
    const detail =
      "many distributions have these moments, and the result depends on which it is, so no error can be stated. " +
      "Give the distribution, or choose a moment method such as qmom.";
    throw new InputError("unsupported", detail, undetermined);
  }
  return {
    ...solveDistributed(model, settings),
    initialDistribution: settings.distribution ? initialClasses(model, settings.tolerance) : undefined,
    method: model.dispersion ? "finite-volume" : "characteristics",
    warnings: [],
  };
}

function initialClasses({ initial, massPower }: Model, tolerance: number): SizeClasses {
  const profile = profileOf(initial, massPower, Math.max(1e-4 * tolerance, 1e-13));
  const { jumps, panels, atoms } = initial;
  // A measured distribution is given back in its own classes.
  const isMeasured =
    jumps.length > 5 && jumps[0] === panels[0] && jumps.at(-1) === panels.at(-1) && atoms.sizes.length === 0;
  return classesOf(profile, isMeasured ? jumps : classEdgesFor(profile, massPower, 1e-3 * tolerance, 0), massPower);
}

function withVerdict(result: MethodResult, tolerance: number): MethodResult {
  const { errorEstimate = 0 } = result;
  if (errorEstimate <= tolerance) return result;
  const warning: Warning = {
    code: "tolerance-not-met",
    message: `The tolerance ${show(tolerance)} was out of reach. The estimated error is ${show(Number(errorEstimate.toPrecision(2)))}.`,
  };
  return { ...result, warnings: [...result.warnings, warning] };
}
