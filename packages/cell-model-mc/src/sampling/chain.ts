import { ComputationError, OstwaldError, Random } from "@ostwald/numerics";
import { requireInteger, requirePositive, show } from "@ostwald/numerics/internal";
import { type Configuration, overlapError } from "../model/configuration";
import { Ensemble } from "../model/ensemble";
import { checkParticles } from "../model/lattice";
import { checkPotential, isThermal, type Potential } from "../model/potential";
import { checkState, type State } from "../model/state";
import { Kernel, PARTS, READING } from "./kernel";
import { damaged, type SavedState, seal, unseal } from "./saved-state";

export const MOST_SWEEPS = 1e12;
/** Sweeps between recomputations of the energy. */
const CHECK_INTERVAL = 128;
/** The running energy may be this far off, relative to the size of its terms. Round-off gives about 1e-6. */
const DRIFT_LIMIT = 1e-3;
/**
 * The acceptances to tune for, and the tries of the volume in a sweep, that give the mean volume its least error for the
 * time spent. Hard spheres want short steps, which part the closest pair sooner.
 */
const TUNING = {
  ideal: { displacement: 0.35, volume: 0.4, volumeMoves: 16 },
  "hard-sphere": { displacement: 0.55, volume: 0.33, volumeMoves: 24 },
  "lennard-jones": { displacement: 0.33, volume: 0.4, volumeMoves: 16 },
  table: { displacement: 0.4, volume: 0.35, volumeMoves: 1 },
};

/** A Markov chain. Its arguments are trusted, but for those of `restore`. */
export class Chain {
  readonly kernel: Kernel;
  sweeps = 0;
  volumeMoves: number;
  /** The largest relative error found in the running energy. */
  energyDrift = 0;
  /** The attempts since `resetCounts`, and what the kernel had accepted by then. */
  private counts = { displacements: 0, volumeMoves: 0, displaced: 0, resized: 0 };
  private steps: [number, number] = [0, 0];

  private constructor(
    readonly potential: Potential,
    readonly particles: number,
    public state: State,
  ) {
    this.kernel = Kernel.take(potential, particles);
    this.volumeMoves = TUNING[potential.name].volumeMoves;
    this.setState(state);
    this.resetCounts();
  }

  /** `key` is the option that an overlap is blamed on. */
  static start(potential: Potential, state: State, configuration: Configuration, key: string): Chain {
    const { edge, positions } = configuration;
    const particles = positions.length / 3;
    const chain = new Chain(potential, particles, state);
    for (let at = 0; at < positions.length; at++) {
      chain.kernel.coordinates[(at % 3) * particles + Math.floor(at / 3)] = Math.round((positions[at] / edge) * PARTS);
    }
    chain.setSteps(0.1 / Math.cbrt(particles), 0.5 / particles);
    if (!chain.kernel.start(edge)) throw overlapError(configuration, key);
    return chain;
  }

  static restore(input: SavedState | string): Chain {
    const saved = unseal(input);
    try {
      const potential = checkPotential(saved.potential);
      const chain = new Chain(
        potential,
        checkParticles(saved.particles),
        checkState(saved.state, isThermal(potential)),
      );
      const { kernel } = chain;
      const requireLength = (key: "coordinates" | "sums", length: number): number =>
        requireInteger(saved[key]?.length, [key, "length"], length, length);
      chain.sweeps = requireInteger(saved.sweeps, ["sweeps"], 0, Number.MAX_SAFE_INTEGER);
      chain.volumeMoves = requireInteger(saved.volumeMoves, ["volumeMoves"], 0, saved.particles);
      chain.setSteps(requirePositive(saved.steps?.[0], ["steps", 0]), requirePositive(saved.steps[1], ["steps", 1]));
      requireLength("coordinates", kernel.coordinates.length);
      kernel.coordinates.set(saved.coordinates);
      if (!kernel.start(requirePositive(saved.edge, ["edge"])))
        throw overlapError(chain.configuration(), "coordinates");
      requireLength("sums", kernel.sums.length);
      kernel.sums = saved.sums;
      const word = (i: number): number => requireInteger(saved.random?.[i], ["random", i], 0, PARTS - 1);
      kernel.exports.setRandom(word(0), word(1));
      return chain;
    } catch (error) {
      throw error instanceof OstwaldError ? damaged(error.message.replace(/\. .*/, "")) : error;
    }
  }

  save(): SavedState {
    const { potential, particles, state, sweeps, edge, volumeMoves, kernel } = this;
    const random = [kernel.exports.read(READING.randomLow), kernel.exports.read(READING.randomHigh)] as const;
    const coordinates = Array.from(kernel.coordinates, (coordinate) => coordinate >>> 0);
    const steps = [...this.steps] as const;
    return seal({
      potential,
      particles,
      state,
      sweeps,
      edge,
      coordinates,
      steps,
      volumeMoves,
      random,
      sums: kernel.sums,
    });
  }

  /** Saves the chain and gives up its kernel. The chain must not be used again. */
  close(): SavedState {
    const saved = this.save();
    this.kernel.giveBack();
    return saved;
  }

  reseed(seed: number, stream: number): void {
    const random = new Random(seed, stream);
    this.kernel.exports.setRandom(random.uint32(), random.uint32());
  }

  setState(state: State, ensemble: Ensemble = new Ensemble(state, this.particles)): void {
    this.state = state;
    this.kernel.setEnsemble(ensemble);
  }

  get edge(): number {
    return this.kernel.exports.read(READING.edge);
  }

  get volume(): number {
    const { edge } = this;
    return edge * edge * edge;
  }

  get energy(): number {
    return this.kernel.exports.read(READING.energy);
  }

  get singles(): number {
    return this.kernel.exports.read(READING.singles);
  }

  /** The shares of the moves that were accepted since the steps were last tuned. */
  get acceptance(): { displacement: number; volume: number } {
    const { counts } = this;
    const { read } = this.kernel.exports;
    return {
      displacement: Math.min(1, (read(READING.displaced) - counts.displaced) / Math.max(counts.displacements, 1)),
      volume: (read(READING.resized) - counts.resized) / Math.max(counts.volumeMoves, 1),
    };
  }

  configuration(positions: Float64Array = new Float64Array(3 * this.particles)): {
    edge: number;
    positions: Float64Array;
  } {
    const { edge, particles } = this;
    const { coordinates } = this.kernel;
    for (let axis = 0; axis < 3; axis++) {
      for (let i = 0; i < particles; i++)
        positions[3 * i + axis] = ((coordinates[axis * particles + i] >>> 0) * edge) / PARTS;
    }
    return { edge, positions };
  }

  advance(sweeps: number, volumeMoves: number = this.volumeMoves): void {
    for (let left = sweeps; left > 0; ) {
      const some = Math.min(left, CHECK_INTERVAL - (this.sweeps % CHECK_INTERVAL));
      this.kernel.exports.sweep(some, volumeMoves);
      this.sweeps += some;
      left -= some;
      if (this.sweeps % CHECK_INTERVAL === 0) this.checkEnergy();
    }
    this.counts.displacements += sweeps * this.particles;
    this.counts.volumeMoves += sweeps * volumeMoves;
  }

  /** Advances while tuning the steps. `between` is called after each sweep. */
  tune(sweeps: number, volumeMoves: number = this.volumeMoves, between?: () => void): void {
    const aim = TUNING[this.potential.name];
    this.resetCounts();
    for (let done = 0; done < sweeps; done++) {
      this.advance(1, volumeMoves);
      between?.();
      const { displacements, volumeMoves: tries } = this.counts;
      if (done < sweeps - 1 && (displacements < 1000 || (tries > 0 && tries < 16))) continue;
      // Bold at first, then gentle, so that the steps that are frozen carry little noise.
      const gain = Math.min(1, displacements / 1000) * (done < sweeps / 2 ? 1 : 0.25);
      const { displacement, volume } = this.acceptance;
      this.setSteps(
        this.steps[0] * Math.exp(gain * (displacement - aim.displacement)),
        this.steps[1] * Math.exp(gain * Math.min(1, tries / 16) * (volume - aim.volume)),
      );
      this.resetCounts();
    }
  }

  private resetCounts(): void {
    const { read } = this.kernel.exports;
    this.counts = {
      displacements: 0,
      volumeMoves: 0,
      displaced: read(READING.displaced),
      resized: read(READING.resized),
    };
  }

  private setSteps(displacement: number, logVolume: number): void {
    const bounded = (step: number): number => Math.min(Math.max(step, 1e-9), 0.5);
    this.steps = [bounded(displacement), bounded(logVolume)];
    this.kernel.exports.setSteps(this.steps[0] * PARTS, this.steps[1]);
  }

  private checkEnergy(): void {
    const { exports } = this.kernel;
    const running = this.energy;
    const isFree = exports.recompute() !== 0;
    const size =
      Math.abs(running) + 8 * exports.read(READING.attraction) + this.particles * (this.state.reducedTemperature ?? 1);
    const drift = Math.abs(this.energy - running) / size;
    this.energyDrift = Math.max(this.energyDrift, drift);
    if (isFree && drift <= DRIFT_LIMIT) return;
    const found = `the running energy is ${show(running)}, but recomputing gives ${show(isFree ? this.energy : Infinity)}`;
    throw new ComputationError(
      "energy-drift",
      `${found}. Try a less extreme state, or a start with fewer close pairs.`,
    );
  }
}
