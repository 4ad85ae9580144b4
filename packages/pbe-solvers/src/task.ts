import type { Warning } from "@ostwald/numerics";
import { type Verdict, verify } from "./auto/verify";
import { classesOfParcel } from "./characteristics/parcel-classes";
import type { Method, MethodResult, MethodSettings } from "./method";
import { requireKnownProcesses } from "./problem/check-processes";
import { prepare } from "./problem/prepare";
import type { Problem } from "./problem/problem";
import type { Solution } from "./solution";

/** A checked problem with its method: all that `solve` needs, in any number of coordinates. */
export interface Task<Result> {
  readonly rowTimes: Float64Array;
  readonly warnings: Warning[];
  /** Where the mass is among a snapshot's moments. */
  readonly massPlace: number;
  run(settings: MethodSettings): MethodResult;
  verify(result: MethodResult, settings: MethodSettings): Verdict;
  present(solution: Solution, tolerance: number): Result;
}

function withOutflowClasses(solution: Solution, massPower: 1 | 3): Solution {
  const { distribution, final } = solution;
  if (!distribution || !final.outflow?.cells) return solution;
  return { ...solution, outflowDistribution: classesOfParcel(final.outflow, distribution, massPower) };
}

export function taskOf(problem: Problem, method: Method): Task<Solution> {
  const { model, rowTimes, warnings } = prepare(problem);
  requireKnownProcesses(model, method.name, method.alsoSolves);
  return {
    rowTimes,
    warnings,
    massPlace: model.massPower,
    run: (settings) => method.run(model, settings),
    verify: (result, settings) => verify(model, result, settings),
    present: (solution) => withOutflowClasses(solution, model.massPower),
  };
}
