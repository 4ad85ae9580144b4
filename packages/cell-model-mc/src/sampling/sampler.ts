import { invalidValue, requireInteger, requireKnownKeys } from "@ostwald/numerics/internal";
import { isThermal } from "../model/potential";
import { checkState, STATE_KEYS, type State } from "../model/state";
import { Chain, MOST_SWEEPS } from "./chain";
import type { SavedState } from "./saved-state";
import { checkSystem, START_KEYS, type Start, SYSTEM_KEYS, type System, startChain } from "./start";

export interface SamplerSettings extends System, State, Start {
  /** Tries of the volume in a sweep; 0 holds it. Default: 24 for hard spheres, 1 for a table, and otherwise 16. */
  readonly volumeMoves?: number;
}

/** A simulation that is advanced by hand, and can be looked at, changed and saved between steps. */
export class Sampler {
  private constructor(private readonly chain: Chain) {}

  static create(settings: SamplerSettings): Sampler {
    const others = [...SYSTEM_KEYS, ...START_KEYS, "volumeMoves"];
    requireKnownKeys(settings, [], [...STATE_KEYS, ...others]);
    const system = checkSystem(settings);
    const chain = startChain(system, checkState(settings, isThermal(system.potential), [], others), settings);
    chain.volumeMoves = requireInteger(settings.volumeMoves ?? chain.volumeMoves, ["volumeMoves"], 0, system.particles);
    return new Sampler(chain);
  }

  /** Goes on, bit for bit, from what `save` gave or from its JSON text. */
  static restore(saved: SavedState | string): Sampler {
    return new Sampler(Chain.restore(saved));
  }

  save(): SavedState {
    return structuredClone(this.chain.save());
  }

  /** Runs with the step sizes frozen. A sweep tries to displace each particle once. */
  advance(sweeps: number = 1): void {
    this.chain.advance(requireInteger(sweeps, ["sweeps"], 0, MOST_SWEEPS));
  }

  /** Runs while tuning the step sizes, which breaks detailed balance: take no averages meanwhile. */
  equilibrate(sweeps: number): void {
    this.chain.tune(requireInteger(sweeps, ["sweeps"], 0, MOST_SWEEPS));
  }

  /**
   * Changes some keys of the state; `undefined` removes one. If the field becomes `constrained` while cells are empty,
   * moves that empty more are refused from then on.
   */
  setState(changes: Partial<State>): void {
    requireKnownKeys(changes, [], STATE_KEYS);
    this.chain.setState(checkState({ ...this.chain.state, ...changes }, isThermal(this.chain.potential)));
  }

  /** The edge of the box and the positions in it. Pass an array of 3 N numbers to have it filled in place of a new one. */
  configuration(positions?: Float64Array): { edge: number; positions: Float64Array } {
    if (positions !== undefined && positions?.length !== 3 * this.particles) {
      throw invalidValue(["positions", "length"], `${3 * this.particles}`, positions?.length);
    }
    return this.chain.configuration(positions);
  }

  get state(): State {
    return structuredClone(this.chain.state);
  }

  get particles(): number {
    return this.chain.particles;
  }

  /** Made so far, equilibration included. */
  get sweeps(): number {
    return this.chain.sweeps;
  }

  get density(): number {
    return this.particles / this.chain.volume;
  }

  /** U/N, with the tail correction. */
  get energy(): number {
    return this.chain.energy / this.particles;
  }

  /** K/N, the share of the cells that hold exactly one particle. */
  get occupied(): number {
    return this.chain.singles / this.particles;
  }

  /** The shares of the moves that were accepted since equilibration or restoring. */
  get acceptance(): { displacement: number; volume: number } {
    return this.chain.acceptance;
  }
}
