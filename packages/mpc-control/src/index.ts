export { createMpc } from "./control/mpc";
export { solveOptimalControl } from "./control/optimal-control";
export { createClosedLoop, runClosedLoop } from "./loop/closed-loop";
export { createEkf } from "./loop/ekf";
export { createPi } from "./loop/pi";
export type {
  ClosedLoop,
  ClosedLoopOptions,
  ClosedLoopProblem,
  ClosedLoopRun,
  ControlAction,
  Controller,
  Ekf,
  EkfProblem,
  Estimator,
  EstimatorReport,
  LoopSample,
  Measure,
  MeasurementNoise,
  Pi,
  PiSettings,
} from "./loop/types";
export type { ContinuousModel, DiscreteModel, Model, Quantity, Reference, StateFunction } from "./model/types";
export type {
  Constraint,
  ControlProblem,
  ControlStatus,
  InputGuess,
  InputSettings,
  Mpc,
  MpcOptions,
  MpcProblem,
  MpcStep,
  OptimalControl,
  OptimalControlOptions,
  OptimalControlProblem,
  Plan,
  Tracking,
  Violation,
} from "./problem/types";
