import type { ExpandedState, State } from "./state";

/** Anything that gives a sample the weight exp(-reducedEnergy). `defects` is N - K. */
export interface Weighting {
  reducedEnergy(volume: number, logVolume: number, energy: number, defects: number): number;
}

/**
 * A state in the terms that sampling and reweighting use. The field enters as b (N - K), so that the constrained model
 * is its limit.
 */
export class Ensemble implements Weighting {
  readonly beta: number;
  readonly pressure: number;
  readonly field: number;
  readonly spring: number;
  // These five are values of ln V.
  readonly centre: number;
  readonly least: number;
  readonly most: number;
  readonly drift: number;
  readonly weightsFrom: number;
  readonly weightSpacing: number;
  /** By rising volume. */
  readonly weights: Float64Array;

  constructor(state: State, particles: number) {
    const logVolume = (density: number): number => Math.log(particles / density);
    const { minDensity = 1, maxDensity = 1, logWeights = [] } = state.multicanonical ?? {};
    this.beta = 1 / (state.reducedTemperature ?? 1);
    this.pressure = state.betaPressure;
    this.field = state.field === "constrained" ? Infinity : (state.field ?? 0);
    this.spring = state.umbrella?.spring ?? 0;
    this.centre = logVolume(state.umbrella?.density ?? 1);
    this.least = logVolume(state.maxDensity ?? Infinity);
    this.most = logVolume(state.minDensity ?? 0);
    this.drift = logVolume(state.constrainedAbove ?? Infinity);
    this.weightsFrom = logVolume(maxDensity);
    this.weightSpacing = Math.log(maxDensity / minDensity) / (logWeights.length - 1);
    this.weights = Float64Array.from(logWeights).reverse();
  }

  reducedEnergy(volume: number, logVolume: number, energy: number, defects: number): number {
    if (logVolume < this.least || logVolume > this.most) return Infinity;
    const offset = logVolume - this.centre;
    let sum = this.beta * energy + this.pressure * volume + 0.5 * this.spring * offset * offset;
    if (defects > 0) sum += logVolume < this.drift ? Infinity : this.field * defects;
    const { weights } = this;
    if (weights.length === 0) return sum;
    const at = Math.min(Math.max((logVolume - this.weightsFrom) / this.weightSpacing, 0), weights.length - 1);
    const below = Math.min(Math.floor(at), weights.length - 2);
    return sum - weights[below] - (at - below) * (weights[below + 1] - weights[below]);
  }
}

/** Replicas with their weights: the expanded ensemble of Nayhouse (2015), eq. 2.5. */
export class Mixture implements Weighting {
  readonly ensembles: readonly Ensemble[];
  readonly logWeights: Float64Array;
  /** The chance of each replica, given the last sample: eq. 2.6. */
  readonly shares: Float64Array;

  constructor({ replicas, logWeights }: ExpandedState, particles: number) {
    this.ensembles = replicas.map((replica) => new Ensemble(replica, particles));
    this.logWeights = Float64Array.from(logWeights);
    this.shares = new Float64Array(replicas.length);
  }

  reducedEnergy(volume: number, logVolume: number, energy: number, defects: number): number {
    const { ensembles, logWeights, shares } = this;
    for (let m = 0; m < shares.length; m++) {
      shares[m] = logWeights[m] - ensembles[m].reducedEnergy(volume, logVolume, energy, defects);
    }
    return -normalizeLogs(shares);
  }
}

/** Replaces logarithms by shares that add to 1, and gives the logarithm of the total. Shares below 1e-13 become 0. */
export function normalizeLogs(values: Float64Array): number {
  let top = -Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] > top) top = values[i];
  let total = 0;
  for (let i = 0; i < values.length; i++) {
    values[i] = values[i] - top > -30 ? Math.exp(values[i] - top) : 0;
    total += values[i];
  }
  if (total > 0) for (let i = 0, scale = 1 / total; i < values.length; i++) values[i] *= scale;
  return top + Math.log(total);
}

export function weightingOf(state: State | ExpandedState, particles: number): Weighting {
  return "replicas" in state ? new Mixture(state, particles) : new Ensemble(state, particles);
}
