// An LQR with an observer of low order, for a model that may be unstable.
import { ComputationError, Matrix } from "@ostwald/numerics";
import { eigenvalues, requireInteger, show } from "@ostwald/numerics/internal";
import type { Eigenvalue } from "@ostwald/pbe-solvers";
import { balancedTruncation, type KalmanGain, kalmanGain, lqr, type StateSpace } from "@ostwald/reduced-order";
import type { FinesControlDesign } from "./controller";

type Compensator = Pick<FinesControlDesign, "model" | "K" | "L" | "closedLoop">;

interface Tuning {
  readonly inputWeight: number;
  readonly noiseRatio: number;
  readonly order?: number;
}

const MOST_STATES = 40;
/** The share of the full design's rate of decay that a chosen order must keep. */
const KEPT_DECAY = 0.8;

/** The noise enters with the input. */
function observerGain(model: StateSpace, { noiseRatio }: Tuning): KalmanGain {
  return kalmanGain(model, { processNoise: model.B.times(model.B.transpose()), measurementNoise: noiseRatio });
}

/** Designed on `model`, and checked on `full`. */
function compensatorOn(model: StateSpace, full: StateSpace, tuning: Tuning): Compensator {
  const { K } = lqr(model, { outputWeight: 1, R: tuning.inputWeight });
  const { L } = observerGain(model, tuning);
  const n = full.A.rows;
  const loop = new Matrix(n + model.A.rows, n + model.A.rows);
  loop.setBlock(0, 0, full.A);
  loop.setBlock(0, n, full.B.times(K).scaled(-1));
  loop.setBlock(n, 0, L.times(full.C));
  loop.setBlock(n, n, model.A.minus(model.B.times(K)).minus(L.times(model.C)));
  const { real, imaginary } = eigenvalues(loop.rows, loop.data);
  const first = real.indexOf(Math.max(...real));
  const closedLoop: Eigenvalue = { real: real[first], imaginary: Math.abs(imaginary[first]) };
  return { model, K, L, closedLoop };
}

/** Where the flow cannot reach a mode, or the sensors cannot see it, the Riccati solver knows only matrices. */
function inVesselTerms<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof ComputationError)) throw error;
    const detail = `no controller was found. The sensors must see every unstable mode, and the fines flow must reach it. The cause: ${error.detail}`;
    throw new ComputationError(error.code, detail, ["measured"]);
  }
}

/**
 * Balanced truncation needs a stable model. The full Kalman filter is one, from u and y to the estimate of y, and it holds
 * the model's normalized coprime factors. So the filter is truncated, and its correction is then taken out again.
 */
export function reducedCompensator(
  full: StateSpace,
  tuning: Tuning,
): Compensator & { hankelSingularValues: Float64Array } {
  const [n, sensors] = [full.A.rows, full.C.rows];
  const filter = inVesselTerms(() => observerGain(full, tuning));
  const noise = Math.sqrt(tuning.noiseRatio);
  const inputs = new Matrix(n, 1 + sensors);
  inputs.setBlock(0, 0, full.B);
  inputs.setBlock(0, 1, filter.L.scaled(noise));
  const factors = { A: full.A.minus(filter.L.times(full.C)), B: inputs, C: full.C.scaled(1 / noise) };
  const { model: balanced, hankelSingularValues } = balancedTruncation(factors, { order: Math.min(n, MOST_STATES) });
  const ofOrder = (order: number): Compensator => {
    const C = balanced.C.block(0, 0, sensors, order);
    const A = balanced.A.block(0, 0, order, order).plus(balanced.B.block(0, 1, order, sensors).times(C));
    const model = { A, B: balanced.B.block(0, 0, order, 1), C: C.scaled(noise), D: full.D };
    return inVesselTerms(() => compensatorOn(model, full, tuning));
  };

  const most = balanced.A.rows;
  const richest = ofOrder(requireInteger(tuning.order ?? most, ["order"], 1, most));
  if (!(richest.closedLoop.real < 0)) {
    const detail = `a controller of ${richest.K.columns} states leaves the full model growing at ${show(richest.closedLoop.real)} /s. Try a higher order, or other measurements.`;
    throw new ComputationError("no-stabilizing-solution", detail, ["order"]);
  }
  for (let order = 1; tuning.order === undefined && order < most; order++) {
    try {
      const trial = ofOrder(order);
      if (trial.closedLoop.real <= KEPT_DECAY * richest.closedLoop.real) return { ...trial, hankelSingularValues };
    } catch (error) {
      if (!(error instanceof ComputationError)) throw error;
    }
  }
  return { ...richest, hankelSingularValues };
}
