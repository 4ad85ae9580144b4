import type { FieldPath } from "@ostwald/numerics";
import {
  invalidValue,
  requireFinite,
  requireInteger,
  requireKnownKeys,
  requirePositive,
  show,
} from "@ostwald/numerics/internal";

/** The weight exp(-spring/2 ln²(ρ / density)), which holds the density near a value. */
export interface Umbrella {
  readonly density: number;
  readonly spring: number;
}

/** Logarithms of weights at even steps of ln ρ from `minDensity` to `maxDensity`: linear between, constant outside. */
export interface MulticanonicalWeights {
  readonly minDensity: number;
  readonly maxDensity: number;
  readonly logWeights: readonly number[];
}

/** What is held fixed. The weight of a configuration is V^N exp(-U/T - pV + bK), times any bias. */
export interface State {
  /** kT/ε. Hard spheres and the ideal gas need none. */
  readonly reducedTemperature?: number;
  /** p = Pσ³/kT. */
  readonly betaPressure: number;
  /** b, which favours cells with one particle. Default 0, the ordinary fluid. `constrained` allows no others. */
  readonly field?: number | "constrained";
  readonly umbrella?: Umbrella;
  readonly multicanonical?: MulticanonicalWeights;
  /** Walls that the density cannot pass. */
  readonly minDensity?: number;
  readonly maxDensity?: number;
  /** Above this density every cell must hold one particle, so that a crystal cannot drift off its lattice. */
  readonly constrainedAbove?: number;
}

/** What simulated tempering samples: the sum of the replicas' weights, each times exp of its entry in `logWeights`. */
export interface ExpandedState {
  readonly replicas: readonly State[];
  readonly logWeights: readonly number[];
}

const LIMITS = ["minDensity", "maxDensity", "constrainedAbove"] as const;
export const STATE_KEYS = [
  "reducedTemperature",
  "betaPressure",
  "field",
  "umbrella",
  "multicanonical",
  ...LIMITS,
] as const;

export function checkField(field: unknown, path: FieldPath): number | "constrained" {
  if (field === "constrained" || field === Infinity) return "constrained";
  if (typeof field === "number" && field >= 0) return field;
  throw invalidValue(path, 'zero, a positive number or "constrained"', field);
}

export function checkDensityRange(least: unknown, most: unknown, path: FieldPath): [number, number] {
  const range: [number, number] = [
    requirePositive(least, [...path, "minDensity"]),
    requirePositive(most, [...path, "maxDensity"]),
  ];
  if (range[1] > range[0]) return range;
  throw invalidValue([...path, "maxDensity"], `more than minDensity, ${show(least)}`, most);
}

function checkWeights(weights: MulticanonicalWeights, path: FieldPath): MulticanonicalWeights {
  requireKnownKeys(weights, path, ["minDensity", "maxDensity", "logWeights"]);
  const [minDensity, maxDensity] = checkDensityRange(weights.minDensity, weights.maxDensity, path);
  requireInteger(weights.logWeights?.length, [...path, "logWeights", "length"], 2, MOST_WEIGHTS);
  const logWeights = Array.from(weights.logWeights, (value, i) => requireFinite(value, [...path, "logWeights", i]));
  return { minDensity, maxDensity, logWeights };
}

export const MOST_WEIGHTS = 2048;

/** A checked copy of the keys of a state, from an object that may have `others` too. */
export function checkState(
  state: State,
  thermal: boolean,
  path: FieldPath = [],
  others: readonly string[] = [],
): State {
  requireKnownKeys(state, path, [...STATE_KEYS, ...others]);
  const positive = (value: unknown, ...keys: string[]): number => requirePositive(value, [...path, ...keys]);
  const checked: { -readonly [Key in keyof State]: State[Key] } = {
    betaPressure: positive(state.betaPressure, "betaPressure"),
    field: checkField(state.field ?? 0, [...path, "field"]),
  };
  if (thermal || state.reducedTemperature !== undefined) {
    checked.reducedTemperature = positive(state.reducedTemperature, "reducedTemperature");
  }
  for (const key of LIMITS) if (state[key] !== undefined) checked[key] = positive(state[key], key);
  if (state.minDensity && state.maxDensity) checkDensityRange(state.minDensity, state.maxDensity, path);
  if (state.umbrella !== undefined) {
    requireKnownKeys(state.umbrella, [...path, "umbrella"], ["density", "spring"]);
    const { density, spring } = state.umbrella;
    checked.umbrella = {
      density: positive(density, "umbrella", "density"),
      spring: positive(spring, "umbrella", "spring"),
    };
  }
  if (state.multicanonical !== undefined)
    checked.multicanonical = checkWeights(state.multicanonical, [...path, "multicanonical"]);
  return checked;
}

export function checkStates(states: readonly State[], thermal: boolean, path: FieldPath, least: number): State[] {
  if (!Array.isArray(states) || states.length < least)
    throw invalidValue(path, `a list of ${least} or more states`, states);
  return states.map((state, i) => checkState(state, thermal, [...path, i]));
}

export function describeState({ reducedTemperature, betaPressure, field, umbrella }: State): string {
  const temperature = reducedTemperature === undefined ? "" : `T = ${show(reducedTemperature)}, `;
  const window = umbrella ? `, window at density ${show(umbrella.density)}` : "";
  return `${temperature}p = ${show(betaPressure)}, field ${typeof field === "string" ? field : show(field ?? 0)}${window}`;
}
