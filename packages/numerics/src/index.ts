export { findRoot, type RootOptions } from "./calculus/find-root";
export { type Integral, type IntegralOptions, integrate } from "./calculus/integrate";
export { CancelledError, ComputationError, type FieldPath, InputError, OstwaldError, type Warning } from "./errors";
export type { ExpressionOptions } from "./expression/check";
export { parseExpression } from "./expression/parse";
export type { Expression } from "./expression/tree";
export type { RunControl } from "./run-control";
