import { toProblem } from "@ostwald/crystallizer";
import { InputError } from "@ostwald/numerics";
import { requireKnownKeys, requirePositive } from "@ostwald/numerics/internal";
import { auto, type Method, type Problem } from "@ostwald/pbe-solvers";
import type { Findings } from "../findings";
import { crystallizerModel } from "../kinds/crystallizer/model";
import type { RunOptions, StudyData, StudyKind } from "../kinds/kind";
import { type ModelKind, modelStudy } from "../kinds/model";
import { populationBalanceModel } from "../kinds/population-balance/model";
import { SIZE_DIMENSIONS } from "../population/coordinate";
import { buildMethod, defaultMethods } from "../population/methods";
import type { Run } from "../population/run-keys";
import type { Scope } from "../quantity/scope";
import type { StudyResult } from "../result";
import { resultOf } from "../run-study";
import { type Comparison, compareMethods, describeComparison } from "./compare-methods";

export interface CompareOptions extends Omit<RunOptions, "threads"> {
  /** The seconds after which a method is stopped and listed as too slow. Default 10. */
  timeLimit?: number;
}

type Solvable = Pick<Run, "method" | "options"> & { readonly scope: Scope };

/** The kind with a comparison in place of its one solve. */
function comparing<Data extends StudyData, Built extends Solvable, Solved>(
  kind: ModelKind<Data, Built, Solved>,
  problemOf: (built: Built) => Problem,
  timeLimit: number,
): StudyKind {
  return modelStudy<Data, Built, Comparison>({
    ...kind,
    solve(built, control): Comparison {
      const { scope, method: own } = built;
      const { tolerance = 1e-3, distribution = true } = built.options;
      const problem = problemOf(built);
      // Brings out any fault of the study itself, in the study's own terms.
      kind.solve({ ...built, method: auto(), options: { tolerance, distribution: false } }, { signal: control.signal });
      const setting = { scope, size: SIZE_DIMENSIONS[problem.coordinate] };
      const methods = defaultMethods().map(({ name, data }) => ({
        name,
        make: (): Method => (name === own.name ? own : buildMethod(data(), setting)),
      }));
      return compareMethods({ problem, tolerance, distribution, methods }, timeLimit, control);
    },
    describe({ scope }, comparison, findings): void {
      findings.warnings.push(...scope.warnings);
      describeComparison(comparison, findings);
    },
  });
}

/**
 * Solves a study by every method, and gives the error and the time of each. The study's own method keeps its options, and
 * the others have their defaults. It takes a study as `runStudy` does.
 */
export async function compareStudy(
  source: string | Uint8Array | object,
  options: CompareOptions = {},
): Promise<StudyResult> {
  requireKnownKeys(options, [], ["readFile", "timeLimit", "signal", "onProgress"]);
  const timeLimit = requirePositive(options.timeLimit ?? 10, ["timeLimit"]);
  const kinds = new Map([
    [
      "crystallizer",
      comparing(crystallizerModel, (built) => toProblem(built.crystallizer, built.options.tolerance), timeLimit),
    ],
    ["population-balance", comparing(populationBalanceModel, ({ problem }) => problem, timeLimit)],
  ]);
  return resultOf(source, (_kind, study): Promise<Findings> => {
    if (Array.isArray(study.coordinate)) {
      throw new InputError("unsupported", "methods can be compared in one coordinate only", ["coordinate"]);
    }
    if (study.time === "steady") {
      const detail = "methods are compared on a run in time. For a steady state, name a method and set verify: true.";
      throw new InputError("unsupported", detail, ["time"]);
    }
    const kind = kinds.get(study.study);
    if (kind) return kind.run(study, options);
    const detail = `methods can be compared on a study of the kind ${[...kinds.keys()].join(" or ")}, not ${study.study}`;
    throw new InputError("unsupported", detail, ["study"]);
  });
}
