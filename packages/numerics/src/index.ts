export { findRoot, type RootOptions } from "./calculus/find-root";
export { type Integral, type IntegralOptions, integrate } from "./calculus/integrate";
export { CancelledError, ComputationError, type FieldPath, InputError, OstwaldError, type Warning } from "./errors";
export type { Expression } from "./expression/tree";
export type { RunControl } from "./run-control";
