import { InputError } from "@ostwald/numerics";
import {
  invalidValue,
  requireFinite,
  requireInteger,
  requireKnownKeys,
  requireNonNegative,
  requireOneOf,
  requirePositive,
  show,
} from "@ostwald/numerics/internal";

/** Energies at even steps of the distance from `core` to `cutoff`: infinite below, zero above, linear between. */
export interface TabulatedPotential {
  readonly name: "table";
  readonly core: number;
  readonly cutoff: number;
  readonly energies: readonly number[];
}

/** Lengths are in σ and energies in ε. `lennard-jones` is 4 (r^-2n - r^-n), with n = 6 by default. */
export type Potential =
  | { readonly name: "ideal" }
  | { readonly name: "hard-sphere" }
  | { readonly name: "lennard-jones"; readonly n?: number }
  | TabulatedPotential;

export interface PairPotentialOptions {
  /** The energy is zero from this distance on. */
  cutoff: number;
  /** The diameter of a hard core. Default: where the energy passes 1e6, if it does. */
  core?: number;
}

const INTERVALS = 8192;
const WALL_ENERGY = 1e6;
const KEYS = { ideal: [], "hard-sphere": [], "lennard-jones": ["n"], table: ["core", "cutoff", "energies"] } as const;

/** Tabulates a pair energy, which makes it plain data that can be saved and sent to workers. */
export function pairPotential(energy: (distance: number) => number, options: PairPotentialOptions): TabulatedPotential {
  if (typeof energy !== "function") throw invalidValue(["energy"], "a function of the distance", energy);
  requireKnownKeys(options, [], ["cutoff", "core"]);
  const cutoff = requirePositive(options.cutoff, ["cutoff"]);
  let core = requireNonNegative(options.core ?? cutoff, ["core"]);
  if (options.core === undefined) {
    let point = INTERVALS;
    while (point > 0 && !(energy(((point - 0.5) * cutoff) / INTERVALS) > WALL_ENERGY)) point--;
    core = (point * cutoff) / INTERVALS;
  }
  if (core >= cutoff) throw invalidValue(["cutoff"], `more than the core, ${show(core)}`, cutoff);
  const energies = Array.from({ length: INTERVALS + 1 }, (_, point) => {
    // The ends are taken from inside, since a step may stand exactly on them.
    const distance = core + ((cutoff - core) * Math.min(Math.max(point, 1e-6), INTERVALS - 1e-6)) / INTERVALS;
    const value = energy(distance);
    if (Math.abs(value) < 1e30) return value;
    const detail = `gave ${show(value)} at the distance ${show(distance)}. Give a core that covers it.`;
    throw new InputError("invalid-value", detail, ["energy"]);
  });
  return { name: "table", core, cutoff, energies };
}

/** A checked copy. */
export function checkPotential(potential: Potential): Potential {
  requireKnownKeys(potential, ["potential"], ["name", ...Object.values(KEYS).flat()]);
  requireOneOf(potential.name, ["potential", "name"], Object.keys(KEYS));
  requireKnownKeys(potential, ["potential"], ["name", ...KEYS[potential.name]]);
  if (potential.name === "lennard-jones") {
    return { name: potential.name, n: requireInteger(potential.n ?? 6, ["potential", "n"], 4, 50) };
  }
  if (potential.name !== "table") return { name: potential.name };
  const core = requireNonNegative(potential.core, ["potential", "core"]);
  const cutoff = requirePositive(potential.cutoff, ["potential", "cutoff"]);
  if (cutoff <= core) throw invalidValue(["potential", "cutoff"], `more than the core, ${show(core)}`, cutoff);
  requireInteger(potential.energies?.length, ["potential", "energies", "length"], 2, 1e6);
  const energies = Array.from(potential.energies, (value, i) => requireFinite(value, ["potential", "energies", i]));
  return { name: "table", core, cutoff, energies };
}

/** Whether the temperature matters. */
export function isThermal({ name }: Potential): boolean {
  return name === "lennard-jones" || name === "table";
}

export function pairEnergyAt(potential: Potential, distance: number): number {
  if (potential.name === "ideal") return 0;
  if (potential.name === "hard-sphere") return distance < 1 ? Infinity : 0;
  if (potential.name === "lennard-jones") {
    const term = distance ** -(potential.n ?? 6);
    return 4 * term * (term - 1);
  }
  const { core, cutoff, energies } = potential;
  if (distance < core) return Infinity;
  const at = ((distance - core) / (cutoff - core)) * (energies.length - 1);
  const below = Math.floor(at);
  return below >= energies.length - 1 ? 0 : energies[below] + (at - below) * (energies[below + 1] - energies[below]);
}

/** The integral of 2π r² u from each point of a table outwards. */
export function tailIntegrals({ core, cutoff, energies }: TabulatedPotential): Float64Array {
  const spacing = (cutoff - core) / (energies.length - 1);
  const integrals = new Float64Array(energies.length);
  for (let i = energies.length - 2; i >= 0; i--) {
    const middle = core + (i + 0.5) * spacing;
    integrals[i] = integrals[i + 1] + Math.PI * middle ** 2 * (energies[i] + energies[i + 1]) * spacing;
  }
  return integrals;
}

/** The energy of the pairs more than half an edge apart, at uniform density. */
export function tailEnergy(potential: Potential, particles: number, edge: number): number {
  if (potential.name === "lennard-jones") {
    const n = potential.n ?? 6;
    const term = (2 / edge) ** n;
    return Math.PI * particles ** 2 * term * (term / (2 * n - 3) - 1 / (n - 3));
  }
  if (potential.name !== "table" || edge / 2 >= potential.cutoff) return 0;
  const integrals = tailIntegrals(potential);
  const at = Math.max(0, (edge / 2 - potential.core) / (potential.cutoff - potential.core)) * (integrals.length - 1);
  const below = Math.floor(at);
  return ((integrals[below] + (at - below) * (integrals[below + 1] - integrals[below])) * particles ** 2) / edge ** 3;
}
