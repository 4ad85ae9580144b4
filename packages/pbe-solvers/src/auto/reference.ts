import { InputError } from "@ostwald/numerics";
import { requireKnownKeys } from "@ostwald/numerics/internal";
import { classesOf } from "../characteristics/classes";
import { prepare } from "../problem/prepare";
import type { Problem } from "../problem/problem";
import type { Snapshot, Solution } from "../solution";
import { checkOptions, type SolveOptions } from "../solve";
import { undeterminedField } from "./auto";
import { solveClosed } from "./closed";
import { countDifference, historyDifference } from "./compare";
import { solveDistributed } from "./distributed";

/** The two parts of `Solution.errorEstimate`. */
export interface ErrorParts {
  /** The largest relative error of m0 to m3 and of the states, at the output times. */
  readonly moments: number;
  /** The L1 error of the counts at the end, in the solution's own classes. `null` without a distribution. */
  readonly counts: number | null;
}

/** A tight solution against which any number of others can be measured. */
export interface Reference {
  /** The estimates of its own errors. A smaller difference means nothing. */
  readonly uncertainty: ErrorParts;
  /** How far a solution of the same problem lies from it. */
  differenceOf(solution: Solution): ErrorParts;
}

/** Closed moment equations cost so little that they are solved this much more tightly. */
const CLOSED_GAIN = 1e-4;

/** Solves a problem as `auto` does, to a `tolerance` of 1e-5 by default, for use as a yardstick. */
export function solveReference(problem: Problem, options: Omit<SolveOptions, "verify"> = {}): Reference {
  requireKnownKeys(options, [], ["tolerance", "distribution", "signal", "onProgress"]);
  const { tolerance = 1e-5 } = options;
  checkOptions({ ...options, tolerance });
  const { model } = prepare(problem);
  const undetermined = undeterminedField(model);
  const distribution = (options.distribution ?? true) && !undetermined;
  const tighter = Math.min(tolerance, Math.max(CLOSED_GAIN * tolerance, 1e-10));
  const closed = solveClosed(model, { signal: options.signal, tolerance: tighter, distribution: false });
  const needsMesh = !undetermined && (distribution || !closed);
  const distributed = needsMesh ? solveDistributed(model, { ...options, tolerance, distribution }) : undefined;
  const history = closed ?? distributed;
  if (!history) {
    const detail =
      "many distributions have these moments, and the result depends on which it is. Give the distribution.";
    throw new InputError("unsupported", detail, undetermined);
  }
  const counted = distribution ? distributed : undefined;
  return {
    uncertainty: { moments: history.errorEstimate ?? 0, counts: counted?.errorEstimate ?? null },
    differenceOf(solution: Solution): ErrorParts {
      const moments = historyDifference(snapshotsOf(solution), history.snapshots);
      const classes = solution.distribution;
      if (!classes || !counted) return { moments, counts: null };
      const edges = new Float64Array([...classes.lower, ...classes.upper.subarray(-1)]);
      const exact = classesOf(counted.profile, edges, model.massPower);
      return { moments, counts: countDifference(classes, exact, counted.snapshots) };
    },
  };
}

/** The rows as the method gave them: one for each distinct time, with the start and the end. */
function snapshotsOf({ initial, history, final }: Solution): Snapshot[] {
  const rows = [initial];
  for (const [i, t] of history.t.entries()) {
    if (t <= rows[rows.length - 1].t || t >= final.t) continue;
    const moments = Float64Array.from(history.moments, (column) => column[i]);
    const states = Object.fromEntries(Object.entries(history.states).map(([name, column]) => [name, column[i]]));
    rows.push({ t, moments, states, ledger: final.ledger });
  }
  return final.t > 0 ? [...rows, final] : rows;
}
