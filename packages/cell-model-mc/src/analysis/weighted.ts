/** The pooled samples as those of one state. */
export interface Reweighted {
  /** -ln Δ, relative to the first trace. Infinite if the state allows no sample. */
  readonly freeEnergy: number;
  /** They add to 1. */
  readonly weights: Float64Array;
}

export function weightedMean(weights: Float64Array, values: Float64Array): number {
  let sum = 0;
  for (let n = 0; n < weights.length; n++) sum += weights[n] * values[n];
  return sum;
}

export function weightedCovariance(weights: Float64Array, a: Float64Array, b: Float64Array): number {
  const [meanA, meanB] = [weightedMean(weights, a), weightedMean(weights, b)];
  let sum = 0;
  for (let n = 0; n < weights.length; n++) sum += weights[n] * (a[n] - meanA) * (b[n] - meanB);
  return sum;
}

/** Kish's count: how many samples of equal weight these are worth, leaving their correlation aside. */
export function effectiveSamples({ weights }: Reweighted): number {
  const squares = weightedMean(weights, weights);
  return squares > 0 ? 1 / squares : 0;
}
