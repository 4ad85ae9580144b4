// The liquid that enters and leaves. Flows are for the whole vessel, in m3/s or in kg/s of solvent, as its basis is.
import { type FieldPath, InputError } from "@ostwald/numerics";
import {
  constantValue,
  invalidValue,
  requireKnownKeys,
  requireNonNegative,
  requirePositive,
  show,
} from "@ostwald/numerics/internal";
import type { Distribution } from "@ostwald/pbe-solvers";
import type { Crystallizer, Feed, Flow, Product } from "../crystallizer";
import { isTree } from "../formula";
import { combine, type Law, readLaw, readShare, total } from "../kinetics/law";
import type { SoluteBalance } from "./solute-balance";
import { requireKelvin } from "./temperature";

const FLOW_KEYS = ["flow", "from", "until"];
const MAX_FEEDS = 50;

export interface Stream {
  readonly flow: Law;
  readonly path: FieldPath;
  /** When it opens and shuts. */
  readonly switches: readonly number[];
}

export interface Inlet extends Stream {
  /** kg per m3 or per kg of solvent. */
  readonly dissolved: Law | number;
  readonly antisolvent?: Law | number;
  readonly temperature?: Law | number;
  /** On the same basis. */
  readonly crystals?: Distribution;
  /** The kg of those. */
  readonly loading?: number;
}

export interface Streams {
  readonly inlets: readonly Inlet[];
  readonly evaporation?: Stream & { readonly antisolvent?: Law };
  readonly product?: Stream & { readonly classification: Law; readonly isClassified: boolean };
  readonly all: readonly Stream[];
  readonly overflows: boolean;
  readonly levelVaries: boolean;
  /** The share of antisolvent at the start, if the vessel ever holds any. */
  readonly initialAntisolvent?: number;
  readonly capacity?: number;
}

function requireShare(value: unknown, path: FieldPath): number {
  if (typeof value === "number" && value >= 0 && value <= 1) return value;
  throw invalidValue(path, "a share from 0 to 1", value);
}

function streamOf({ flow: given, from, until }: Flow, path: FieldPath): Stream {
  let flow = readLaw(given, 0, [...path, "flow"]);
  const constant = typeof flow === "function" ? undefined : constantValue(flow);
  if (constant !== undefined) requireNonNegative(constant, [...path, "flow"]);
  const start = requireNonNegative(from ?? 0, [...path, "from"]);
  if (start > 0) flow = combine("if(t < start, 0, flow)", { flow, start }, path);
  if (until === undefined) return { flow, path, switches: [start] };
  if (requirePositive(until, [...path, "until"]) <= start) {
    throw invalidValue([...path, "until"], `a time after from, ${show(start)} s`, until);
  }
  return { flow: combine("if(t < until, flow, 0)", { flow, until }, path), path, switches: [start, until] };
}

function inletOf(feed: Feed, path: FieldPath, balance: SoluteBalance): Inlet {
  requireKnownKeys(feed, path, [...FLOW_KEYS, "concentration", "antisolvent", "temperature", "crystals"]);
  const { concentration = 0, antisolvent, temperature, crystals } = feed;
  if (crystals !== undefined) requireKnownKeys(crystals, [...path, "crystals"], ["loading", "shape"]);
  return {
    ...streamOf(feed, path),
    dissolved: balance.dissolvedAt(concentration, [...path, "concentration"]),
    antisolvent: antisolvent === undefined ? undefined : requireShare(antisolvent, [...path, "antisolvent"]),
    temperature: temperature === undefined ? undefined : requireKelvin(temperature, [...path, "temperature"]),
    loading: crystals?.loading,
    crystals: crystals && {
      sum: [crystals.shape],
      scale: { m3: requireNonNegative(crystals.loading, [...path, "crystals", "loading"]) / balance.massFactor },
    },
  };
}

function evaporationOf(given: NonNullable<Crystallizer["evaporation"]>, isMixture: boolean): Streams["evaporation"] {
  const path = ["evaporation"];
  const full: Extract<typeof given, Flow> =
    typeof given === "object" && given !== null && !isTree(given) ? given : { flow: given };
  requireKnownKeys(full, path, [...FLOW_KEYS, "antisolvent"]);
  const at = [...path, "antisolvent"];
  if (isMixture && full.antisolvent === undefined) {
    const detail =
      "the solvent is a mixture, so give { flow, antisolvent }, with the share of antisolvent in the vapour. " +
      'The formula "antisolvent" makes it that of the liquid.';
    throw new InputError("missing-value", detail, path);
  }
  if (full.antisolvent === undefined) return streamOf(full, path);
  if (!isMixture) throw new InputError("invalid-value", "the vessel never holds antisolvent. Leave it out.", at);
  return { ...streamOf(full, path), antisolvent: readShare(full.antisolvent, 0, at) };
}

function productOf(
  given: NonNullable<Crystallizer["product"]>,
  inlets: readonly Inlet[],
  evaporation: Stream | undefined,
): Streams["product"] {
  const path = ["product"];
  if (typeof given !== "object" && given !== "overflow") {
    throw invalidValue(path, '"overflow", or { flow, classification }', given);
  }
  const full: Product = given === "overflow" ? {} : given;
  requireKnownKeys(full, path, [...FLOW_KEYS, "classification"]);
  const classification = readLaw(full.classification ?? 1, 1, [...path, "classification"]);
  const sizes = { classification, isClassified: full.classification !== undefined };
  if (full.flow !== undefined && full.flow !== "overflow") {
    return { ...streamOf({ ...full, flow: full.flow }, path), ...sizes };
  }
  const idle = (["from", "until"] as const).find((key) => full[key] !== undefined);
  if (idle) throw new InputError("invalid-value", "an overflow is always open. Give product.flow.", [...path, idle]);
  if (inlets.length === 0) {
    throw new InputError("missing-value", "nothing overflows without a feed. Give feeds, or product.flow.", path);
  }
  const fed = total(
    inlets.map(({ flow }) => flow),
    path,
  ) as Law;
  const flow = evaporation ? combine("fed - vapour", { fed, vapour: evaporation.flow }, path) : fed;
  return { flow, path, switches: [], ...sizes };
}

function capacityOf(capacity: number | undefined, amount: number): number | undefined {
  const path = ["vessel", "capacity"];
  if (capacity === undefined || requirePositive(capacity, path) >= amount) return capacity;
  throw invalidValue(path, `at least the ${show(amount)} that the vessel holds at the start`, capacity);
}

/** `upstream` is the product of the stage before. */
export function streamsOf(crystallizer: Crystallizer, balance: SoluteBalance, upstream?: Inlet): Streams {
  const { vessel, feeds = [], product: outlet } = crystallizer;
  if (!Array.isArray(feeds) || feeds.length > MAX_FEEDS) {
    throw invalidValue(["feeds"], `a list of up to ${MAX_FEEDS} feeds`, feeds);
  }
  const own = feeds.map((feed, i) => inletOf(feed, ["feeds", i], balance));
  const inlets = upstream ? [...own, upstream] : own;
  const extra = own.filter(({ crystals }) => crystals)[upstream ? 0 : 1];
  if (extra) {
    const detail = "only one stream into a vessel may carry crystals, and in a cascade that is the stage before";
    throw new InputError("unsupported", detail, [...extra.path, "crystals"]);
  }
  const isMixture = [vessel, ...inlets].some(({ antisolvent }) => antisolvent !== undefined);
  const evaporation =
    crystallizer.evaporation === undefined ? undefined : evaporationOf(crystallizer.evaporation, isMixture);
  const product = outlet === undefined ? undefined : productOf(outlet, inlets, evaporation);
  const overflows = outlet !== undefined && (outlet === "overflow" || (outlet.flow ?? "overflow") === "overflow");
  const all = [...inlets, evaporation, product].filter((stream) => stream !== undefined);
  return {
    inlets,
    evaporation,
    product,
    all,
    overflows,
    levelVaries: all.length > 0 && !overflows,
    initialAntisolvent: isMixture ? requireShare(vessel.antisolvent ?? 0, ["vessel", "antisolvent"]) : undefined,
    capacity: capacityOf(vessel.capacity, balance.amount),
  };
}
