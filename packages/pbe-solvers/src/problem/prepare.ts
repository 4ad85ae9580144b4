import { type FieldPath, InputError, type Warning } from "@ostwald/numerics";
import {
  BUILTIN_NAMES,
  invalidValue,
  requireFinite,
  requireKnownKeys,
  requireNonNegative,
  requireOneOf,
  requirePositive,
  show,
} from "@ostwald/numerics/internal";
import type { Distribution } from "../population/distribution";
import { resolveDistribution } from "../population/resolve";
import { findBreakpoints } from "./breakpoints";
import { requireOwnCoordinate } from "./check-coordinate";
import { checkKernel } from "./check-kernel";
import { prepareDaughters } from "./daughters";
import { prepareCourse, prepareParcel } from "./feed-course";
import { compileLaw, type Dialect, LAW_FUNCTIONS, LAW_NAMES, type LawRole, type Scope } from "./law";
import type { Breakage, CompiledLaw, Feed, Model, ModelState, SizeFunction } from "./model";
import type { Conditions, Problem, Time } from "./problem";
import { stuckNucleiWarnings } from "./root-growth";

export const PROCESSES = ["growth", "nucleation", "aggregation", "breakage", "removal", "feed"];
const DEFAULT_OUTPUTS = 101;
const MAX_OUTPUTS = 100_000;

export interface Prepared {
  readonly model: Model;
  /** The output times as they were asked for, ascending and with any repeats. */
  readonly rowTimes: Float64Array;
  readonly warnings: Warning[];
}

/** Checks a problem, and brings it into the one form that methods use. */
export function prepare(problem: Problem): Prepared {
  requireKnownKeys(
    problem,
    [],
    ["coordinate", "initial", ...PROCESSES, "dispersion", "outflow", "states", "delays", "time"],
  );
  const massPower = requireOneOf(problem.coordinate, ["coordinate"], ["length", "volume"]) === "length" ? 3 : 1;
  requireOwnCoordinate(problem);
  const warnings: Warning[] = [];
  const { scalars, rowTimes, declared, scope, rate } = prepareScalars(problem);

  const model = {
    massPower,
    initial: resolveDistribution(problem.initial ?? [], { massPower, path: ["initial"], warnings }),
    growth: rate(problem.growth ?? 0, 1, ["growth"], true),
    dispersion: rate(problem.dispersion ?? 0, 1, ["dispersion"]),
    nucleation: optional(problem.nucleation, "nucleation", ["rate", "size"], (given) => {
      const size = requireNonNegative(given.size ?? 0, ["nucleation", "size"]);
      const law = rate(given.rate, 0, ["nucleation", "rate"]);
      return law && { rate: law, size };
    }),
    aggregation: rate(problem.aggregation ?? 0, 2, ["aggregation"]),
    breakage: optional(problem.breakage, "breakage", ["rate", "daughters"], (given): Breakage | undefined => {
      const daughters = prepareDaughters(given.daughters ?? "uniform", massPower);
      const law = rate(given.rate, 1, ["breakage", "rate"]);
      return law && { ...daughters, rate: above(daughters.smallestParent, law, scope) };
    }),
    removal: rate(problem.removal ?? 0, 1, ["removal"]),
    feed: optional(problem.feed, "feed", ["rate", "distribution", "course", "parcel"], (given): Feed | undefined => {
      const { distribution, course, parcel } = given;
      const path = ["feed", "distribution"];
      if (course && distribution) throw new InputError("invalid-value", "give this or course, not both", path);
      if (parcel && (course || distribution)) {
        throw new InputError("invalid-value", "give only one of distribution, course and parcel", ["feed", "parcel"]);
      }
      const fixed = (): Feed["population"] =>
        parcel
          ? prepareParcel(parcel)
          : resolveDistribution(distribution as Distribution, { massPower, path, warnings });
      const particles = course ? prepareCourse(course, scalars.end) : { population: fixed() };
      const law = rate(given.rate, 0, ["feed", "rate"]);
      return law && { rate: law, ...particles };
    }),
    outflow:
      problem.outflow === undefined
        ? undefined
        : compileLaw(problem.outflow, { sizes: 1, path: ["outflow"], signed: false }, scope),
    ...scalars,
  } as const;
  checkKernel(model);
  warnings.push(...stuckNucleiWarnings(model));
  const breakpoints = findBreakpoints(model, [...declared, ...(model.feed?.course?.times ?? [])]);
  return {
    // A spread would give each model a hidden class of its own, and V8 would compile the solvers anew for every solve.
    model: Object.assign(model, { breakpoints }),
    rowTimes,
    warnings,
  };
}

/** The parts of a problem that are the same for any number of coordinates. */
export interface PreparedScalars {
  readonly scalars: Pick<Model, "states" | "delays" | "stopWhen" | "end" | "outputs">;
  readonly rowTimes: Float64Array;
  /** The breakpoints that the problem lists. */
  readonly declared: number[];
  readonly scope: Scope;
  /** Compiles a law of the problem. The constant 0 gives `undefined`. */
  rate(law: unknown, sizes: LawRole["sizes"], path: FieldPath, signed?: boolean): CompiledLaw | undefined;
}

export function prepareScalars(
  problem: Pick<Problem, "states" | "delays" | "time">,
  dialect?: Dialect,
): PreparedScalars {
  const { time } = problem;
  requireKnownKeys(time, ["time"], ["end", "outputs", "stopWhen", "breakpoints"]);
  const end = requireNonNegative(time.end, ["time", "end"]);
  const rowTimes = prepareOutputs(time);
  const scope = prepareScope(problem, dialect);
  const rate: PreparedScalars["rate"] = (law, sizes, path, signed = false) => {
    const compiled = compileLaw(law, { sizes, path, signed }, scope);
    return compiled.expression?.kind === "number" && compiled.expression.value === 0 ? undefined : compiled;
  };
  const scalars = {
    states: Object.entries(problem.states ?? {}).map(([name, state]): ModelState => {
      const path = ["states", name];
      requireKnownKeys(state, path, ["initial", "rate", "perMassFormed"]);
      return {
        name,
        initial: requireFinite(state.initial, [...path, "initial"]),
        rate: rate(state.rate ?? 0, 0, [...path, "rate"], true),
        perMassFormed: requireFinite(state.perMassFormed ?? 0, [...path, "perMassFormed"]),
      };
    }),
    delays: scope.delays,
    stopWhen: rate(time.stopWhen ?? 0, 0, ["time", "stopWhen"], true),
    end,
    outputs: Float64Array.from(new Set([0, ...rowTimes, end])),
  };
  return { scalars, rowTimes, declared: timesOf(time.breakpoints ?? [], "breakpoints"), scope, rate };
}

export function optional<Given, Result>(
  given: Given | undefined,
  key: string,
  keys: readonly string[],
  build: (given: Given) => Result,
): Result | undefined {
  if (given === undefined) return undefined;
  requireKnownKeys(given, [key], keys);
  return build(given);
}

function timesOf(times: ArrayLike<number>, key: string): number[] {
  const path = ["time", key];
  if (typeof times !== "object" || typeof times?.length !== "number")
    throw invalidValue(path, "a list of times", times);
  if (times.length > MAX_OUTPUTS) throw invalidValue(path, `at most ${MAX_OUTPUTS} times`, times.length);
  return Array.from(times, (t, i) => requireNonNegative(t, [...path, i]));
}

function prepareOutputs({ outputs, end }: Time): Float64Array {
  if (outputs === undefined) {
    const last = DEFAULT_OUTPUTS - 1;
    return new Float64Array(end > 0 ? DEFAULT_OUTPUTS : 1).map((_, i) => (i === last ? end : (end * i) / last));
  }
  const times = timesOf(outputs, "outputs");
  // A change of units may carry the last output past the end by round-off.
  const late = times.findIndex((t) => t > end * (1 + 1e-12));
  if (late >= 0)
    throw invalidValue(["time", "outputs", late], `a time no later than the end, ${show(end)}`, times[late]);
  return Float64Array.from(times, (t) => Math.min(t, end)).sort();
}

function prepareScope({ states = {}, delays = {} }: Pick<Problem, "states" | "delays">, dialect?: Dialect): Scope {
  const { names, functions } = dialect?.vocabulary ?? { names: LAW_NAMES, functions: LAW_FUNCTIONS };
  const taken = new Set([...names, ...Object.keys(functions), ...BUILTIN_NAMES, "__proto__"]);
  for (const [key, named] of Object.entries({ states, delays })) {
    requireKnownKeys(named, [key], Object.keys(named ?? {}));
    for (const name of Object.keys(named)) {
      if (taken.has(name)) throw new InputError("reserved-name", "this name is taken. Choose another.", [key, name]);
      taken.add(name);
    }
  }
  const scope: Scope = { states: Object.keys(states), delays: [], dialect };
  for (const [name, delay] of Object.entries(delays)) {
    const path = ["delays", name];
    requireKnownKeys(delay, path, ["of", "lag"]);
    const lag = requirePositive(delay.lag, [...path, "lag"]);
    const of = compileLaw(delay.of, { sizes: 0, path: [...path, "of"], signed: true }, scope);
    scope.delays.push({ name, of, lag });
  }
  return scope;
}

/** The law above `size`, and zero up to it. Round-off must not let a particle of just that size through. */
function above(size: number, law: CompiledLaw, scope: Scope): CompiledLaw {
  if (size === 0) return law;
  const threshold = size * (1 + 1e-9);
  if (law.expression) {
    const left = { kind: "name", name: "x" } as const;
    const larger = { kind: "binary", operator: ">", left, right: { kind: "number", value: threshold } } as const;
    const cut = { kind: "call", name: "if", args: [larger, law.expression, { kind: "number", value: 0 }] } as const;
    return compileLaw(cut, { sizes: 1, path: ["breakage", "rate"], signed: false }, scope);
  }
  let inner: SizeFunction;
  const outer: SizeFunction = (x, y) => (x > threshold ? inner(x, y) : 0);
  const cut =
    (stage: CompiledLaw["at"]): CompiledLaw["at"] =>
    (now: Conditions) => {
      inner = stage(now);
      return outer;
    };
  return { at: cut(law.at), unchecked: cut(law.unchecked), dependsOnSize: true };
}
