// For Ostwald's own packages. Nothing here is covered by the compatibility promise.

export { balance } from "./algebra/balance";
export { factorComplexLu, solveComplexLu } from "./algebra/complex-lu";
export { type Eigenvalues, eigenvalues } from "./algebra/eigenvalues";
export { tryCholesky, tryLu } from "./algebra/factorizations";
export { factorLu, solveLu } from "./algebra/lu";
export { LyapunovSolver } from "./algebra/lyapunov";
export {
  mirror,
  product,
  requireMatrix,
  requireSquare,
  requireSymmetric,
  requireVector,
  shapeOf,
  wrongShape,
} from "./algebra/matrix";
export { qrTriangle } from "./algebra/qr";
export { Scratch } from "./algebra/scratch";
export { truncatedSvd } from "./algebra/svd";
export { tridiagonalEigen } from "./algebra/tridiagonal-eigen";
export { dot, largestSize, norm } from "./algebra/vectors";
export { gaussLegendre } from "./calculus/gauss-legendre";
export { formatPath } from "./errors";
export { checkExpression } from "./expression/check";
export {
  type BoundExpression,
  type CompiledExpression,
  compileExpression,
  compileOnPoints,
} from "./expression/compile";
export { formatExpression } from "./expression/format";
export { BUILTIN_NAMES } from "./expression/operations";
export { type PolynomialTerm, polynomialTerms } from "./expression/polynomial";
export { constantValue } from "./expression/program";
export { switchingFunctions } from "./expression/switching";
export { knotsPassed, lookUp, type Table } from "./expression/table";
export { children, freeNames, substitute, visit } from "./expression/walk";
export { createStepper } from "./ode/stepper";
export type { Rates, Stepper, StepperOptions } from "./ode/types";
export { requireBetween, requireBound, requireBounds, requireEach, requireFunction } from "./optimize/bounds";
export { excessOf, vectors } from "./optimize/dense-qp";
export { probeScale } from "./optimize/probe-scale";
export { Sqp, type SqpSettings, type SqpStatus } from "./optimize/sqp";
export { type SqpModel, steadied } from "./optimize/sqp-model";
export { rejected, Stencil } from "./optimize/stencil";
export { checkpoint, partOfRun } from "./run-control";
export { erf, erfc } from "./special/erf";
export { lnGamma } from "./special/gamma";
export { student95 } from "./special/student";
export { meanOf } from "./statistics/mean";
export { quantile } from "./statistics/quantile";
export { taylorExpression } from "./taylor/expression";
export { type Series, seriesValue } from "./taylor/recurrences";
export { type TaylorSwitch, TaylorTape } from "./taylor/tape";
export {
  invalidValue,
  requireFinite,
  requireInteger,
  requireKnownKeys,
  requireNonNegative,
  requireOneOf,
  requirePositive,
  show,
  suggest,
} from "./validate";
export { type WasmHandle, WasmWorkspace, wasmExports } from "./wasm";
export { coreCount } from "./workers/platform";
export { type SharedWork, serveTeam, Team, type TeamLimits } from "./workers/team";
