import type { Model } from "../../problem/model";
import type { Conditions } from "../../problem/problem";
import { LOOKS } from "../../run/first-time";
import { shiftPlace } from "./stage";

/**
 * Notices particles leaving through size zero, which moments alone cannot follow. A solution at rest near saturation
 * grows and dissolves by turns within the integrator's error, so what counts is how far size zero has come back in all.
 */
export class EdgeWatch {
  private peak = 0;
  private readonly place: number;

  /** The retreat may be `slack` times the mean size. */
  constructor(
    model: Model,
    private readonly now: Conditions,
    private readonly slack: number,
  ) {
    this.place = shiftPlace(model);
  }

  /** Takes note of a step in which nothing shrank. */
  pass(y: Float64Array): void {
    this.peak = Math.max(this.peak, y[this.place]);
  }

  /** A time in a step by which particles have left, if there is one. `clearance` is a size that all exceeded at the start. */
  findLoss(from: number, to: number, sample: (t: number) => Float64Array, clearance = -Infinity): number | undefined {
    for (let look = 1; look <= LOOKS; look++) {
      const t = look === LOOKS ? to : from + ((to - from) * look) / LOOKS;
      const shift = sample(t)[this.place];
      const number = this.now.moment(0);
      if (shift >= this.peak || !(number > 0)) this.peak = shift;
      else if (shift <= -clearance && this.peak - shift > (this.slack * this.now.moment(1)) / number) return t;
    }
    return undefined;
  }
}
