import { WasmWorkspace } from "@ostwald/numerics/internal";
import { wasm } from "../generated/sampler";
import type { Ensemble } from "../model/ensemble";
import { sideOf } from "../model/lattice";
import { isSamePotential, type Potential, type TabulatedPotential, tailIntegrals } from "../model/potential";
import { MOST_WEIGHTS } from "../model/state";

/** assembly/sampler.ts says what these do. */
interface Exports {
  setKind(kind: number, shortStep: number): void;
  setBox(particles: number, positions: number): void;
  setOccupancy(side: number, memory: number): void;
  setHardSpheres(memory: number): void;
  setLennardJones(n: number, memory: number): void;
  setTable(core: number, spacing: number, intervals: number, lines: number, integrals: number): void;
  setState(
    beta: number,
    p: number,
    b: number,
    spring: number,
    centre: number,
    least: number,
    most: number,
    drift: number,
  ): void;
  setWeights(values: number, count: number, from: number, spacing: number): void;
  setSteps(displacement: number, logVolume: number): void;
  setEdge(edge: number): void;
  setRandom(low: number, high: number): void;
  setSums(reference: number, repulsion: number, attraction: number): void;
  setPairEnergy(energy: number): void;
  read(which: number): number;
  uniform(): number;
  recompute(): number;
  sweep(sweeps: number, volumeMoves: number): void;
}

export const READING = {
  edge: 0,
  energy: 1,
  singles: 2,
  displaced: 3,
  resized: 4,
  randomLow: 5,
  randomHigh: 6,
  reference: 7,
  repulsion: 8,
  attraction: 9,
  pairEnergy: 10,
} as const;

/** A position is a whole number of these parts of the edge. */
export const PARTS = 2 ** 32;

const KINDS: readonly Potential["name"][] = ["ideal", "hard-sphere", "lennard-jones", "table"];
const HARD_SPHERE_WORDS = 88;

/** In σ. Only particles that can cluster need one. */
function shortStepOf(potential: Potential): number {
  if (potential.name === "lennard-jones") return 1.5 / (potential.n ?? 6);
  return potential.name === "table" ? 0.15 * Math.min(potential.cutoff, 1) : Infinity;
}

function singlePrecision(words: Int32Array): Float32Array {
  return new Float32Array(words.buffer, words.byteOffset, words.length);
}

/**
 * The kernel that was given back last. Each WebAssembly memory reserves gigabytes of addresses until it is collected, so
 * the tasks of a thread take turns with one.
 */
let spare: Kernel | undefined;

/** The WebAssembly sampler with its memory laid out for one system. */
export class Kernel {
  readonly exports: Exports;
  /** Every x, then every y, then every z. */
  readonly coordinates: Int32Array;
  /** Lennard-Jones: each particle's part of the repulsive sum, and then of the attractive one. */
  readonly shares: Float32Array = new Float32Array(0);
  private readonly occupancy: Int32Array;
  private readonly weights: Float64Array;

  private constructor(
    private readonly potential: Potential,
    private readonly particles: number,
  ) {
    const points = potential.name === "table" ? potential.energies.length : 0;
    const words = particles * (9 + (potential.name === "hard-sphere" ? HARD_SPHERE_WORDS : 0));
    const memory = new WasmWorkspace<Exports>(wasm, 4 * words + 8 * MOST_WEIGHTS + 16 * points + 256);
    this.exports = memory.exports;
    this.coordinates = memory.int32(3 * particles);
    this.occupancy = memory.int32(3 * particles);
    this.weights = memory.float64(MOST_WEIGHTS);
    this.exports.setKind(KINDS.indexOf(potential.name), shortStepOf(potential));
    this.exports.setBox(particles, this.coordinates.byteOffset);
    if (potential.name === "hard-sphere")
      this.exports.setHardSpheres(memory.int32(HARD_SPHERE_WORDS * particles).byteOffset);
    if (potential.name === "table") this.loadTable(potential, memory);
    if (potential.name === "lennard-jones") {
      this.shares = singlePrecision(memory.int32(3 * particles)).subarray(0, 2 * particles);
      this.exports.setLennardJones(potential.n ?? 6, this.shares.byteOffset);
    }
  }

  /** One that was used before is as good as new, since `start` makes every list and sum afresh. */
  static take(potential: Potential, particles: number): Kernel {
    const kernel = spare;
    spare = undefined;
    if (kernel?.particles !== particles || !isSamePotential(kernel.potential, potential))
      return new Kernel(potential, particles);
    kernel.exports.setRandom(0, 0);
    return kernel;
  }

  giveBack(): void {
    spare = this;
  }

  private loadTable(table: TabulatedPotential, memory: WasmWorkspace<Exports>): void {
    const { core, cutoff, energies } = table;
    const intervals = energies.length - 1;
    const lines = singlePrecision(memory.int32(2 * (intervals + 2)));
    lines[0] = Infinity;
    for (let i = 0; i < intervals; i++) lines.set([energies[i], energies[i + 1] - energies[i]], 2 * i + 2);
    const integrals = memory.float64(energies.length);
    integrals.set(tailIntegrals(table));
    this.exports.setTable(core, (cutoff - core) / intervals, intervals, lines.byteOffset, integrals.byteOffset);
  }

  /** Call once the coordinates are written. Returns false if particles overlap. */
  start(edge: number): boolean {
    // The lists of hard spheres have no room for more than close packing.
    if (this.potential.name === "hard-sphere" && this.particles > 1.001 * Math.SQRT2 * edge ** 3) return false;
    this.exports.setEdge(edge);
    this.exports.setOccupancy(sideOf(this.particles), this.occupancy.byteOffset);
    return this.exports.recompute() !== 0;
  }

  setEnsemble(ensemble: Ensemble): void {
    const { beta, pressure, field, spring, centre, least, most, drift, weights } = ensemble;
    this.exports.setState(beta, pressure, field, spring, centre, least, most, drift);
    if (weights.length > 0) this.weights.set(weights);
    this.exports.setWeights(this.weights.byteOffset, weights.length, ensemble.weightsFrom, ensemble.weightSpacing);
  }

  /** The running sums. A run goes on bit for bit only if their round-off is kept. */
  get sums(): number[] {
    const { read } = this.exports;
    if (this.potential.name === "table") return [read(READING.pairEnergy)];
    if (this.potential.name !== "lennard-jones") return [];
    return [read(READING.reference), read(READING.repulsion), read(READING.attraction), ...this.shares];
  }

  set sums(sums: readonly number[]) {
    if (this.potential.name === "table") this.exports.setPairEnergy(sums[0]);
    if (this.potential.name !== "lennard-jones") return;
    this.exports.setSums(sums[0], sums[1], sums[2]);
    this.shares.set(sums.slice(3));
  }
}
