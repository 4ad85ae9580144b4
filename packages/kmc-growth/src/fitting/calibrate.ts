import type { FittedParameter, LeastSquaresFit, Warning } from "@ostwald/numerics";
import {
  invalidValue,
  partOfRun,
  requireFinite,
  requireInteger,
  requireKnownKeys,
  requirePositive,
} from "@ostwald/numerics/internal";
import type { Conditions, Face, SurfaceRates } from "../face/face";
import { ratesAt } from "../face/rates";
import { type EventCost, totalCost } from "../lattice/state";
import { conditionsAt, withMaterial } from "../materials/material";
import { resolveSurface, type Surface } from "../materials/surface";
import { planSampling, rateFloor, STEADY_KEYS, type SteadyOptions, sampleWarnings } from "../steady/plan";
import type { Sample } from "../steady/sampling";
import { withChains } from "../threads/chains";
import { isAllowed, LocalModel, type Measured, type RatesOf } from "./local-model";
import { type FaceUnknown, type Unknown, unknownsOf, withValues } from "./unknowns";

export interface GrowthMeasurement extends Conditions {
  /** In layers a second. */
  readonly rate: number;
  /** For all measurements or for none. Only their ratios matter. */
  readonly sd?: number;
}

export interface CalibrationOptions extends SteadyOptions {
  fit: readonly FaceUnknown[];
  /** Default 20. */
  maxIterations?: number;
}

export interface Calibration {
  status: LeastSquaresFit["status"];
  /** The face with the fitted values. */
  face: Face;
  parameters: FittedParameter[];
  correlation: (number | null)[][];
  /** The simulated rate for each measurement, and its standard error. */
  predicted: Float64Array;
  standardError: Float64Array;
  sumOfSquares: number;
  degreesOfFreedom: number;
  iterations: number;
  cost: EventCost;
  warnings: Warning[];
}

interface Search {
  status: Calibration["status"];
  values: number[];
  samples: Sample[];
  model: LocalModel;
  iterations: number;
}

/** Fits constants of a face, such as its energies, to measured growth rates. `tolerance` is that of each simulation. */
export async function calibrateFace(
  surface: Surface,
  measurements: readonly GrowthMeasurement[],
  options: CalibrationOptions,
): Promise<Calibration> {
  requireKnownKeys(options, [], [...STEADY_KEYS, "fit", "maxIterations"]);
  const { face, material, path } = resolveSurface(surface);
  const data = measuredRates(measurements);
  const conditions = measurements.map(({ rate: _rate, sd: _sd, ...at }, k) =>
    conditionsAt(material, at, ["measurements", k]),
  );
  ratesAt(face, conditions[0], path);
  const unknowns = unknownsOf(face, options.fit);
  if (measurements.length < unknowns.length) {
    throw invalidValue(["measurements"], `at least ${unknowns.length}, one for each constant`, measurements.length);
  }
  const most = requireInteger(options.maxIterations ?? 20, ["maxIterations"], 1, 1000);
  const settings = withMaterial(material, options);
  const ratesOf: RatesOf = (values) => conditions.map((at) => ratesAt(withValues(face, unknowns, values), at, path));
  const all: Sample[] = [];
  const found = await withChains(options, (chains) => {
    let done = 0;
    const simulate = async (rates: SurfaceRates[]): Promise<Sample[]> => {
      const samplings = rates.map((each, k) => planSampling(each, settings, all.length + k, rateFloor(each)));
      const control = partOfRun(options, done, done + (1 - done) / 5);
      done += (1 - done) / 5;
      const samples = await chains.sample(samplings, control);
      all.push(...samples);
      return samples;
    };
    return search(unknowns, data, ratesOf, simulate, most);
  });
  options.onProgress?.(1);

  const { status, values, samples, model, iterations } = found;
  const predicted = Float64Array.from(samples, ({ rate }) => rate);
  // Shifted by the step that is left, the linear model has its optimum at the values that were simulated.
  const best = model.fit(data, predicted, Infinity);
  const { parameters, correlation, degreesOfFreedom, warnings } = model.fit(data, best.predicted, Infinity);
  if (status !== "converged") {
    const message = `The calibration ended before it settled (${status}). Try other starting values, fewer constants or a smaller tolerance.`;
    warnings.unshift({ code: "not-converged", message });
  }
  return {
    status,
    face: withValues(face, unknowns, values),
    parameters: parameters.map((parameter, j) => ({ ...parameter, value: values[j] })),
    correlation,
    predicted,
    standardError: Float64Array.from(samples, ({ standardError }) => standardError),
    sumOfSquares: squares(data, (row) => data.measured[row] - predicted[row]),
    degreesOfFreedom,
    iterations,
    cost: totalCost(all),
    warnings: [...warnings, ...sampleWarnings(samples, settings)],
  };
}

function measuredRates(measurements: readonly GrowthMeasurement[]): Measured {
  if (!Array.isArray(measurements) || measurements.length === 0) {
    throw invalidValue(["measurements"], "a list of one or more", measurements);
  }
  const isWeighted = measurements.some((row) => row?.sd !== undefined);
  return {
    measured: measurements.map((row, k) => requireFinite(row?.rate, ["measurements", k, "rate"])),
    sd: measurements.map(({ sd }, k) => (isWeighted ? requirePositive(sd, ["measurements", k, "sd"]) : 1)),
  };
}

function squares({ sd }: Measured, gap: (row: number) => number): number {
  return sd.reduce((sum, scale, row) => sum + (gap(row) / scale) ** 2, 0);
}

/** Gauss-Newton steps in a trust region, until the next would be lost in the noise of the simulations or of the data. */
async function search(
  unknowns: readonly Unknown[],
  data: Measured,
  ratesOf: RatesOf,
  simulate: (rates: SurfaceRates[]) => Promise<Sample[]>,
  most: number,
): Promise<Search> {
  const misfit = (of: readonly Sample[]): number => squares(data, (row) => data.measured[row] - of[row].rate);
  let values = unknowns.map(({ start }) => start);
  let samples = await simulate(ratesOf(values));
  let radius = 8;
  let wasNear = false;
  for (let iterations = 0; ; iterations++) {
    const model = await LocalModel.around(unknowns, values, ratesOf, simulate);
    const rates = samples.map(({ rate }) => rate);
    const best = model.fit(data, rates, Infinity);
    const noise = squares(data, (row) => samples[row].standardError);
    const scatter = best.sumOfSquares / Math.max(best.degreesOfFreedom, 1);
    const gain = squares(data, (row) => best.predicted[row] - rates[row]);
    const end = (status: Search["status"]): Search => ({ status, values, samples, model, iterations });
    // A step within a fifth of a standard error is still taken, but it is the last.
    const isNear = gain <= 0.04 * scatter;
    const isLost = gain <= Math.max(2 * noise, 1e-16 * squares(data, (row) => data.measured[row]));
    if (isLost || (isNear && (wasNear || iterations === most))) return end("converged");
    wasNear = isNear;
    if (iterations === most) return end("iteration-limit");
    // Two simulations of the same point differ in their misfit by about this.
    const blur =
      2 *
      Math.sqrt(
        2 * squares(data, (row) => ((data.measured[row] - rates[row]) * samples[row].standardError) / data.sd[row]),
      );
    for (; ; radius /= 4) {
      if (radius < 0.1) return end(isNear ? "converged" : "stalled");
      const trial = model.fit(data, rates, radius).parameters.map(({ value }) => value);
      if (!isAllowed(trial, ratesOf)) continue;
      const outcome = await simulate(ratesOf(trial));
      if (misfit(outcome) > misfit(samples) + 2 * blur) continue;
      [values, samples] = [trial, outcome];
      radius = Math.min(2 * radius, 16);
      break;
    }
  }
}
