// For Ostwald's own packages. Nothing here is covered by the compatibility promise.

export { factorLu, solveLu } from "./algebra/lu";
export { tridiagonalEigen } from "./algebra/tridiagonal-eigen";
export { gaussLegendre } from "./calculus/gauss-legendre";
export { formatPath } from "./errors";
export type { Rates, Stepper, StepperOptions } from "./ode/types";
export { checkpoint, partOfRun } from "./run-control";
export { erf, erfc } from "./special/erf";
export { lnGamma } from "./special/gamma";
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
export { WasmWorkspace } from "./wasm";
