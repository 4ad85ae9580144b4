import { solveOde } from "@ostwald/numerics";
import { lookUp, type Table } from "@ostwald/numerics/internal";
import { NUCLEUS_SIZE } from "../plant/plant";
import type { Setup } from "../run/setup";
import type { Collisions } from "../stirring/collisions";

/** What the lognormal model gives under the jacket that the plant had, at the times of the plant's history and at its end. */
export interface MomentHistory {
  t: Float64Array;
  T: Float64Array;
  c: Float64Array;
  count: Float64Array;
  /** These two are `null` while there are no crystals. The aspect is the ratio of the mean sizes. */
  meanVolume: (number | null)[];
  meanAspect: (number | null)[];
}

/** The trapezoid rule in the normal variable of ln V, which converges exponentially. */
const SPACING = 0.7;
const REACH = 5.6;
const NODES = 24;
const [sizes, weights] = [new Float64Array(NODES), new Float64Array(NODES)];

/** The mean kernel over pairs from a lognormal distribution of volumes, given by the mean and sd of ln V. */
function meanKernel(collisions: Collisions, logMean: number, logSd: number): number {
  const spacing = Math.max(SPACING, (2 * REACH + logSd) / (NODES - 1));
  let sum = 0;
  for (let i = 0; i < NODES; i++) {
    const z = i * spacing - REACH;
    sizes[i] = Math.exp((logMean + logSd * z) / 3);
    weights[i] = (spacing * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI);
    for (let j = 0; j <= i; j++)
      sum += (j === i ? 1 : 2) * weights[i] * weights[j] * collisions.kernel(sizes[i] + sizes[j]);
  }
  return sum;
}

/** The mean and the variance of ln V (Kwon et al. 2013, eq. 20). */
function lognormalOf(M0: number, M1: number, M2: number): [logMean: number, logVariance: number] {
  const variance = Math.max(Math.log((M0 / M1) * (M2 / M1)), 0);
  return [Math.log(M1 / M0) - variance / 2, variance];
}

/**
 * dM0/dt and dM2/dt by aggregation, for volume moments per m3. With a constant efficiency these are eqs. 22 and 24 of
 * Kwon et al. 2013, times the factor 1.29 shearRate that is missing there.
 */
export function aggregationRates(collisions: Collisions, M0: number, M1: number, M2: number): [number, number] {
  const [mean, variance] = lognormalOf(M0, M1, M2);
  const sd = Math.sqrt(variance);
  return [(-M0 * M0 * meanKernel(collisions, mean, sd)) / 2, M1 * M1 * meanKernel(collisions, mean + variance, sd)];
}

/** The states: T, c, the volume moments M0 to M2 of the whole vessel, and the summed size of each face. */
const SUMS = 5;
const MOST_STEPS = 5000;

function initialState({ substance, seeds, temperature, concentration }: Setup): number[] {
  // Without seeds, a trace of nuclei gives the distribution a shape to start from.
  const { count = 1e-6, sizes = substance.names.map(() => NUCLEUS_SIZE), geometricSd = 1 } = seeds ?? {};
  const variance = Math.log(geometricSd) ** 2;
  const volume = substance.geometry.volume(Float64Array.from(sizes));
  const moments = [0, 1, 2].map((k) => count * volume ** k * Math.exp(4.5 * k * k * variance));
  return [
    temperature,
    concentration,
    ...moments,
    ...Array.from(sizes, (size) => count * size * Math.exp(variance / 2)),
  ];
}

/** Kwon et al. 2013, eqs. 25 to 28, where each crystal has the mean shape and grows by its own faces. */
export function solveMoments(setup: Setup, jacket: Table, times: ArrayLike<number>): MomentHistory {
  const { substance, amount, vesselVolume, collisions, timeConstant } = setup;
  const { geometry } = substance;
  const growth = new Float64Array(substance.names.length);
  const shape = growth.slice();
  const nucleus = geometry.volume(shape.fill(NUCLEUS_SIZE));
  const temperature = (t: number, y: Float64Array): number => (timeConstant > 0 ? y[0] : lookUp(jacket, t));
  const rates = (t: number, y: Float64Array, dydt: Float64Array): void => {
    const [T, c, M0, M1, M2] = [temperature(t, y), y[1], y[2], y[3], y[4]];
    substance.growth(T, c, growth);
    const births = substance.nucleation(T, c) * amount;
    for (let f = 0; f < shape.length; f++) {
      shape[f] = y[SUMS + f] / M0;
      dydt[SUMS + f] = M0 * growth[f] + births * NUCLEUS_SIZE;
    }
    // dV/dt = speed V^(2/3).
    const speed = geometry.volumeRate(shape, growth) / geometry.volume(shape) ** (2 / 3);
    const [mean, variance] = lognormalOf(M0, M1, M2);
    const moment = (k: number): number => M0 * Math.exp(k * mean + (k * k * variance) / 2);
    const [lost, widened] = collisions ? aggregationRates(collisions, M0, M1, M2) : [0, 0];
    dydt[2] = births + (collisions ? lost / vesselVolume : 0);
    dydt[3] = speed * moment(2 / 3) + births * nucleus;
    dydt[4] = 2 * speed * moment(5 / 3) + births * nucleus ** 2 + (collisions ? widened / vesselVolume : 0);
    dydt[1] = (-substance.density * dydt[3]) / amount;
    dydt[0] = timeConstant > 0 ? (lookUp(jacket, t) - T) / timeConstant - substance.warming * dydt[1] : 0;
  };
  const end = times[times.length - 1] ?? 0;
  const { states } = solveOde(
    { rates, initial: initialState(setup), end },
    { outputs: times, maxStep: end / 200 || undefined, relativeTolerance: 1e-5, maxSteps: MOST_STEPS + times.length },
  );
  const isEmpty = (row: number): boolean => !setup.seeds && states[row][2] < 2e-6;
  return {
    t: Float64Array.from(times),
    T: Float64Array.from(states, (y, row) => temperature(times[row], y)),
    c: Float64Array.from(states, (y) => y[1]),
    count: Float64Array.from(states, (y, row) => (isEmpty(row) ? 0 : y[2])),
    meanVolume: states.map((y, row) => (isEmpty(row) ? null : y[3] / y[2])),
    meanAspect: states.map((y, row) => (isEmpty(row) ? null : y[SUMS] / y[SUMS + 1])),
  };
}
