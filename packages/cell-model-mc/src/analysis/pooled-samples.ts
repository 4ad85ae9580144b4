import { type Weighting, weightingOf } from "../model/ensemble";
import { joinTraces, type Trace } from "../sampling/trace";

/** Samples of a trace that `firstGuess` looks at. */
const GLANCE = 48;

/** The samples of several traces end to end. */
export class PooledSamples {
  readonly particles: number;
  readonly volume: Float64Array;
  readonly logVolume: Float64Array;
  readonly energy: Float64Array;
  /** N - K. */
  readonly defects: Float64Array;
  /** Where each trace starts, and where the last ends. */
  readonly starts: number[] = [0];
  readonly weightings: readonly Weighting[];

  constructor(readonly traces: readonly Trace[]) {
    const { particles, volume, energy, singlyOccupied } = joinTraces(traces);
    this.particles = particles;
    this.volume = volume;
    this.energy = energy;
    this.logVolume = volume.map(Math.log);
    this.defects = singlyOccupied.map((singles) => particles - singles);
    this.weightings = traces.map(({ state }) => weightingOf(state, particles));
    for (const [k, trace] of traces.entries()) this.starts.push(this.starts[k] + trace.volume.length);
  }

  reducedEnergy(weighting: Weighting, n: number): number {
    return weighting.reducedEnergy(this.volume[n], this.logVolume[n], this.energy[n], this.defects[n]);
  }

  /** The mean change of reduced energy from trace `from` to `to`, over the share of samples that `to` allows. */
  private glance(from: number, to: number): { mean: number; share: number } {
    const { starts, weightings } = this;
    let sum = 0;
    let allowed = 0;
    for (let i = 0.5; i < GLANCE; i++) {
      const n = starts[from] + Math.floor((i * (starts[from + 1] - starts[from])) / GLANCE);
      const change = this.reducedEnergy(weightings[to], n) - this.reducedEnergy(weightings[from], n);
      if (change === Infinity) continue;
      sum += change;
      allowed++;
    }
    return { mean: allowed > 0 ? sum / allowed : 0, share: Math.max(allowed, 1e-9) / GLANCE };
  }

  /** For each trace, those that may have a share above exp(`least`) in its samples, judged by a few and by its extremes. */
  neighbours(logScales: Float64Array, least: number): Int32Array[] {
    const { starts, weightings } = this;
    return this.traces.map((_, k) => {
      const probes = Array.from(
        { length: 16 },
        (_, i) => starts[k] + Math.floor((i * (starts[k + 1] - starts[k])) / 16),
      );
      for (const column of [this.volume, this.energy, this.defects]) {
        let [low, high] = [starts[k], starts[k]];
        for (let n = starts[k]; n < starts[k + 1]; n++) {
          if (column[n] < column[low]) low = n;
          if (column[n] > column[high]) high = n;
        }
        probes.push(low, high);
      }
      const own = probes.map((n) => logScales[k] - this.reducedEnergy(weightings[k], n));
      const isNear = (j: number): boolean =>
        probes.some((n, i) => logScales[j] - this.reducedEnergy(weightings[j], n) - own[i] > least);
      return Int32Array.from(weightings.keys()).filter(isNear);
    });
  }

  /** Rough free energies, by the trapezoid rule along the tree that joins each trace to its nearest. */
  firstGuess(): Float64Array {
    const count = this.traces.length;
    const guess = new Float64Array(count);
    const distances = new Float64Array(count).fill(Infinity);
    const waiting = new Set(Array.from({ length: count - 1 }, (_, k) => k + 1));
    for (let last = 0; waiting.size > 0; waiting.delete(last)) {
      let next = -1;
      for (const k of waiting) {
        const [there, back] = [this.glance(last, k), this.glance(k, last)];
        const distance = Math.abs(there.mean + back.mean) - 4 * Math.log(there.share * back.share);
        if (distance < distances[k]) {
          distances[k] = distance;
          guess[k] = guess[last] + (there.mean - back.mean) / 2 - Math.log(there.share / back.share);
        }
        if (next < 0 || distances[k] < distances[next]) next = k;
      }
      last = next;
    }
    return guess;
  }
}
