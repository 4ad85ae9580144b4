export {
  type BoundedLeastSquaresProblem,
  type BoundedLeastSquaresSolution,
  boundedLeastSquares,
} from "./algebra/bounded-least-squares";
export { type Eigenvalues, type Schur, schur } from "./algebra/eigenvalues";
export { expm } from "./algebra/exponential";
export { type Cholesky, cholesky, type Factorization, lu } from "./algebra/factorizations";
export { Matrix, type MatrixLike } from "./algebra/matrix";
export { type Qr, qr } from "./algebra/qr";
export { type Svd, type SvdOptions, svd } from "./algebra/svd";
export { findRoot, type RootOptions } from "./calculus/find-root";
export { type Integral, type IntegralOptions, integrate } from "./calculus/integrate";
export { CancelledError, ComputationError, type FieldPath, InputError, OstwaldError, type Warning } from "./errors";
export type { ExpressionOptions } from "./expression/check";
export { parseExpression } from "./expression/parse";
export type { Expression } from "./expression/tree";
export { type LeastSquaresOptions, leastSquares } from "./least-squares/least-squares";
export { type MultiStartOptions, multiStart } from "./least-squares/multi-start";
export type { FitParameter, FittedParameter, LeastSquaresFit, LeastSquaresProblem } from "./least-squares/problem";
export { serveLeastSquares } from "./least-squares/tasks";
export type { OdeEvent, OdeEventRecord } from "./ode/events";
export type { OdeOptions, OdeProblem } from "./ode/problem";
export { type OdeSolution, solveOde } from "./ode/solve";
export type { OdeCost, OdeMethod, Rates } from "./ode/types";
export { minimize } from "./optimize/minimize";
export { solveQp } from "./optimize/solve-qp";
export type {
  MinimizeOptions,
  MinimizeStatus,
  Minimum,
  NonlinearProgram,
  QpOptions,
  QpSolution,
  QuadraticProgram,
} from "./optimize/types";
export { Random } from "./random";
export type { RunControl } from "./run-control";
export type { TaskFunction } from "./workers/messages";
export type { WorkerSource } from "./workers/platform";
export { type MapOptions, type PoolOptions, WorkerPool } from "./workers/pool";
export { serveTasks } from "./workers/serve";
export type { PerformTasks, TaskOptions, TaskStore } from "./workers/store";
