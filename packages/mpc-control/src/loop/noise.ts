import { invalidValue, requireEach, requireKnownKeys, requireNonNegative } from "@ostwald/numerics/internal";
import type { MeasurementNoise } from "./types";

/** The checked noise of a list of measured values. */
export class Noise {
  readonly count: number;
  private readonly sd: Float64Array;
  private readonly relativeSd: Float64Array;

  constructor(noise: MeasurementNoise) {
    requireKnownKeys(noise, ["noise"], ["sd", "relativeSd"]);
    const given = noise.sd ?? noise.relativeSd;
    const count = given?.length ?? 0;
    if (count === 0)
      throw invalidValue(["noise"], "sd or relativeSd, as a list with an entry for each measured value", given);
    const part = (key: keyof MeasurementNoise): Float64Array =>
      requireEach(noise[key] ?? new Float64Array(count), ["noise", key], count, requireNonNegative);
    this.count = count;
    this.sd = part("sd");
    this.relativeSd = part("relativeSd");
  }

  sdOf(i: number, value: number): number {
    return Math.hypot(this.sd[i], this.relativeSd[i] * value);
  }
}

/** Refuses a result of `measure` that is no list, or not of the length of the noise. */
export function requireMeasured(values: ArrayLike<number>, count: number | undefined): void {
  if (typeof values?.length !== "number") throw invalidValue(["measure"], "a function that returns a list", values);
  if (count !== undefined && values.length !== count)
    throw invalidValue(["noise"], `an entry for each of the ${values.length} measured values`, count);
}
