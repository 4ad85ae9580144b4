import { ComputationError } from "@ostwald/numerics";
import type { SurfaceRates } from "../face/face";
import { channelRates } from "../face/rates";
import type { Step } from "./course";

/** Within a step the rates are those of its middle, so the error is about the square of this. */
const MOST_CHANGE = 0.01;
const MOST_STEPS = 100_000;
/** An irrational share, so that no period of the conditions can hide between the places that are looked at. */
const PROBE = (3 - Math.sqrt(5)) / 2;

/** Cuts the time up to the last output into steps in which no rate changes by much. */
export function planSteps(
  ratesAt: (time: number) => SurfaceRates,
  outputs: readonly number[],
  breaks: readonly number[],
): Step[] {
  const end = outputs[outputs.length - 1];
  const steps: Step[] = [];
  const cover = (from: number, until: number, isOutput: boolean): void => {
    const span = until - from;
    const rates = ratesAt(from + span / 2);
    const middle = channelRates(rates);
    // A rate that passes through zero would otherwise ask for ever shorter steps.
    const least = 1e-3 * Math.max(rates.adsorption, rates.desorption[2]);
    const differs = (share: number): boolean =>
      channelRates(ratesAt(from + share * span)).some(
        (rate, k) => Math.abs(rate - middle[k]) > (MOST_CHANGE / 2) * Math.max(middle[k], least),
      );
    if (span > 1e-7 * end && [1e-6, PROBE, 1 - 1e-6].some(differs)) {
      cover(from, from + span / 2, false);
      cover(from + span / 2, until, isOutput);
    } else if (steps.push({ until, rates, isOutput }) > MOST_STEPS + outputs.length) {
      const detail = `the conditions change too often to follow in ${MOST_STEPS} steps. Try a shorter time.`;
      throw new ComputationError("too-many-steps", detail, ["conditions"]);
    }
  };
  const stops = [
    ...outputs.map((time) => ({ time, isOutput: true })),
    ...breaks.filter((time) => time > 0 && time < end).map((time) => ({ time, isOutput: false })),
  ].sort((a, b) => a.time - b.time);
  for (const [k, { time, isOutput }] of stops.entries()) cover(k === 0 ? 0 : stops[k - 1].time, time, isOutput);
  return steps;
}
