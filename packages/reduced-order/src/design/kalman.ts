import { cholesky, type Matrix, type MatrixLike } from "@ostwald/numerics";
import { product, requireKnownKeys } from "@ostwald/numerics/internal";
import { checkModel, type LinearModel } from "../model/linear-model";
import { type RiccatiSolution, requireCrossTerm, requireWeight, type Weight, type Wording } from "../riccati/problem";
import { solveRiccati } from "../riccati/solve";

/** White noise w on the states' equation and v on the outputs: covariances if discrete, intensities if continuous. */
export interface KalmanNoise {
  readonly processNoise: Weight;
  readonly measurementNoise: Weight;
  /** The mean of w vᵀ. Default: zeros. */
  readonly crossCovariance?: MatrixLike;
}

/** The `poles` are those of A - L C. */
export interface KalmanGain extends Omit<RiccatiSolution, "X" | "K"> {
  /** The estimate x follows dx/dt, or x(k + 1), = A x + B u + L (y - C x - D u). */
  readonly L: Matrix;
  /** The covariance of that estimate's error. */
  readonly P: Matrix;
  /** For a discrete model: x + `filterGain` (y - C x - D u) is the estimate that uses the present measurement too. */
  readonly filterGain?: Matrix;
}

const ESTIMATOR: Wording = {
  Q: "processNoise",
  R: "measurementNoise",
  S: "crossCovariance",
  channel: "output",
  unreached: "C does not see it, or too weakly to tell from rounding. Add or move a measurement",
  unseen: "no noise drives it, or too little to tell from rounding. Give it some processNoise",
};

/** The steady Kalman gain of a continuous or discrete model. */
export function kalmanGain(model: LinearModel, noise: KalmanNoise): KalmanGain {
  const { A, C, timeStep } = checkModel(model);
  requireKnownKeys(noise, [], [ESTIMATOR.Q, ESTIMATOR.R, ESTIMATOR.S]);
  const Q = requireWeight(noise.processNoise, ESTIMATOR.Q, A.rows, "state");
  const R = requireWeight(noise.measurementNoise, ESTIMATOR.R, C.rows, "output");
  const S = requireCrossTerm(noise.crossCovariance, Q, R, ESTIMATOR);
  const isDiscrete = timeStep !== undefined;
  const { X: P, K, ...rest } = solveRiccati({ A: A.transpose(), B: C.transpose(), Q, R, S, isDiscrete }, ESTIMATOR);
  const gain = { L: K.transpose(), P, ...rest };
  if (!isDiscrete) return gain;
  const seen = C.times(P);
  const innovation = R.plus(product(seen, C, { transposeRight: true, symmetric: true }));
  return { ...gain, filterGain: cholesky(innovation).solve(seen).transpose() };
}
