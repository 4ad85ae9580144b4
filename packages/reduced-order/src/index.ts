export { Matrix, type MatrixLike } from "@ostwald/numerics";
export { type KalmanGain, type KalmanNoise, kalmanGain } from "./design/kalman";
export { type LqrWeights, lqr } from "./design/lqr";
export { discretize } from "./model/discretize";
export type { LinearModel, StateSpace } from "./model/linear-model";
export {
  type FrequencyPoint,
  frequencyResponse,
  type StepResponse,
  type StepResponseOptions,
  stepResponse,
} from "./model/responses";
export { controlReactor } from "./reactor/control/control-reactor";
export type {
  ReactorControl,
  ReactorReduction,
  ReactorTransition,
  TransitionRun,
} from "./reactor/control/problem";
export type {
  Collocation,
  FiniteDifferences,
  ReactorHistory,
  ReactorModel,
  ReactorTime,
  SteadyCondition,
  TubularReactor,
} from "./reactor/problem";
export { type ReactorRun, type ReactorSimulation, simulateReactor } from "./reactor/simulate-reactor";
export { linearizeReactor, type SteadyReactor, steadyReactor } from "./reactor/steady-reactor";
export type { ReactorOptions } from "./reactor/time/run";
export {
  type BalancedModel,
  type BalancedTruncationOptions,
  balancedTruncation,
} from "./reduction/balanced-truncation";
export { type Pod, type PodOptions, pod } from "./reduction/pod";
export { type GalerkinBasis, type GalerkinModel, galerkin, type ReducedModel } from "./reduction/projection";
export { type LyapunovProblem, solveDiscreteLyapunov, solveLyapunov } from "./riccati/lyapunov";
export type { RiccatiProblem, RiccatiSolution, Weight } from "./riccati/problem";
export { solveCare, solveDare } from "./riccati/solve";
