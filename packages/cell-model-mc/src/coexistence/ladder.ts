import { meanOf } from "@ostwald/numerics/internal";
import { Mbar } from "../analysis/mbar";
import type { Phase } from "../analysis/phase-balance";
import { average, settlingIndex, varianceOf } from "../analysis/time-series";
import { Ensemble } from "../model/ensemble";
import type { State } from "../model/state";
import type { SavedState } from "../sampling/saved-state";
import { joinTraces, sliceTrace, type Trace, thinTrace } from "../sampling/trace";

/** The share of every run that is left out, besides its equilibration, since a slow mode may still be settling. */
const WARM_SHARE = 0.05;
/** Samples are thinned beyond the first number if that loses little, and beyond the second in any case. */
const ENOUGH_SAMPLES = 1024;
const MOST_SAMPLES = 32768;

/** One state of a ladder, and its chain. */
export class Rung {
  /** Where the chain stands. Undefined before it starts, and after it has had to be given up. */
  saved?: SavedState;
  stride = 1;
  /** Sweeps that are still to be recorded. */
  owed = 0;
  /** How often the chain crystallized and was started again. */
  restarts = 0;
  /** How often it was doubled in length because its samples stayed apart from its parent's. */
  doublings = 0;
  private all?: Trace;
  private settled?: Trace;

  constructor(
    readonly state: State,
    /** A configuration to start from. */
    readonly origin: SavedState,
    /** The neighbour that it must overlap, and how many times the gap to it has been split. */
    public parent?: Rung,
    public splits: number = 0,
  ) {}

  get sweeps(): number {
    return (this.all?.volume.length ?? 0) * this.stride;
  }

  /** The samples after any transient. */
  get trace(): Trace {
    const all = this.all as Trace;
    this.settled ??= sliceTrace(
      all,
      Math.max(Math.floor(WARM_SHARE * all.volume.length), settlingIndex(all.volume), settlingIndex(all.energy)),
    );
    return this.settled;
  }

  get density(): number {
    return this.trace.particles / meanOf(this.trace.volume);
  }

  /** The pressure that would hold this density without the umbrella. */
  get pressure(): number {
    const { betaPressure, umbrella } = this.state;
    const { volume, particles } = this.trace;
    if (!umbrella) return betaPressure;
    return betaPressure + umbrella.spring * meanOf(volume.map((v) => Math.log((v * umbrella.density) / particles) / v));
  }

  /** Of the slowest of the quantities sampled. */
  get effectiveSamples(): number {
    const { volume, energy, singlyOccupied } = this.trace;
    const columns = this.state.field ? [volume, energy, singlyOccupied] : [volume, energy];
    return Math.min(...columns.map((column) => average(column).effectiveSamples));
  }

  append(part: Trace): void {
    this.owed -= part.volume.length * this.stride;
    this.all = this.all ? joinTraces([this.all, part]) : part;
    this.settled = undefined;
    while (this.all.volume.length > ENOUGH_SAMPLES) {
      if (this.all.volume.length <= MOST_SAMPLES && this.effectiveSamples > this.all.volume.length / 16) break;
      this.all = thinTrace(this.all);
      this.settled = undefined;
      this.stride *= 2;
    }
  }

  /** The mean and spread of the change of reduced energy to another state, walls aside, and the share within its walls. */
  compare(state: State): { mean: number; spread: number; inside: number } {
    const { volume, energy, singlyOccupied, particles } = this.trace;
    const open = (walled: State): Ensemble =>
      new Ensemble({ ...walled, minDensity: undefined, maxDensity: undefined }, particles);
    const [own, other, walled] = [open(this.state), open(state), new Ensemble(state, particles)];
    let inside = 0;
    const changes = volume.map((v, n) => {
      const logVolume = Math.log(v);
      const defects = particles - singlyOccupied[n];
      if (logVolume >= walled.least && logVolume <= walled.most) inside++;
      return (
        other.reducedEnergy(v, logVolume, energy[n], defects) - own.reducedEnergy(v, logVolume, energy[n], defects)
      );
    });
    return { mean: meanOf(changes), spread: Math.sqrt(varianceOf(changes)), inside: inside / volume.length };
  }

  /**
   * How many standard deviations lie between this rung and its parent: `expected` from their states, and `seen` in their
   * samples. The two agree for Gaussians. The second is larger when each chain is stuck in a region of its own.
   */
  get gap(): { expected: number; seen: number } {
    if (!this.parent) return { expected: 0, seen: 0 };
    const [there, back] = [this.compare(this.parent.state), this.parent.compare(this.state)];
    const distance = Math.abs(there.mean + back.mean);
    return { expected: Math.sqrt(distance), seen: distance / ((there.spread + back.spread) / 2 || 1) };
  }
}

/** States that overlap, and so share one scale of free energy. */
export class Ladder {
  readonly rungs: Rung[] = [];
  private solved?: Mbar;

  get sampled(): Rung[] {
    return this.rungs.filter(({ sweeps }) => sweeps > 0);
  }

  /** The rung whose samples weigh most in a state. */
  nearest(state: State): Rung {
    const { weights } = this.mbar.at(state);
    const { starts } = this.mbar.samples;
    const means = this.sampled.map((_, k) => meanOf(weights.subarray(starts[k], starts[k + 1])));
    return this.sampled[means.indexOf(Math.max(...means))];
  }

  get mbar(): Mbar {
    const traces = this.sampled.map(({ trace }) => trace);
    const known = this.solved?.samples.traces;
    if (!this.solved || traces.some((trace, k) => trace !== known?.[k])) this.solved = new Mbar(traces);
    return this.solved;
  }

  add(state: State, origin: SavedState, parent?: Rung, splits?: number): Rung {
    const rung = new Rung(state, origin, parent, splits);
    this.rungs.push(rung);
    return rung;
  }

  /** Puts `count` rungs evenly between a rung and its parent. */
  split(rung: Rung, count: number): void {
    const parent = rung.parent as Rung;
    // The looser neighbour is the safer start: a chain orders more readily than it should only when it starts dense.
    const origin = (parent.density < rung.density ? parent : rung).saved as SavedState;
    rung.splits++;
    for (let i = 1; i <= count; i++) {
      rung.parent = this.add(between(parent.state, rung.state, i / (count + 1)), origin, rung.parent, rung.splits);
    }
  }
}

/** A phase whose samples grow. */
export class LadderPhase implements Phase {
  constructor(
    readonly ladder: Ladder,
    readonly restriction: Partial<State>,
  ) {}

  get mbar(): Mbar {
    return this.ladder.mbar;
  }
}

/** The state whose reduced energy is this mixture of two others'. It has the walls of the second. */
function between(a: State, b: State, share: number): State {
  const mix = (of: (state: State) => number): number => (1 - share) * of(a) + share * of(b);
  const spring = mix(({ umbrella }) => umbrella?.spring ?? 0);
  const pull = mix(({ umbrella }) => (umbrella ? umbrella.spring * Math.log(umbrella.density) : 0));
  return {
    ...b,
    reducedTemperature: b.reducedTemperature && 1 / mix(({ reducedTemperature = 1 }) => 1 / reducedTemperature),
    betaPressure: mix(({ betaPressure }) => betaPressure),
    field: a.field === b.field ? b.field : mix(({ field }) => Number(field)),
    umbrella: spring > 0 ? { spring, density: Math.exp(pull / spring) } : undefined,
  };
}
