import { Random } from "../random";
import type { RunControl } from "../run-control";
import type { TaskFunction } from "../workers/messages";
import { serveTasks } from "../workers/serve";
import { type End, endOf } from "./conclude";
import { descend } from "./descend";
import { Objective, type Point } from "./objective";
import type { LeastSquaresProblem } from "./problem";

/** A random start is the best of so many draws for each parameter. */
const DRAWS = 3;

export interface FitTask {
  readonly seed: number;
  /** 0 is the given start. */
  readonly stream: number;
  readonly maxIterations: number;
  /** For a sample of the bootstrap: the optimum, the model there, and the residuals to resample. */
  readonly resample?: {
    readonly x: readonly number[];
    readonly predicted: Float64Array;
    readonly residuals: Float64Array;
  };
}

export interface FitOutcome {
  readonly end: End | null;
  readonly cost: Objective["cost"];
}

function bestDraw(objective: Objective, random: Random): Point | undefined {
  let best: Point | undefined;
  for (let i = 0; i < DRAWS * objective.axes.length; i++) {
    const point = objective.at(objective.axes.map((axis) => axis.draw(random)));
    if (point && point.sumOfSquares < (best?.sumOfSquares ?? Infinity)) best = point;
  }
  return best;
}

/** The problem that the tasks solve. */
export function roughly({ rough, ...problem }: LeastSquaresProblem): LeastSquaresProblem {
  return rough ? { ...problem, precision: undefined, ...rough } : problem;
}

export function fitTasks(whole: LeastSquaresProblem): TaskFunction<FitTask, FitOutcome> {
  const problem = roughly(whole);
  return ({ seed, stream, maxIterations, resample }: FitTask, control: RunControl): FitOutcome => {
    const random = new Random(seed, stream);
    // The wild bootstrap: each residual keeps its place and takes a random sign, so unequal scatter is kept too.
    const measured = resample?.predicted.map((value, i) => value + (2 * random.below(2) - 1) * resample.residuals[i]);
    const objective = new Objective(measured ? { ...problem, measured } : problem);
    const given = resample?.x ?? (stream === 0 ? objective.axes.map((axis) => axis.start) : undefined);
    const start = given ? objective.at(given) : bestDraw(objective, random);
    const end = start ? endOf(descend(objective, start, false, maxIterations, control)) : null;
    return { end, cost: objective.cost };
  };
}

/** The one call of a worker module for `multiStart`. `problemOf` builds the same problem from `worker.data`. */
export function serveLeastSquares<Data>(problemOf: (data: Data) => LeastSquaresProblem): void {
  serveTasks((data: Data) => fitTasks(problemOf(data)));
}
