import type { DiscreteModel } from "@ostwald/mpc-control";
import type { ShapeMeasurement } from "../control/controller";
import { lagOver } from "../plant/lag";
import { NUCLEUS_SIZE } from "../plant/plant";
import type { Setup } from "../run/setup";

/** The states before the sizes. */
const HEAD = 3;

/**
 * The balances of a batch of identical crystals, whose number stays as measured (Nayhouse 2015, eq. 7.20). The states
 * are T, c, the jacket and the sizes. The input is the jacket, to which it steps or ramps.
 */
export class MeanCrystal {
  readonly model: DiscreteModel;
  private readonly sizes: Float64Array;
  private count = 0;

  constructor(
    private readonly setup: Setup,
    interval: number,
    substeps: number,
    ramps: boolean,
  ) {
    const { substance, timeConstant, amount } = setup;
    const states = ["T", "c", "previousJacket", ...substance.names.map((name) => `h${name}`)];
    this.sizes = new Float64Array(substance.names.length);
    const rates = this.sizes.slice();
    const step = interval / substeps;
    const lag = lagOver(step, timeConstant);
    const advance: DiscreteModel["next"] = (_t, x, u, next) => {
      const jacket = u[0];
      next.set(x);
      next[2] = jacket;
      let volume = this.volume(next);
      let fall = 0;
      for (let k = 0; k < substeps; k++) {
        const held = ramps ? x[2] + ((jacket - x[2]) * (k + 0.5)) / substeps : jacket;
        const T = held + (next[0] - held) * lag.mean + substance.warming * fall * lag.meanHeat;
        substance.growth(T, next[1] - fall / 2, rates);
        for (let f = 0; f < rates.length; f++) next[HEAD + f] += rates[f] * step;
        const grown = this.volume(next);
        fall = ((grown - volume) * this.count * substance.density) / amount;
        volume = grown;
        next[0] = held + (next[0] - held) * lag.end + substance.warming * fall * lag.mean;
        next[1] -= fall;
      }
    };
    this.model = { states, inputs: ["jacket"], next: advance };
  }

  volume(x: Float64Array): number {
    const sizes = this.sizes;
    for (let f = 0; f < sizes.length; f++) sizes[f] = x[HEAD + f];
    return this.setup.substance.geometry.volume(sizes);
  }

  /** The state to predict from. */
  start(now: ShapeMeasurement): Float64Array {
    this.count = now.count;
    return Float64Array.of(now.T, now.c, now.jacket, ...now.meanSizes().map((size) => size || NUCLEUS_SIZE));
  }
}
