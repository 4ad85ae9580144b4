import { type FieldPath, InputError, Random, type Warning } from "@ostwald/numerics";
import {
  invalidValue,
  requireFinite,
  requireInteger,
  requireKnownKeys,
  requireNonNegative,
  requireOneOf,
} from "@ostwald/numerics/internal";
import type { SurfaceRates } from "../face/face";
import { checkRates } from "../face/rates";

/**
 * Which events take time. `all` is the exact Markov process. Under `executed` the clock stands still on null events
 * (a refused adsorption, or a migration with no lower neighbour), as the published lysozyme results need.
 */
export type Clock = "all" | "executed";

export interface LatticeOptions {
  /** Sites a side, from 3 to 2048. Default 50. */
  lattice?: number;
  /** Default `all`. */
  clock?: Clock;
  /** Default 1. */
  seed?: number;
}

/** All that a lattice needs to go on bit for bit. Plain data, to be kept as JSON or sent to a worker but not edited. */
export interface LatticeState {
  lattice: number;
  clock: Clock;
  rates: SurfaceRates;
  time: number;
  events: number;
  executedEvents: number;
  /** Molecules gained since the start. */
  molecules: number;
  /** Row by row, modulo 2^32. */
  heights: Int32Array;
  /** The sites as the lists of the five classes hold them, one list after another. */
  order: Int32Array;
  random: number[];
  /** The wait for the next event, over its mean. */
  hazard: number;
}

export interface EventCost {
  /** Null events included, by their expected number. */
  events: number;
  /** Those that changed the surface, which alone cost work. */
  executedEvents: number;
}

/** The executed events after which a task hands on its state. */
export const TASK_EVENTS = 5e7;

/** The default limit of a run to a given time: several minutes' work. */
export const MOST_TIMED_EVENTS = 1e10;

/** Below this many sites a side, a face feels its own periodic images (Nayhouse 2015, section 7.2.4). */
const LEAST_SOUND_LATTICE = 15;

export function latticeWarnings(lattice: number): Warning[] {
  if (lattice >= LEAST_SOUND_LATTICE) return [];
  const message = `With ${lattice} sites a side the result depends on the size of the lattice. Use ${LEAST_SOUND_LATTICE} or more.`;
  return [{ code: "small-lattice", message }];
}

export const LATTICE_KEYS = ["lattice", "clock", "seed"] as const;

export function latticeSettings({ lattice = 50, clock = "all", seed = 1 }: LatticeOptions): Required<LatticeOptions> {
  return {
    // With two a side, a site's east and west neighbours would be one and the same.
    lattice: requireInteger(lattice, ["lattice"], 3, 2048),
    clock: requireOneOf(clock, ["clock"], ["all", "executed"]),
    seed: requireInteger(seed, ["seed"], 0, Number.MAX_SAFE_INTEGER),
  };
}

export function flatState(rates: SurfaceRates, options: LatticeOptions, stream: number): LatticeState {
  const { lattice, clock, seed } = latticeSettings(options);
  const random = new Random(seed, stream);
  const hazard = random.exponential();
  const heights = new Int32Array(lattice * lattice);
  const order = heights.map((_, site) => site);
  const counters = { time: 0, events: 0, executedEvents: 0, molecules: 0 };
  return { lattice, clock, rates, ...counters, heights, order, random: random.save(), hazard };
}

/** A checked copy of a state that came as plain data. */
export function copyState(state: LatticeState): LatticeState {
  const at = (key: string): FieldPath => ["state", key];
  const counters = ["time", "events", "executedEvents", "hazard"] as const;
  const others = ["lattice", "clock", "rates", "molecules", "heights", "order", "random"];
  requireKnownKeys(state, ["state"], [...counters, ...others]);
  const { lattice, clock } = latticeSettings(state);
  for (const key of counters) requireNonNegative(state[key], at(key));
  requireFinite(state.molecules, at("molecules"));
  const sites = lattice * lattice;
  const [heights, order] = (["heights", "order"] as const).map((key) => {
    // JSON keeps a typed array as an object, with its entries under their indices.
    const values = state[key] instanceof Int32Array ? state[key] : Object.values<number>(state[key] ?? {});
    if (values.length !== sites) throw invalidValue(at(key), `an array of ${sites} sites`, state[key]);
    return new Int32Array(values);
  });
  const seen = new Uint8Array(sites);
  for (let k = 0; k < sites; k++) seen[order[k]] = 1;
  if (seen.includes(0)) throw new InputError("invalid-value", "expected every site once, as save gives", at("order"));
  const rates = checkRates(state.rates, at("rates"));
  const random = Random.restore(state.random).save();
  return { ...state, lattice, clock, rates, heights, order, random };
}

export function totalCost(parts: readonly { cost: EventCost }[]): EventCost {
  const sum = (key: keyof EventCost): number => parts.reduce((total, { cost }) => total + cost[key], 0);
  return { events: sum("events"), executedEvents: sum("executedEvents") };
}
