import { meanOf, requireFinite, requireInteger } from "@ostwald/numerics/internal";

/** A value with one standard error. */
export interface Estimate {
  readonly value: number;
  readonly standardError: number;
}

export interface SeriesAnalysis extends Estimate {
  /** The index at which the series has settled. The mean is of the samples from there on. */
  readonly equilibrated: number;
  /** How many independent samples those are worth. */
  readonly effectiveSamples: number;
}

const BLOCKS = 64;

export function blockCount(samples: number): number {
  return Math.min(BLOCKS, samples);
}

export function blockStart(block: number, samples: number): number {
  return Math.floor((block * samples) / blockCount(samples));
}

/**
 * The variance of the total of a series, from the sums over its blocks. What correlation is left between blocks is
 * added by Geyer's rule: pairs of lags count for as long as their sum is positive.
 */
export function varianceOfTotal(sums: Float64Array, samples: number): number {
  const blocks = sums.length;
  const mean = sums.reduce((total, sum) => total + sum, 0) / samples;
  const offsets = sums.map((sum, block) => sum - mean * (blockStart(block + 1, samples) - blockStart(block, samples)));
  const covariance = (lag: number): number => {
    let total = 0;
    for (let block = lag; block < blocks; block++) total += offsets[block] * offsets[block - lag];
    return total;
  };
  const plain = covariance(0);
  let variance = plain + 2 * covariance(1);
  let lags = 1;
  for (; lags < blocks / 4; lags += 2) {
    const pair = covariance(lags + 1) + covariance(lags + 2);
    if (pair <= 0) break;
    variance += 2 * pair;
  }
  // Taking the mean away lowers each lag by a share 1/blocks of the whole.
  return Math.max(variance, 0.5 * plain) / Math.max(1 - (2 * lags + 1) / blocks, 0.4);
}

export function varianceOf(values: Float64Array): number {
  const mean = meanOf(values);
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += (values[i] - mean) ** 2;
  return sum / values.length;
}

/** The mean of a stationary series. */
export function average(values: Float64Array): Estimate & { effectiveSamples: number } {
  const samples = values.length;
  const sums = Float64Array.from({ length: blockCount(samples) }, (_, block) => {
    let sum = 0;
    for (let i = blockStart(block, samples); i < blockStart(block + 1, samples); i++) sum += values[i] - values[0];
    return sum;
  });
  const standardError = Math.sqrt(varianceOfTotal(sums, samples)) / samples;
  const effectiveSamples = standardError > 0 ? Math.min(samples, varianceOf(values) / standardError ** 2) : samples;
  return { value: meanOf(values), standardError, effectiveSamples };
}

/**
 * Where a transient ends, at most halfway. A start is cut off only if that clearly lowers the variance of the mean,
 * since picking the very least would flatter the error of a series that has none.
 */
export function settlingIndex(values: Float64Array): number {
  const starts = [0, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5].map((share) => Math.floor(share * values.length));
  const scores = starts.map((start) => varianceOf(values.subarray(start)) / (values.length - start));
  const least = Math.min(...scores);
  return least > 0 ? starts[scores.findIndex((score) => score <= 1.3 * least)] : 0;
}

/** The mean of a correlated series with its block error, after any transient at its start. */
export function analyzeSeries(series: ArrayLike<number>): SeriesAnalysis {
  requireInteger(series?.length, ["series", "length"], 16, Number.MAX_SAFE_INTEGER);
  const values = Float64Array.from(series, (value, i) => requireFinite(value, ["series", i]));
  const equilibrated = settlingIndex(values);
  return { ...average(values.subarray(equilibrated)), equilibrated };
}
