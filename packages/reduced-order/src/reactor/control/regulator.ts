// Li and Christofides 2008, eqs. 9 and 10 in discrete time, and 36 to 38 in continuous time.
import { ComputationError, OstwaldError, type Warning } from "@ostwald/numerics";
import { dot } from "@ostwald/numerics/internal";
import { lqr } from "../../design/lqr";
import type { StateSpace } from "../../model/linear-model";
import type { Pod } from "../../reduction/pod";
import { galerkin } from "../../reduction/projection";
import type { RiccatiSolution } from "../../riccati/problem";
import type { FeedLaw } from "../time/feed-law";
import type { ReactorControl } from "./problem";
import type { Task } from "./task";

export interface Design extends Pick<ReactorControl, "predictedCost" | "regulator"> {
  readonly law: FeedLaw;
  readonly warnings: Warning[];
}

/** The linear model, run in the states that follow the plant's `first` ones. */
function estimator({ A, B }: StateSpace, initial: Float64Array, first: number): FeedLaw["own"] {
  const { rows: order, data } = A;
  const advance = (x: Float64Array, u: number, result: Float64Array): void => {
    for (let i = 0; i < order; i++) {
      let sum = B.data[i] * u;
      for (let j = 0; j < order; j++) sum += data[i * order + j] * x[first + j];
      result[first + i] = sum;
    }
  };
  return { initial, advance };
}

function optimalGain(model: StateSpace, { plant, inputWeight, truncation }: Task): RiccatiSolution {
  try {
    return lqr(model, { outputWeight: 1, R: inputWeight });
  } catch (error) {
    if (!(error instanceof OstwaldError)) throw error;
    const advice = truncation ? "another number of modes" : plant.size > 50 ? "a reduction" : "another discretization";
    const detail = `no regulator was found. Try a larger inputWeight, or ${advice}. The cause: ${error.detail}`;
    throw new ComputationError(error.code, detail, [truncation ? "reduction" : "inputWeight"]);
  }
}

/** LQR on the model linearized at the final state, or on its projection onto the modes. */
export function designRegulator(task: Task, basis: Pod): Design {
  const { plant, start, lower, upper } = task;
  const full = plant.linearModel();
  const reduced = task.truncation && galerkin(full, basis);
  const model = reduced?.model ?? full;
  const { K, X, poles, warnings } = optimalGain(model, task);
  const initial = reduced?.projection.apply(start) ?? start;
  const gain = (reduced ? K.times(reduced.projection) : K).data;
  const isReplay = task.controller === "replay";
  const [weights, first] = isReplay ? [K.data, plant.size] : [gain, 0];
  const input = (_t: number, x: Float64Array): number => {
    let u = 0;
    for (let i = 0; i < weights.length; i++) u -= weights[i] * x[first + i];
    return Math.min(Math.max(u, lower), upper);
  };
  return {
    law: { input, own: isReplay ? estimator(model, initial, first) : undefined },
    predictedCost: (model.timeStep ?? 1) * dot(initial, X.apply(initial)),
    regulator: { gain, target: plant.rest.states, poles },
    warnings: [...(reduced ? [...basis.warnings, ...reduced.warnings] : []), ...warnings],
  };
}
