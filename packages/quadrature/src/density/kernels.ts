// The kernels of EQMOM. Each has a centre ξ and a width σ, and tends to an atom at ξ as σ → 0. The beta kernel is on [0, 1].
import { lnGamma } from "@ostwald/numerics/internal";
import { betaRecurrence, gammaRecurrence, lognormalRecurrence, normalRecurrence } from "../gauss/families";
import type { Recurrence } from "../gauss/recurrence";

/**
 * With centre ξ and width σ: `gamma` has shape ξ/σ and scale σ; `lognormal` has median ξ and log deviation σ; `beta`
 * has the parameters ξ/σ and (1 − ξ)/σ on the support mapped to [0, 1]; `gaussian` has mean ξ and deviation σ.
 */
export type KernelName = "gamma" | "lognormal" | "beta" | "gaussian";

export interface Kernel {
  readonly lower: number;
  readonly upper: number;
  /** Whether σ has the units of x. */
  readonly sigmaIsSize: boolean;
  /** The width of the single kernel with this mean and variance. */
  width(mean: number, variance: number): number;
  /** Replaces the first `count` moments of a mixture by Σ w ξ^k, those of its centres. */
  deconvolve(moments: Float64Array, count: number, sigma: number): void;
  /** Moment k + 1 of a kernel, from moments k and k − 1. */
  nextMoment(k: number, moment: number, before: number, centre: number, sigma: number): number;
  recurrence(n: number, centre: number, sigma: number): Recurrence;
  /** For x in the support. */
  density(x: number, centre: number, sigma: number): number;
}

const SQRT_TWO_PI = Math.sqrt(2 * Math.PI);

const gamma: Kernel = {
  lower: 0,
  upper: Infinity,
  sigmaIsSize: true,
  width: (mean: number, variance: number): number => variance / mean,
  deconvolve(moments: Float64Array, count: number, sigma: number): void {
    // Each pass multiplies by ξ, since ξ m(k) = m(k+1) − k σ m(k).
    for (let pass = 1; pass < count; pass++) {
      for (let j = count - 1; j > pass; j--) moments[j] -= (j - pass) * sigma * moments[j - 1];
    }
  },
  nextMoment: (k: number, moment: number, _before: number, centre: number, sigma: number): number =>
    moment * (centre + k * sigma),
  recurrence: (n: number, centre: number, sigma: number): Recurrence => gammaRecurrence(n, centre / sigma, sigma),
  density: (x: number, centre: number, sigma: number): number => gammaDensity(x / sigma, centre / sigma) / sigma,
};

const lognormal: Kernel = {
  lower: 0,
  upper: Infinity,
  sigmaIsSize: false,
  width: (mean: number, variance: number): number => Math.sqrt(Math.log1p(variance / (mean * mean))),
  deconvolve(moments: Float64Array, count: number, sigma: number): void {
    for (let j = 1; j < count; j++) moments[j] *= Math.exp(-0.5 * j * j * sigma * sigma);
  },
  nextMoment: (k: number, moment: number, _before: number, centre: number, sigma: number): number =>
    moment * centre * Math.exp((k + 0.5) * sigma * sigma),
  recurrence: lognormalRecurrence,
  density: (x: number, centre: number, sigma: number): number =>
    x > 0 ? gaussian.density(Math.log(x / centre), 0, sigma) / x : 0,
};

const beta: Kernel = {
  lower: 0,
  upper: 1,
  sigmaIsSize: false,
  width: (mean: number, variance: number): number => variance / (mean * (1 - mean) - variance),
  deconvolve(moments: Float64Array, count: number, sigma: number): void {
    for (let j = 1, factor = 1; j < count; factor *= 1 + j * sigma, j++) moments[j] *= factor;
    gamma.deconvolve(moments, count, sigma);
  },
  nextMoment: (k: number, moment: number, _before: number, centre: number, sigma: number): number =>
    (moment * (centre + k * sigma)) / (1 + k * sigma),
  recurrence: (n: number, centre: number, sigma: number): Recurrence =>
    betaRecurrence(n, centre / sigma, (1 - centre) / sigma, 0, 1),
  density(x: number, centre: number, sigma: number): number {
    const sum = 1 / sigma;
    const ends = gammaDensity(x * sum, centre * sum) * gammaDensity((1 - x) * sum, (1 - centre) * sum);
    // An infinite factor at one end may meet one that has underflowed.
    return Number.isNaN(ends) ? Infinity : (ends * sum) / gammaDensity(sum, sum);
  },
};

const gaussian: Kernel = {
  lower: -Infinity,
  upper: Infinity,
  sigmaIsSize: true,
  width: (_mean: number, variance: number): number => Math.sqrt(variance),
  deconvolve(moments: Float64Array, count: number, sigma: number): void {
    // m*(k) = Σ C(k, 2i) (2i − 1)!! (−σ²)^i m(k − 2i)
    for (let k = count - 1; k > 1; k--) {
      for (let j = k, coefficient = 1; j > 1; j -= 2) {
        coefficient *= (-sigma * sigma * j * (j - 1)) / (k - j + 2);
        moments[k] += coefficient * moments[j - 2];
      }
    }
  },
  nextMoment: (k: number, moment: number, before: number, centre: number, sigma: number): number =>
    moment * centre + k * sigma * sigma * before,
  recurrence: normalRecurrence,
  density: (x: number, centre: number, sigma: number): number =>
    Math.exp(-0.5 * ((x - centre) / sigma) ** 2) / (SQRT_TWO_PI * sigma),
};

export const KERNELS: Readonly<Record<KernelName, Kernel>> = { gamma, lognormal, beta, gaussian };
export const KERNEL_NAMES: readonly KernelName[] = ["gamma", "lognormal", "beta", "gaussian"];

/** x^(shape − 1) exp(−x) / Γ(shape). */
function gammaDensity(x: number, shape: number): number {
  // A fitted exponential has a shape within rounding of 1, which must not decide between 0 and infinity.
  if (x === 0) return Math.abs(shape - 1) < 1e-9 ? 1 : shape < 1 ? Infinity : 0;
  if (x === Infinity) return 0;
  if (shape < 200) return Math.exp((shape - 1) * Math.log(x) - x - lnGamma(shape));
  // Stirling's series, so that the large terms cancel before they are rounded.
  const excess = x / shape - 1;
  const exponent = shape * (Math.log1p(excess) - excess) - (1 - 1 / (30 * shape * shape)) / (12 * shape);
  return (Math.exp(exponent) * Math.sqrt(shape)) / (SQRT_TWO_PI * x);
}
