import { ComputationError, type Warning } from "@ostwald/numerics";
import { partOfRun, show } from "@ostwald/numerics/internal";
import type { MethodResult, MethodSettings } from "../method";
import type { Model } from "../problem/model";
import { undeterminedField } from "./auto";
import { solveClosed } from "./closed";
import { countDifference, historyDifference } from "./compare";
import { solveDistributed } from "./distributed";

export interface Verdict {
  /** Absent if there is nothing to compare with. */
  readonly errorEstimate?: number;
  readonly warnings: Warning[];
}

/** Measures a method's result against the solution that `auto` gives. The estimate includes that solution's own error. */
export function verify(model: Model, result: MethodResult, settings: MethodSettings): Verdict {
  const { tolerance } = settings;
  let measured: ReturnType<typeof measure>;
  try {
    // A large error shows against a rough reference. Only a small one needs a reference well within the tolerance.
    const rough = Math.max(tolerance, 1e-3);
    measured = measure(model, result, { ...settings, ...partOfRun(settings, 0, 0.3), tolerance: rough });
    if (measured && measured.uncertainty > Math.max(measured.difference, tolerance) / 4) {
      const fine = Math.max(measured.difference - measured.uncertainty, tolerance) / 4;
      measured = measure(model, result, { ...settings, ...partOfRun(settings, 0.3, 1), tolerance: fine });
    }
  } catch (error) {
    if (error instanceof ComputationError && error.code !== "gelation") return unverified(error.message);
    throw error;
  }
  if (!measured) return unverified("moments alone were given, and the result depends on more than these.");
  return verdictOn(measured.difference + measured.uncertainty, tolerance);
}

export function unverified(reason: string): Verdict {
  return { warnings: [{ code: "not-verified", message: `The error could not be estimated: ${reason}` }] };
}

export function verdictOn(errorEstimate: number, tolerance: number): Verdict {
  const message =
    `The estimated error, ${show(Number(errorEstimate.toPrecision(2)))}, is above the tolerance ${show(tolerance)}. ` +
    "The method auto refines until it meets the tolerance.";
  return { errorEstimate, warnings: errorEstimate > tolerance ? [{ code: "tolerance-not-met", message }] : [] };
}

function measure(
  model: Model,
  { snapshots, distribution }: MethodResult,
  settings: MethodSettings,
): { difference: number; uncertainty: number } | undefined {
  const undetermined = undeterminedField(model);
  const classes = settings.distribution && !undetermined ? distribution : undefined;
  const edges = classes && new Float64Array([...classes.lower, classes.upper[classes.upper.length - 1]]);
  const wanted = { ...settings, distribution: classes !== undefined };
  const reference =
    (!classes && solveClosed(model, wanted)) || (!undetermined && solveDistributed(model, wanted, edges));
  if (!reference) return undefined;
  const inCounts =
    classes && reference.distribution ? countDifference(classes, reference.distribution, reference.snapshots) : 0;
  return {
    difference: Math.max(historyDifference(snapshots, reference.snapshots), inCounts),
    uncertainty: reference.errorEstimate ?? 0,
  };
}
