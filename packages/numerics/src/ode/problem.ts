import type { RunControl } from "../run-control";
import {
  invalidValue,
  requireFinite,
  requireInteger,
  requireKnownKeys,
  requireNonNegative,
  requireOneOf,
  requirePositive,
  show,
} from "../validate";
import type { OdeEvent } from "./events";
import type { OdeMethod, Rates } from "./types";

export interface OdeProblem {
  rates: Rates;
  initial: ArrayLike<number>;
  /** Default 0. */
  start?: number;
  /** Not before `start`. */
  end: number;
}

export interface OdeOptions extends RunControl {
  /** Default `auto`. */
  method?: OdeMethod;
  /** Of each step, from 1e-14 to 0.1; one number or one for each component. Default 1e-6. */
  relativeTolerance?: number | ArrayLike<number>;
  /**
   * Of each step; one number or one for each component. By default each component keeps its relative accuracy down to a
   * millionth of the largest size that it has had, which needs no knowledge of units.
   */
  absoluteTolerance?: number | ArrayLike<number>;
  /** The times to report, ascending; they may repeat. By default the start and the end of every step. */
  outputs?: ArrayLike<number>;
  /** Whether the solution gets `at`. Default false. */
  dense?: boolean;
  events?: readonly OdeEvent[];
  /** Whether to solve again, a hundred times more tightly, for `errorEstimate`. Default false. */
  verify?: boolean;
  /** Set it below the length of any brief pulse in the rates, which a longer step could miss. Default: no limit. */
  maxStep?: number;
  /** Default 100 000. */
  maxSteps?: number;
}

/** A problem and its options, checked and complete. */
export interface OdeSettings extends RunControl {
  readonly rates: Rates;
  readonly initial: Float64Array;
  readonly start: number;
  readonly end: number;
  readonly method: OdeMethod | undefined;
  readonly relative: Float64Array;
  readonly absolute: Float64Array | undefined;
  readonly outputs: Float64Array | undefined;
  readonly dense: boolean;
  readonly events: readonly OdeEvent[];
  readonly verify: boolean;
  readonly maxStep: number;
  readonly maxSteps: number;
}

export const TIGHTEST_TOLERANCE = 1e-14;

const OPTIONS = [
  "method",
  "relativeTolerance",
  "absoluteTolerance",
  "outputs",
  "dense",
  "events",
  "verify",
  "maxStep",
  "maxSteps",
  "signal",
  "onProgress",
];

type Check = (value: unknown, path: (string | number)[]) => number;

export function checkOde(problem: OdeProblem, options: OdeOptions): OdeSettings {
  requireKnownKeys(problem, [], ["rates", "initial", "start", "end"]);
  requireKnownKeys(options, [], OPTIONS);
  const { rates } = problem;
  const { method, signal, onProgress, absoluteTolerance, maxStep = Infinity } = options;
  if (typeof rates !== "function") throw invalidValue(["rates"], "a function", rates);
  if (onProgress !== undefined && typeof onProgress !== "function")
    throw invalidValue(["onProgress"], "a function", onProgress);
  const initial = numbers(problem.initial, "initial", requireFinite);
  const start = requireFinite(problem.start ?? 0, ["start"]);
  const end = requireFinite(problem.end, ["end"]);
  if (end < start) throw invalidValue(["end"], `a time not before the start, ${show(start)}`, end);
  const outputs = options.outputs === undefined ? undefined : numbers(options.outputs, "outputs", requireFinite);
  outputs?.forEach((t, i) => {
    const earliest = i > 0 ? outputs[i - 1] : start;
    if (t < earliest || t > end) throw invalidValue(["outputs", i], `a time from ${show(earliest)} to ${show(end)}`, t);
  });
  const n = initial.length;
  return {
    rates,
    initial,
    start,
    end,
    method,
    outputs,
    signal,
    onProgress,
    relative: perComponent(options.relativeTolerance ?? 1e-6, "relativeTolerance", n, requireTolerance),
    absolute:
      absoluteTolerance === undefined
        ? undefined
        : perComponent(absoluteTolerance, "absoluteTolerance", n, requireNonNegative),
    dense: flag(options.dense, ["dense"]),
    events: checkEvents(options.events ?? []),
    verify: flag(options.verify, ["verify"]),
    maxStep: maxStep === Infinity ? maxStep : requirePositive(maxStep, ["maxStep"]),
    maxSteps: requireInteger(options.maxSteps ?? 100_000, ["maxSteps"], 1, 1e9),
  };
}

function requireTolerance(value: unknown, path: (string | number)[]): number {
  if (typeof value === "number" && value >= TIGHTEST_TOLERANCE && value <= 0.1) return value;
  throw invalidValue(path, `a number from ${TIGHTEST_TOLERANCE} to 0.1`, value);
}

function flag(value: unknown, path: (string | number)[]): boolean {
  if (value === undefined || typeof value === "boolean") return value === true;
  throw invalidValue(path, "true or false", value);
}

function numbers(list: ArrayLike<number>, key: string, check: Check): Float64Array {
  if (typeof list !== "object" || typeof list?.length !== "number")
    throw invalidValue([key], "a list of numbers", list);
  return Float64Array.from(list, (value, i) => check(value, [key, i]));
}

function perComponent(given: number | ArrayLike<number>, key: string, n: number, check: Check): Float64Array {
  if (typeof given !== "object") return new Float64Array(n).fill(check(given, [key]));
  const values = numbers(given, key, check);
  if (values.length !== n) throw invalidValue([key, "length"], `${n}, one for each component`, values.length);
  return values;
}

function checkEvents(events: readonly OdeEvent[]): readonly OdeEvent[] {
  if (!Array.isArray(events)) throw invalidValue(["events"], "a list", events);
  for (const [i, event] of events.entries()) {
    requireKnownKeys(event, ["events", i], ["condition", "direction", "terminal"]);
    if (typeof event.condition !== "function")
      throw invalidValue(["events", i, "condition"], "a function", event.condition);
    requireOneOf(event.direction ?? "either", ["events", i, "direction"], ["rising", "falling", "either"]);
    flag(event.terminal, ["events", i, "terminal"]);
  }
  return events;
}
