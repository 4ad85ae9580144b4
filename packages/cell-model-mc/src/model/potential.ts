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
/** The error that a table may have, as a share of the energy or of the well's depth. */
const TABLE_TOLERANCE = 0.005;
const KEYS = { ideal: [], "hard-sphere": [], "lennard-jones": ["n"], table: ["core", "cutoff", "energies"] } as const;

/** The outermost distance at which the energy passes `WALL_ENERGY`, or 0. It is bisected, since a wall may be a step. */
function findWall(energy: (distance: number) => number, cutoff: number): number {
  const spacing = cutoff / INTERVALS;
  let point = INTERVALS - 0.5;
  while (point > 0 && !(energy(point * spacing) > WALL_ENERGY)) point--;
  if (point < 0) return 0;
  let [inside, outside] = [point * spacing, Math.min((point + 1) * spacing, cutoff)];
  for (let halvings = 0; halvings < 60; halvings++) {
    const middle = (inside + outside) / 2;
    if (energy(middle) > WALL_ENERGY) inside = middle;
    else outside = middle;
  }
  return outside;
}

/** Refuses a table whose lines miss the function where pairs can be found. A step spoils one interval only, and passes. */
function checkResolution(energy: (distance: number) => number, { core, cutoff, energies }: TabulatedPotential): void {
  const spacing = (cutoff - core) / INTERVALS;
  const depth = energies.reduce((deepest, value) => Math.max(deepest, -value), 1);
  for (let i = 0, wasOff = true; i < INTERVALS; i++) {
    const distance = core + (i + 0.5) * spacing;
    const exact = energy(distance);
    const line = (energies[i] + energies[i + 1]) / 2;
    const isVisited = distance > 0.05 && exact < 20 * depth;
    const isOff = isVisited && Math.abs(line - exact) > TABLE_TOLERANCE * Math.max(depth, Math.abs(exact));
    if (isOff && wasOff) {
      const detail = `${show(cutoff)} spreads the ${INTERVALS + 1} points of the table too thinly: at the distance ${show(distance)} it gives ${show(line)} for ${show(exact)}. Try a shorter cutoff.`;
      throw new InputError("invalid-value", detail, ["cutoff"]);
    }
    wasOff = isOff;
  }
}

/** Tabulates a pair energy, which makes it plain data that can be saved and sent to workers. */
export function pairPotential(energy: (distance: number) => number, options: PairPotentialOptions): TabulatedPotential {
  if (typeof energy !== "function") throw invalidValue(["energy"], "a function of the distance", energy);
  requireKnownKeys(options, [], ["cutoff", "core"]);
  const cutoff = requirePositive(options.cutoff, ["cutoff"]);
  const core = requireNonNegative(options.core ?? findWall(energy, cutoff), ["core"]);
  if (core >= cutoff) throw invalidValue(["cutoff"], `more than the core, ${show(core)}`, cutoff);
  const energies = Array.from({ length: INTERVALS + 1 }, (_, point) => {
    // The ends are taken from inside, since a step may stand exactly on them.
    const distance = core + ((cutoff - core) * Math.min(Math.max(point, 1e-6), INTERVALS - 1e-6)) / INTERVALS;
    const value = energy(distance);
    if (Math.abs(value) < 1e30) return value;
    const detail = `gave ${show(value)} at the distance ${show(distance)}. Give a core that covers it.`;
    throw new InputError("invalid-value", detail, ["energy"]);
  });
  const table = { name: "table", core, cutoff, energies } as const;
  checkResolution(energy, table);
  return table;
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

/** Of checked potentials. */
export function isSamePotential(a: Potential, b: Potential): boolean {
  if (a.name !== "table" || b.name !== "table") return JSON.stringify(a) === JSON.stringify(b);
  const isSameGrid = a.core === b.core && a.cutoff === b.cutoff && a.energies.length === b.energies.length;
  return isSameGrid && a.energies.every((energy, i) => energy === b.energies[i]);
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
