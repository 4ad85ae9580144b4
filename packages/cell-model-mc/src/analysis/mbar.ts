// The multistate Bennett acceptance ratio, which is histogram reweighting in the limit of narrow bins.
import { ComputationError } from "@ostwald/numerics";
import { factorLu, show, solveLu } from "@ostwald/numerics/internal";
import { Ensemble, normalizeLogs } from "../model/ensemble";
import { describeState, type State } from "../model/state";
import type { Trace } from "../sampling/trace";
import { PooledSamples } from "./pooled-samples";
import { blockCount, blockStart } from "./time-series";
import type { Uncertain } from "./uncertain";
import { type Reweighted, weightedMean } from "./weighted";

const MOST_ITERATIONS = 100;
const LONGEST_STEP = 3;
/** Two Gaussians have this overlap when five standard deviations apart. */
const LEAST_OVERLAP = 0.01;
/** A trace whose share of a sample is below exp of this has none. */
const NEGLIGIBLE = -18;
/** The lists of neighbours hold until a free energy has moved by half of this. */
const MARGIN = 8;

export class Mbar {
  readonly samples: PooledSamples;
  readonly freeEnergies: Float64Array;
  /** Of the weakest link among the traces, as a share of a trace's samples. Two equal traces have 0.5. */
  readonly overlap: number;
  /** The logarithm of each sample's weight before a state's Boltzmann factor. */
  readonly logDensity: Float64Array;
  private readonly count: number;
  private readonly logSizes: Float64Array;
  /** For each trace, those that can have a share in its samples. */
  private neighbours: Int32Array[] = [];
  /** Scratch: the traces that have a share in one sample, and those shares. */
  private readonly holders: Int32Array;
  private readonly shares: Float64Array;
  /** For each block of each trace, the summed shares of every trace. */
  private readonly blockShares: Float64Array[];
  /** The sums of the products of two traces' shares, below the diagonal. */
  private readonly products: Float64Array;
  private readonly hessian: Float64Array;
  private readonly pivots: Int32Array;

  /** `tolerance` is the error that may be left in the free energies, in kT. */
  constructor(traces: readonly Trace[], tolerance: number = 1e-3) {
    const count = traces.length;
    this.count = count;
    this.samples = new PooledSamples(traces);
    this.freeEnergies = this.samples.firstGuess();
    this.logDensity = new Float64Array(this.samples.volume.length);
    this.logSizes = Float64Array.from(traces, ({ volume }) => Math.log(volume.length));
    this.holders = new Int32Array(count);
    this.shares = new Float64Array(count);
    this.blockShares = traces.map(({ volume }) => new Float64Array(blockCount(volume.length) * count));
    this.products = new Float64Array(count * count);
    this.hessian = new Float64Array(count * count);
    this.pivots = new Int32Array(count);
    const hasConverged = this.solve(tolerance);
    this.overlap = this.checkOverlap();
    if (hasConverged) return;
    const detail = `the free energies did not settle in ${MOST_ITERATIONS} iterations. Add states between those sampled, or run longer.`;
    throw new ComputationError("not-converged", detail);
  }

  /** Fills `holders` and `shares` for sample n of a trace, and gives their number. */
  private share(trace: number, n: number): number {
    const { holders, shares, freeEnergies, logSizes } = this;
    const { weightings } = this.samples;
    const near = this.neighbours[trace];
    const volume = this.samples.volume[n];
    const logVolume = this.samples.logVolume[n];
    const energy = this.samples.energy[n];
    const defects = this.samples.defects[n];
    let top = -Infinity;
    for (let i = 0; i < near.length; i++) {
      const k = near[i];
      shares[i] = logSizes[k] + freeEnergies[k] - weightings[k].reducedEnergy(volume, logVolume, energy, defects);
      if (shares[i] > top) top = shares[i];
    }
    let held = 0;
    let total = 0;
    for (let i = 0; i < near.length; i++) {
      if (!(shares[i] - top > NEGLIGIBLE)) continue;
      shares[held] = Math.exp(shares[i] - top);
      total += shares[held];
      holders[held++] = near[i];
    }
    for (let i = 0; i < held; i++) shares[i] /= total;
    this.logDensity[n] = -top - Math.log(total);
    return held;
  }

  /** One pass over the samples. Gives each trace's size less its summed shares, which is zero at the solution. */
  private accumulate(): Float64Array {
    const { count, holders, shares, products } = this;
    const { starts } = this.samples;
    const residuals = Float64Array.from(this.samples.traces, ({ volume }) => volume.length);
    products.fill(0);
    for (const [k, sums] of this.blockShares.entries()) {
      const size = starts[k + 1] - starts[k];
      sums.fill(0);
      for (let block = 0; block < blockCount(size); block++) {
        const end = starts[k] + blockStart(block + 1, size);
        for (let n = starts[k] + blockStart(block, size); n < end; n++) {
          const held = this.share(k, n);
          for (let i = 0; i < held; i++) {
            const row = holders[i] * count;
            sums[block * count + holders[i]] += shares[i];
            for (let j = 0; j < i; j++) products[row + holders[j]] += shares[i] * shares[j];
          }
        }
      }
      for (let at = 0; at < sums.length; at++) residuals[at % count] -= sums[at];
    }
    return residuals;
  }

  private product(j: number, k: number): number {
    return this.products[Math.max(j, k) * this.count + Math.min(j, k)];
  }

  /** The Hessian is the Laplacian of the products. The first free energy is held at zero. */
  private factorHessian(): void {
    const { count, hessian } = this;
    hessian.fill(0);
    hessian[0] = 1;
    for (let j = 1; j < count; j++) {
      hessian[j * count + j] = 1e-9;
      for (let k = 0; k < count; k++) {
        if (k === j) continue;
        hessian[j * count + j] += this.product(j, k);
        if (k > 0) hessian[j * count + k] = -this.product(j, k);
      }
    }
    factorLu(count, hessian, this.pivots);
  }

  private applyInverse(vector: Float64Array): void {
    vector[0] = 0;
    solveLu(this.count, this.hessian, this.pivots, vector);
  }

  /** Newton's method. */
  private solve(tolerance: number): boolean {
    let longest = LONGEST_STEP;
    let before = new Float64Array(this.count);
    let moved = Infinity;
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      if (moved > MARGIN / 2) {
        const logScales = this.freeEnergies.map((value, k) => value + this.logSizes[k]);
        this.neighbours = this.samples.neighbours(logScales, NEGLIGIBLE - MARGIN);
        moved = 0;
      }
      const step = this.accumulate();
      this.factorHessian();
      this.applyInverse(step);
      // It is the differences between traces that share samples that matter, not their distance from the first.
      let size = 0;
      for (let j = 1; j < this.count; j++) {
        for (let k = 0; k < j; k++) if (this.product(j, k) > 1e-3) size = Math.max(size, Math.abs(step[j] - step[k]));
      }
      const largest = Math.max(...step.map(Math.abs));
      if (largest < tolerance) return true;
      if (step.reduce((dot, value, k) => dot + value * before[k], 0) < 0) longest *= 0.7;
      const scale = Math.min(1, longest / size, (10 * longest) / largest);
      for (let k = 0; k < this.count; k++) this.freeEnergies[k] += scale * step[k];
      before = step.slice();
      moved += scale * largest;
    }
    return false;
  }

  /** Grows a group from the first trace, always by the one that shares most with it, and finds the weakest cut. */
  private checkOverlap(): number {
    const { traces } = this.samples;
    const links = new Map(traces.slice(1).map((_, k) => [k + 1, this.product(0, k + 1)]));
    let weakest = 0.5;
    let joined = traces[0].volume.length;
    while (links.size > 0) {
      const [next] = [...links].reduce((best, link) => (link[1] > best[1] ? link : best));
      const { state, volume } = traces[next];
      const overlap = [...links.values()].reduce((sum, link) => sum + link) / Math.min(joined, volume.length);
      if (overlap < LEAST_OVERLAP) {
        const name = "replicas" in state ? `trace ${next}` : `the run at ${describeState(state)}`;
        const detail = `${name} shares almost no samples with those before it (overlap ${show(Number(overlap.toPrecision(2)))}, and ${LEAST_OVERLAP} is needed), so their free energies cannot be compared. Add states between them.`;
        throw new ComputationError("poor-overlap", detail);
      }
      weakest = Math.min(weakest, overlap);
      joined = Math.min(joined, volume.length);
      links.delete(next);
      for (const [k, link] of links) links.set(k, link + this.product(next, k));
    }
    return weakest;
  }

  /** The logarithm of each sample's weight in a state, up to the constant that is the state's free energy. */
  logWeights(state: State): Float64Array {
    const { samples, logDensity } = this;
    const ensemble = new Ensemble(state, samples.particles);
    const logs = new Float64Array(logDensity.length);
    for (let n = 0; n < logs.length; n++) logs[n] = logDensity[n] - samples.reducedEnergy(ensemble, n);
    return logs;
  }

  at(state: State): Reweighted {
    const weights = this.logWeights(state);
    return { freeEnergy: -normalizeLogs(weights), weights };
  }

  /**
   * The influence on a sum over the samples, whose terms are proportional to the samples' weights: what each block adds
   * itself, and what it adds by moving the free energies.
   */
  private linearize(value: number, terms: Float64Array): Uncertain {
    const { count, holders, shares } = this;
    const { traces, starts } = this.samples;
    const pull = new Float64Array(count);
    const least = 1e-6 * terms.reduce((largest, term) => Math.max(largest, Math.abs(term)), 0);
    const blocks = traces.map(({ volume: { length } }, k) =>
      Float64Array.from({ length: blockCount(length) }, (_, block) => {
        let sum = 0;
        for (
          let n = starts[k] + blockStart(block, length), end = starts[k] + blockStart(block + 1, length);
          n < end;
          n++
        ) {
          if (Math.abs(terms[n]) <= least) continue;
          sum += terms[n];
          for (let i = this.share(k, n) - 1; i >= 0; i--) pull[holders[i]] += terms[n] * shares[i];
        }
        return sum;
      }),
    );
    this.applyInverse(pull);
    for (const [k, sums] of this.blockShares.entries()) {
      for (let block = 0; block < blocks[k].length; block++) {
        for (let j = 0; j < count; j++) blocks[k][block] += sums[block * count + j] * pull[j];
      }
    }
    return { value, influence: new Map(traces.map((trace, k) => [trace, blocks[k]])) };
  }

  /** Only differences of these have a meaning. */
  freeEnergy({ freeEnergy, weights }: Reweighted): Uncertain {
    return this.linearize(
      freeEnergy,
      weights.map((weight) => -weight),
    );
  }

  mean({ weights }: Reweighted, values: Float64Array): Uncertain {
    const mean = weightedMean(weights, values);
    return this.linearize(
      mean,
      weights.map((weight, n) => weight * (values[n] - mean)),
    );
  }
}
