import { type Series, seriesValue } from "@ostwald/numerics/internal";
import { firstTime } from "../../run/first-time";
import { ownOffset, type Run } from "../stages/stage";
import { BirthProjection } from "./birth-projection";
import { RateTape } from "./rate-tape";

/** A delayed quantity is known only by its values, and enters as the polynomial through this many of them. */
const DELAY_SAMPLES = 8;

/** The Taylor series of the weights, the nodes and the head of the state vector, in time over `unit`. */
export class Expansion {
  readonly terms: RateTape;
  unit = 1;

  private readonly projection?: BirthProjection;
  /** What the births add to the rate of each node. */
  private readonly pulls: Series[];
  private readonly places: Float64Array;

  constructor(
    private readonly run: Run,
    readonly order: number,
    regularAtZero: boolean,
  ) {
    this.terms = new RateTape(run, order, regularAtZero);
    const { births, breakages, nodes } = this.terms;
    if (births.length + breakages.length > 0) this.projection = new BirthProjection(this.terms, run);
    this.pulls = nodes.map(() => new Float64Array(order));
    const count = Math.min(DELAY_SAMPLES, order);
    this.places = Float64Array.from({ length: count }, (_, i) => (1 - Math.cos((Math.PI * (i + 0.5)) / count)) / 2);
  }

  /** Expands about a state. Delayed quantities hold for one `unit` of time. False if there is no finite series. */
  expand(t: number, state: Float64Array, unit: number): boolean {
    const { tape, y, rates, time, delayed } = this.terms;
    this.unit = unit;
    time[0] = t;
    time[1] = unit;
    for (let j = 0; j < y.length; j++) y[j][0] = state[j];
    for (let i = 0; i < delayed.length; i++) this.fitDelay(i, t, delayed[i]);
    tape.beginStep();
    this.projection?.begin();
    for (let k = 0; k < this.order; ) {
      if (!tape.evaluate(k)) {
        k = 0;
        continue;
      }
      const factor = unit / (k + 1);
      for (let j = 0; j < y.length; j++) y[j][k + 1] = factor * rates[j][k];
      if (this.projection) this.addBirths(this.projection, k, factor);
      k++;
    }
    let check = 0;
    for (let j = 0; j < y.length; j++) for (let k = 1; k <= this.order; k++) check += 0 * y[j][k];
    return check === 0;
  }

  /** The state after `s` units of time. */
  valueAt(s: number, state: Float64Array): void {
    const { y } = this.terms;
    for (let j = 0; j < y.length; j++) state[j] = seriesValue(y[j], this.order, s);
  }

  /** The rate of component `j` after `s` units of time. */
  slopeAt(j: number, s: number): number {
    const series = this.terms.y[j];
    let slope = 0;
    for (let k = this.order; k > 0; k--) slope = slope * s + k * series[k];
    return slope / this.unit;
  }

  /** Where a law first takes another branch, up to `s` units of time. */
  firstSwitch(s: number): number | undefined {
    const { switches } = this.terms.tape;
    if (switches.length === 0) return undefined;
    return firstTime(0, s, (at) =>
      switches.some(({ series, side }) => side * seriesValue(series, this.order - 1, at) < 0),
    );
  }

  private addBirths(projection: BirthProjection, k: number, factor: number): void {
    const { y, weights } = this.terms;
    const offset = ownOffset(this.run.model);
    projection.solve(k);
    for (let i = 0; i < weights.length; i++) {
      const pull = this.pulls[i];
      const weight = weights[i];
      let sum = projection.beta[i][k];
      for (let j = 1; j <= k; j++) sum -= weight[j] * pull[k - j];
      pull[k] = sum / weight[0];
      weight[k + 1] += factor * projection.alpha[i][k];
      y[offset + weights.length + i][k + 1] += factor * pull[k];
    }
  }

  /** Newton's divided differences, multiplied out. */
  private fitDelay(index: number, t: number, series: Series): void {
    const { places } = this;
    const last = places.length - 1;
    for (let i = 0; i <= last; i++) series[i] = this.run.timeline.now.recall(index, t + places[i] * this.unit);
    for (let level = 1; level <= last; level++) {
      for (let i = last; i >= level; i--) series[i] = (series[i] - series[i - 1]) / (places[i] - places[i - level]);
    }
    for (let level = last - 1; level >= 0; level--) {
      for (let i = level; i < last; i++) series[i] -= places[level] * series[i + 1];
    }
  }
}
