import { InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import type { Setup } from "../run/setup";

/** The jacket of a feedback controller, with its limits. */
export class Actuator {
  readonly lowest: number;
  readonly highest: number;
  readonly rate: number;
  private readonly timeConstant: number;

  constructor({ limits, temperature, timeConstant }: Setup) {
    if (!limits.jacket) {
      const detail = "this key is missing, but a feedback controller needs the coldest and the warmest jacket";
      throw new InputError("missing-value", detail, ["limits", "jacket"]);
    }
    [this.lowest, this.highest] = limits.jacket;
    if (temperature < this.lowest - 1e-9 || temperature > this.highest + 1e-9) {
      const detail = `the jacket would start at ${show(temperature)} K, outside its limits of ${show(this.lowest)} to ${show(this.highest)} K. Widen limits.jacket.`;
      throw new InputError("invalid-value", detail, ["vessel", "temperature"]);
    }
    this.rate = limits.jacketRate ?? Infinity;
    this.timeConstant = timeConstant;
  }

  /** The nearest to `wanted` that the jacket can come within `duration`. */
  toward(jacket: number, wanted: number, duration: number): number {
    const move = this.rate * duration;
    return Math.min(Math.max(wanted, jacket - move, this.lowest), jacket + move, this.highest);
  }

  /** The share of its gap to the jacket that the contents close within `duration`. */
  response(duration: number): number {
    return -Math.expm1(-duration / this.timeConstant);
  }

  /** Overdrives the jacket by `gain`, but never so far that T would pass the target within `duration`. `lead` is added. */
  steer(
    now: { readonly T: number; readonly jacket: number },
    target: number,
    gain: number,
    duration: number,
    lead: number = 0,
  ): number {
    const safe = Math.min(gain, 1 / this.response(duration) - 1);
    return this.toward(now.jacket, target + safe * (target - now.T) + lead, duration);
  }
}
