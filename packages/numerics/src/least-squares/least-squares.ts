import { InputError } from "../errors";
import type { RunControl } from "../run-control";
import { requireInteger, requireKnownKeys } from "../validate";
import { conclude, endOf } from "./conclude";
import { type Descent, descend } from "./descend";
import { Objective } from "./objective";
import type { LeastSquaresFit, LeastSquaresProblem } from "./problem";

export interface LeastSquaresOptions extends RunControl {
  /** For each descent. Default 100. */
  maxIterations?: number;
}

export function iterationLimit({ maxIterations = 100 }: LeastSquaresOptions): number {
  return requireInteger(maxIterations, ["maxIterations"], 1, 1e6);
}

/** Takes a rough descent's end to the precision of the model. */
export function polish(
  objective: Objective,
  rough: Pick<Descent, "point" | "status">,
  most: number,
  control: RunControl,
): Descent {
  const fine = descend(objective, rough.point, true, most, control);
  // What was near enough before has only come nearer.
  const wasNear = rough.status === "converged" && fine.status === "iteration-limit";
  return wasNear && fine.point.sumOfSquares > 0.999 * rough.point.sumOfSquares
    ? { ...fine, status: "converged" }
    : fine;
}

/** Bounded nonlinear least squares from one start. If the model fails at that start, its error is thrown. */
export function leastSquares(problem: LeastSquaresProblem, options: LeastSquaresOptions = {}): LeastSquaresFit {
  requireKnownKeys(options, [], ["maxIterations", "signal", "onProgress"]);
  const most = iterationLimit(options);
  const objective = new Objective(problem);
  if (problem.rough) throw new InputError("unknown-key", "only multiStart uses a rough model", ["rough"]);
  const start = objective.at(objective.axes.map((axis) => axis.start));
  if (!start) throw objective.failure;
  const best = polish(objective, descend(objective, start, false, most, options), most, { signal: options.signal });
  options.onProgress?.(1);
  return conclude(objective, best, [endOf(best)]);
}
