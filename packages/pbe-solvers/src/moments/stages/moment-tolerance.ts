import type { Model } from "../../problem/model";
import { FIRST_STATE, HeadTolerance } from "../../run/ledger";
import { OnsetWatch } from "../../run/onset";
import { ownOffset, shiftPlace } from "./stage";

/** Below this share of its peak a decaying moment is no longer followed in relative terms. */
const DECAYED = 1e-30;
/** An onset is placed to this share of the time elapsed. */
const TIME_RESOLUTION = 1e-11;
/** A reported moment that rises by this factor in a step, long before the first output, will leave its error behind. */
const RISING = 1.3;
const MOST_LEEWAY = 100;

/**
 * The error that a step may make in moments: a share of each, whatever its scale. That alone could never be met by a
 * quantity that rises from zero as a power of time, so an error that amounts to a negligible shift in time passes too.
 */
export class MomentTolerance {
  /** The latest time at which rates were evaluated since the last call of `write`. Whoever evaluates them keeps it. */
  reach = 0;
  readonly peaks: Float64Array;

  private readonly head: HeadTolerance;
  private readonly offset: number;
  /** What a first step up to this long gets wrong in m1 and above has faded by the first output, as (h/t)^2 or faster. */
  private readonly opening: number;
  private readonly onset: OnsetWatch;

  /** The moments from number `coupled` on affect no others below it, and are only reported. */
  constructor(
    private readonly model: Model,
    private readonly tolerance: number,
    count: number,
    private readonly coupled: number = count,
  ) {
    this.head = new HeadTolerance(model, tolerance);
    this.onset = new OnsetWatch(model);
    this.offset = ownOffset(model);
    this.peaks = new Float64Array(count);
    this.opening = 0.03 * Math.sqrt(tolerance) * Math.min(model.outputs[1] ?? 0, model.breakpoints[0]);
  }

  /** `from` is the time at which the step begins. */
  write(from: number, before: Float64Array, after: Float64Array, allowed: Float64Array): void {
    const { peaks, offset, tolerance, model } = this;
    const step = this.reach - from;
    this.reach = 0;
    this.head.write(before, after, allowed);
    allowed[shiftPlace(model)] = Infinity;
    const leeway = Math.min(Math.max(model.outputs[1] / (from + step), 1), MOST_LEEWAY) || 1;
    // No distribution has a moment below m0 times that power of the mean, though a first step may leave one there.
    const mean = Math.abs(before[offset + 1] / before[offset]) || 0;
    for (let k = 0, least = Math.abs(before[offset]); k < peaks.length; k++, least *= mean) {
      const size = Math.abs(before[offset + k]);
      if (size > peaks[k]) peaks[k] = size;
      const opens = size === 0 && from === 0 && k > 0 && step <= this.opening;
      const scale = Math.max(
        size,
        Math.abs(after[offset + k]),
        DECAYED * peaks[k],
        least < Infinity ? least : 0,
        1e-280,
      );
      allowed[offset + k] = opens ? Infinity : tolerance * scale;
      if (k >= this.coupled && scale > RISING * size) allowed[offset + k] *= leeway;
    }
    if (this.onset.excuses(from, step, before[offset] === 0, before, after)) {
      allowed.fill(Infinity, offset, offset + peaks.length);
    }
    if (!(step > 0)) return;
    const share = (TIME_RESOLUTION * Math.max(from, 1e-3 * model.end)) / step;
    for (let i = FIRST_STATE; i < offset + peaks.length; i++) {
      const slack = share * (Math.abs(after[i]) - Math.abs(before[i]));
      if (slack > allowed[i]) allowed[i] = slack;
    }
  }
}
