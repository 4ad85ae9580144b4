import type { Plant } from "../plant/plant";
import { aspectOf } from "../plant/population";
import { meanAndSd } from "../plant/spread";
import type { Actuator } from "./actuator";
import type { ShapeMeasurement } from "./controller";
import type { Targets } from "./targets";

/** The shares of the batch at which it is planned anew. Later, the end would hardly answer to the plan. */
const PLAN_TIMES = [0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.7, Infinity];
const RESOLUTION = 0.25;
const STEPS = 50;
const MOST_FORECASTS = 8;
/** As shares of the set-point: when a plan is good enough, and when it falls short. */
const ON_TARGET = 1e-4;
export const SHORT = 5e-4;
/** The ratio held stays within this factor of the set-point, lest one face stall. */
const WIDEST = 3;
/** Factors on the set-point that are tried before it is given up. */
const FURTHER = [1.02, 1.05, 1.1, 1.25];

interface Forecast {
  readonly ratio: number;
  /** Of the final mean aspect ratio. */
  readonly miss: number;
  readonly end: number;
}

/**
 * Finds the ratio of growth rates to hold from now on, so that the mean aspect ratio ends at its set-point. It makes up
 * for seeds and for what has grown so far, by running a coarse copy of the population to the end of the batch.
 */
export class RatioPlan {
  ratio: number;
  /** For each plan so far, whether no ratio was found that reaches the set-point. */
  readonly fellShort: boolean[] = [];
  private due = 0;
  private sensitivity = 1;

  constructor(
    private readonly setPoint: number,
    private readonly plant: Plant,
    private readonly actuator: Actuator,
    private readonly targets: Targets,
  ) {
    this.ratio = setPoint;
  }

  update(now: ShapeMeasurement): void {
    if (now.t < this.due) return;
    const { setPoint } = this;
    let best = this.forecast(this.ratio, now.c);
    let last = best;
    // The secant method. The slope falls to zero where the limits of the jacket take over.
    for (let k = 1; k < MOST_FORECASTS && Math.abs(best.miss) > ON_TARGET * setPoint; k++) {
      const ratio = Math.min(Math.max(best.ratio - best.miss / this.sensitivity, setPoint / WIDEST), setPoint * WIDEST);
      if (ratio === last.ratio) break;
      last = this.forecast(ratio, now.c);
      const slope = (last.miss - best.miss) / (last.ratio - best.ratio);
      if (Math.abs(slope) < 1e-4) {
        // Flat: either nothing does better, or the ratio is beyond what the jacket gives and must come back.
        const back = this.targets.ratio(this.targets.forRatio(best.ratio, now.c, now.T), now.c);
        if (!((best.ratio - back) * best.miss > 0)) break;
        best = { ...best, ratio: back };
        continue;
      }
      const isBetter = Math.abs(last.miss) < Math.abs(best.miss);
      this.sensitivity = slope > 0 ? slope : 2 * this.sensitivity;
      if (isBetter) best = last;
    }
    if (Math.abs(best.miss) > SHORT * setPoint) best = this.lookFurther(best, now.c);
    this.sensitivity = Math.min(Math.max(this.sensitivity, 0.2), 1);
    this.ratio = best.ratio;
    this.due = best.end * PLAN_TIMES[this.fellShort.length];
    this.fellShort.push(Math.abs(best.miss) > SHORT * setPoint);
  }

  /** Where the solute runs out, the end is not monotone in the ratio, and the secant may stop at a lesser peak. */
  private lookFurther(start: Forecast, c: number): Forecast {
    const trials = FURTHER.map((factor) => this.forecast(this.setPoint * factor ** -Math.sign(start.miss), c));
    let over = trials.find(({ miss }) => miss * start.miss < 0);
    let short = over && (trials[trials.indexOf(over) - 1] ?? start);
    for (let k = 0; over && short && k < MOST_FORECASTS / 2; k++) {
      const between = this.forecast(
        short.ratio + ((over.ratio - short.ratio) * short.miss) / (short.miss - over.miss),
        c,
      );
      trials.push(between);
      if (between.miss * start.miss < 0) over = between;
      else short = between;
    }
    return trials.reduce((best, trial) => (Math.abs(trial.miss) < Math.abs(best.miss) ? trial : best), start);
  }

  private forecast(ratio: number, c: number): Forecast {
    const copy = this.plant.coarseCopy(RESOLUTION, c);
    const { end, timeConstant, substance } = copy.setup;
    const longest = (end - copy.t) / STEPS;
    // Short steps at first, while the jacket is on its way.
    for (let step = Math.min(longest, copy.setup.sample * 4); copy.t < end && !copy.hasReachedVolume; ) {
      const from = copy.t;
      // Like the lower layer, the jacket leads a target that moves with the concentration, and takes up the heat released.
      const { target, drift } = this.targets.movingTarget(ratio, copy.c, copy.slope, copy.T);
      const lead = drift * (timeConstant + step) + timeConstant * substance.warming * copy.slope;
      const next = this.actuator.steer(copy, target, 3, step, lead);
      // The jacket ramps to its next value, so the contents feel the mean.
      copy.jacket = (copy.jacket + next) / 2;
      const until = Math.min(from + step, end);
      copy.grow((from + until) / 2);
      copy.regroup(until - from);
      copy.grow(until);
      copy.jacket = next;
      step = Math.min(1.2 * step, longest);
    }
    const { population } = copy;
    const miss = copy.count > 0 ? meanAndSd(population.each(aspectOf), population.counts).mean - this.setPoint : 0;
    return { ratio, miss, end: copy.t };
  }
}
