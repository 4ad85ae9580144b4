// A simulated rate is too noisy for small differences. So its slopes come from wide central ones, and the least-squares
// solver sees only the linear model that they give.
import { InputError, type LeastSquaresFit, leastSquares } from "@ostwald/numerics";
import type { SurfaceRates } from "../face/face";
import { channelRates } from "../face/rates";
import { rateFloor } from "../steady/plan";
import type { Sample } from "../steady/sampling";
import { distance, moved, type Unknown } from "./unknowns";

/** The rates of the face in each measurement's conditions. */
export type RatesOf = (values: readonly number[]) => SurfaceRates[];

export interface Measured {
  readonly measured: readonly number[];
  readonly sd: readonly number[];
}

/** Whether every law holds with these values. A parameter has no bounds of its own, so it can make a rate negative. */
export function isAllowed(values: readonly number[], ratesOf: RatesOf): boolean {
  try {
    ratesOf(values);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** The change in the logarithm of the most sensitive rate, on each side of a difference. */
const DIFFERENCE = 0.1;

/** For each unknown, the step on its own scale that changes some rate by about `DIFFERENCE`. */
function differenceSteps(unknowns: readonly Unknown[], values: readonly number[], ratesOf: RatesOf): number[] {
  const here = ratesOf(values);
  const base = here.flatMap(channelRates);
  // A rate near zero needs more than a share of itself to make a difference that shows through the noise.
  const scales = here.flatMap((rates) => channelRates(rates).map((rate) => Math.max(rate, rateFloor(rates)) || 1));
  return unknowns.map((unknown, j) => {
    let step = 1e-3 * (unknown.scale === "log" ? 1 : Math.abs(values[j]) || 1);
    for (let round = 0; round < 2; round++) {
      const sign = unknown.max - values[j] >= values[j] - unknown.min ? 1 : -1;
      const other = moved(unknown, values[j], sign * step);
      const rates = ratesOf(values.map((value, k) => (k === j ? other : value))).flatMap(channelRates);
      const change = rates.reduce((most, rate, k) => Math.max(most, Math.abs(rate - base[k]) / scales[k]), 0);
      if (change === 0)
        throw new InputError("invalid-value", `no rate of the face depends on ${unknown.name}`, ["fit", j]);
      step = (Math.abs(distance(unknown, values[j], other)) * DIFFERENCE) / change;
    }
    return step;
  });
}

export class LocalModel {
  private constructor(
    private readonly unknowns: readonly Unknown[],
    private readonly centre: readonly number[],
    private readonly steps: readonly number[],
    private readonly slopes: readonly number[][],
  ) {}

  static async around(
    unknowns: readonly Unknown[],
    centre: readonly number[],
    ratesOf: RatesOf,
    simulate: (rates: SurfaceRates[]) => Promise<Sample[]>,
  ): Promise<LocalModel> {
    const steps = differenceSteps(unknowns, centre, ratesOf);
    const withOne = (j: number, side: number): number[] => centre.map((value, k) => (k === j ? side : value));
    const sides = unknowns.map((unknown, j) => {
      const [low, high] = [-1, 1].map((sign) => moved(unknown, centre[j], sign * steps[j]));
      if (!isAllowed(withOne(j, low), ratesOf)) return [centre[j], high];
      return [low, isAllowed(withOne(j, high), ratesOf) ? high : centre[j]];
    });
    const points = sides.flatMap((pair, j) => pair.map((side) => withOne(j, side)));
    const samples = await simulate(points.flatMap((point) => ratesOf(point)));
    const count = samples.length / points.length;
    const slopes = sides.map(([low, high], j) => {
      const rise = (row: number): number => samples[(2 * j + 1) * count + row].rate - samples[2 * j * count + row].rate;
      return Array.from({ length: count }, (_, row) => rise(row) / distance(unknowns[j], low, high));
    });
    return new LocalModel(unknowns, centre, steps, slopes);
  }

  /** The best values within `radius` difference steps of the centre, where the model is taken to give `atCentre`. */
  fit(data: Measured, atCentre: ArrayLike<number>, radius: number): LeastSquaresFit {
    const { unknowns, centre, steps, slopes } = this;
    const parameters = unknowns.map((unknown, j) => {
      const [min, max] = [-radius, radius].map((reach) => moved(unknown, centre[j], reach * steps[j]));
      const isOpen = min === -Infinity || (unknown.scale === "log" && min === 0);
      // The solver takes its scale from the start, so one that is zero but for round-off would hold it fast.
      const isNearZero = unknown.scale === "linear" && Math.abs(centre[j]) < 1e-6 * steps[j];
      const start = isNearZero ? moved(unknown, 0, 0) : centre[j];
      return { ...unknown, start, min: isOpen ? undefined : min, max: max === Infinity ? undefined : max };
    });
    const predict = (values: Float64Array): number[] =>
      Array.from(atCentre, (rate, row) =>
        unknowns.reduce((sum, unknown, j) => sum + slopes[j][row] * distance(unknown, centre[j], values[j]), rate),
      );
    return leastSquares({ ...data, parameters, predict });
  }
}
