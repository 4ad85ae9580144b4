// For Ostwald's own packages. Nothing here is covered by the compatibility promise.
export { formatPath } from "./errors";
export type { Rates, Stepper, StepperOptions } from "./ode/types";
export { checkpoint, partOfRun } from "./run-control";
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
