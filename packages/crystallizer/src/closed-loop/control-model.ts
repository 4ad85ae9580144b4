import type { DiscreteModel } from "@ostwald/mpc-control";
import { CancelledError, OstwaldError } from "@ostwald/numerics";
import type { BatchOutcome, Recipe } from "../cooling/problem";
import type { GroupEquations } from "../cooling/reduced/equations";
import type { ReducedBatch } from "../cooling/reduced/reduced-batch";

/**
 * The reduced batch as a controller sees it. Its states are those of the batch, each over its size on the nominal course,
 * and then the kelvin cooled so far. The input is the fall in temperature over one sample. The disturbances are the
 * logarithm of a factor on the growth rate, and an offset of the temperature.
 */
export class ControlModel {
  readonly model: DiscreteModel;
  readonly initial: Float64Array;
  /** The places of the last state and of the disturbances. */
  readonly cooled: number;
  readonly logGrowth: number;
  readonly offset: number;
  /** The temperature that is set at the start. */
  readonly start: number;
  private readonly scales: Float64Array;
  private readonly y: Float64Array;

  constructor(
    private readonly batch: ReducedBatch,
    nominal: Recipe,
    sampleTime: number,
  ) {
    const { length } = batch.initial;
    const duration = nominal.t[nominal.t.length - 1];
    [this.cooled, this.logGrowth, this.offset, this.start] = [length, length + 1, length + 2, nominal.T[0]];
    const scales = batch.floors.map((floor, i) => Math.max(floor, Math.abs(batch.initial[i])));
    const y = batch.initial.slice();
    for (let i = 1; i < nominal.t.length; i++) {
      batch.enter(nominal.t[i - 1] / duration);
      batch.advance(y, nominal.t[i - 1], nominal.t[i], nominal.T[i - 1], nominal.T[i]);
    }
    this.scales = scales.map((scale, i) => Math.max(scale, Math.abs(y[i])));
    this.y = y;
    this.initial = new Float64Array(length + 3);
    this.initial.set(batch.initial.map((value, i) => value / this.scales[i]));
    this.model = {
      states: [...Array.from(y, (_, i) => `state${i}`), "cooled"],
      inputs: ["fall"],
      disturbances: ["logGrowth", "offset"],
      // This sets the increments of differences, which must be small beside a driving force that may be 0.1% of c.
      precision: 1e-12,
      next: (t, x, [fall], next) => {
        const from = this.load(x);
        try {
          batch.enter((t + sampleTime / 2) / duration);
          batch.advance(y, t, t + sampleTime, from, from - fall);
        } catch (error) {
          // A trial may leave the range of a law.
          if (!(error instanceof OstwaldError) || error instanceof CancelledError) throw error;
          y.fill(Number.NaN);
        }
        for (let i = 0; i < length; i++) next[i] = y[i] / this.scales[i];
        next[length] = x[length] + fall;
      },
    };
  }

  /** Valid until the next call of any method. */
  conditions(t: number, x: Float64Array): GroupEquations {
    return this.batch.equations.set(t, this.y, this.load(x));
  }

  outcome(x: Float64Array): BatchOutcome {
    this.load(x);
    return this.batch.outcome(this.y);
  }

  /** Gives the temperature. */
  private load(x: Float64Array): number {
    const { y, scales } = this;
    for (let i = 0; i < y.length; i++) y[i] = x[i] * scales[i];
    this.batch.equations.growthFactor = Math.exp(x[this.logGrowth]);
    return this.start - x[this.cooled] + x[this.offset];
  }
}
