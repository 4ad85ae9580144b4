import { InputError } from "@ostwald/numerics";
import { invalidValue, requireInteger, requirePositive } from "@ostwald/numerics/internal";
import { type Configuration, checkConfiguration, hasPairWithin, overlapError } from "../model/configuration";
import { checkParticles, latticeSites } from "../model/lattice";
import { checkPotential, type Potential } from "../model/potential";
import { effectiveDiameter } from "../model/scales";
import type { State } from "../model/state";
import { Chain } from "./chain";

export interface System {
  readonly potential: Potential;
  /** 4k³: 32, 108, 256, 500, 864 and so on. */
  readonly particles: number;
  /** Default 1. */
  readonly seed?: number;
}

export interface Start {
  /** The density of a start on the lattice. Default: that of the umbrella, or a guess from the state. */
  readonly startDensity?: number;
  /** A start of your own, in place of the lattice. */
  readonly start?: Configuration;
}

export const SYSTEM_KEYS = ["potential", "particles", "seed"] as const;
export const START_KEYS = ["startDensity", "start"] as const;

export function checkSystem({ potential, particles, seed = 1 }: System): Required<System> {
  return {
    potential: checkPotential(potential),
    particles: checkParticles(particles),
    seed: requireInteger(seed, ["seed"], 0, Number.MAX_SAFE_INTEGER),
  };
}

/** Low enough for a fluid to melt, and for a solid high enough to keep its order. */
function guessDensity(potential: Potential, state: State): number {
  const { betaPressure, field, umbrella, minDensity = 0, maxDensity = Infinity } = state;
  const cell = effectiveDiameter(potential, state.reducedTemperature ?? 1) ** 3;
  const densest = (field === "constrained" ? 1.05 : 0.7) / cell;
  const guess = umbrella ? Math.min(umbrella.density, densest) : Math.min(betaPressure, densest);
  return Math.min(Math.max(guess, minDensity), maxDensity);
}

export function onLattice(potential: Potential, particles: number, state: State, density: number): Chain {
  const edge = Math.cbrt(particles / density);
  return Chain.start(potential, state, { edge, positions: latticeSites(particles, edge) }, "startDensity");
}

/** A seeded chain for a checked system and state. */
export function startChain(
  system: Required<System>,
  state: State,
  { start, startDensity }: Start,
  stream: number = 0,
): Chain {
  const { potential, particles, seed } = system;
  if (start !== undefined && startDensity !== undefined) {
    throw new InputError("conflicting-keys", "a start of your own has its density already. Leave this out.", [
      "startDensity",
    ]);
  }
  if (start !== undefined && checkConfiguration(start, "start") !== particles) {
    throw invalidValue(
      ["start", "positions", "length"],
      `${3 * particles}, three for each particle`,
      start.positions.length,
    );
  }
  // A heap of spheres would overrun the kernel's lists before it could report them.
  if (start && potential.name === "hard-sphere" && hasPairWithin(start, 0.999)) throw overlapError(start, "start");
  const chain = start
    ? Chain.start(potential, state, start, "start")
    : onLattice(
        potential,
        particles,
        state,
        requirePositive(startDensity ?? guessDensity(potential, state), ["startDensity"]),
      );
  chain.reseed(seed, stream);
  return chain;
}
