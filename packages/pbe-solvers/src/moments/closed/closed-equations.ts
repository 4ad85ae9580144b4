import { type FieldPath, InputError } from "@ostwald/numerics";
import { momentOf, type Points, type Population } from "../../population/population";
import { fedPopulations, forEachFed } from "../../problem/feed-course";
import type { Breakage, Model } from "../../problem/model";
import type { Instant, Particles } from "../../run/instant";
import { FED, FIRST_STATE, GROWN, LOST, NUCLEATED, REMOVED, writeStateRates } from "../../run/ledger";
import { ownOffset, shiftPlace } from "../stages/stage";
import type { ExactClosure } from "./closure-of";
import { MomentDispersion } from "./moment-dispersion";

export function notClosed(reason: string, path: FieldPath): InputError {
  return new InputError("not-closed", `the moment equations do not close: ${reason}. Use auto.`, path);
}

export function leadingMoments({ points, knownMoments }: Population, count: number): Float64Array {
  if (knownMoments) return knownMoments.slice(0, count);
  const { sizes, numbers } = points;
  const moments = new Float64Array(count);
  for (let i = 0; i < sizes.length; i++) {
    for (let k = 0, term = numbers[i]; k < count; k++, term *= sizes[i]) moments[k] += term;
  }
  return moments;
}

/** The moment equations of a model for which they close. The coefficients of a law are read off its values. */
export class ClosedEquations implements Particles {
  /** Whether the growth rate at size zero has been negative since this was last cleared. */
  shrank = false;
  readonly momentsOnly = true;
  readonly dispersion?: MomentDispersion;

  private readonly offset: number;
  private readonly moments: Float64Array;
  private readonly feedMoments?: Float64Array[];
  /** The change in each moment when a particle of size 1 breaks. */
  private readonly breakageGains?: Float64Array;

  constructor(
    private readonly model: Model,
    private readonly closure: ExactClosure,
    private readonly now: Instant,
  ) {
    const { feed, breakage, massPower } = model;
    this.offset = ownOffset(model);
    this.dispersion = model.dispersion && new MomentDispersion(model, model.dispersion);
    this.moments = new Float64Array(closure.count);
    this.feedMoments = feed && fedPopulations(feed).map((population) => leadingMoments(population, closure.count));
    this.breakageGains = breakage && this.moments.map((_, k) => (k === massPower ? 0 : gainOf(breakage, k, massPower)));
  }

  points(): Points {
    throw notClosed(`a law given as a function asks for more than m0 to m${this.moments.length - 1}`, []);
  }

  moment(order: number): number | undefined {
    if (!(order < this.moments.length && order >= 0 && Number.isInteger(order))) return undefined;
    // A moment that has decayed to nothing may lie below zero, within the error allowed.
    return Math.max(this.moments[order], 0);
  }

  load(t: number, y: Float64Array): void {
    for (let k = 0; k < this.moments.length; k++) this.moments[k] = y[this.offset + k];
    this.now.set(t, this, y, FIRST_STATE);
  }

  rates(t: number, y: Float64Array, dydt: Float64Array): void {
    const { model, now, moments, offset, feedMoments, breakageGains } = this;
    const { nucleation, removal, feed, breakage, massPower } = model;
    const count = moments.length;
    this.load(t, y);
    // A size on the scale of the highest moment, at which a slope can be read without loss of digits.
    const ratio = moments[count - 1] / moments[count - 2];
    const size = ratio > 0 && ratio < Infinity ? ratio : nucleation?.size || 1;

    this.grow(size, dydt);
    if (moments[0] > 0) this.dispersion?.addRates(now, size, moments, dydt, offset);
    dydt[GROWN] = dydt[offset + massPower];
    dydt[NUCLEATED] = dydt[FED] = dydt[REMOVED] = dydt[LOST] = 0;
    if (nucleation) {
      for (let k = 0, term = nucleation.rate.at(now)(0, 0); k < count; k++, term *= nucleation.size) {
        dydt[offset + k] += term;
        if (k === massPower) dydt[NUCLEATED] = term;
      }
    }
    if (removal) dydt[REMOVED] = -this.add(-removal.at(now)(size, 0), moments, dydt);
    if (feed && feedMoments) {
      forEachFed(feed, now, (i, rate) => {
        dydt[FED] += this.add(rate, feedMoments[i], dydt);
      });
    }
    if (breakage && breakageGains) {
      const rate = breakage.rate.at(now)(size, 0);
      for (let k = 0; k < count; k++) dydt[offset + k] += rate * breakageGains[k] * moments[k];
    }
    if (moments[0] > 0) this.aggregate(size, dydt);
    writeStateRates(model, now, dydt);
  }

  /** Adds a multiple of some moments to the rates, and returns the mass that it adds. */
  private add(factor: number, moments: Float64Array, dydt: Float64Array): number {
    for (let k = 0; k < moments.length; k++) dydt[this.offset + k] += factor * moments[k];
    return factor * moments[this.model.massPower];
  }

  /** For G = a + b x, dm_k/dt = k (a m_(k-1) + b m_k). */
  private grow(size: number, dydt: Float64Array): void {
    const { model, moments, offset } = this;
    let atZero = 0;
    let slope = 0;
    // Without particles a law need not have a value: it may divide by a moment.
    if (model.growth && moments[0] !== 0) {
      const rateAt = model.growth.at(this.now);
      atZero = rateAt(0, 0);
      if (model.growth.dependsOnSize) slope = (rateAt(size, 0) - atZero) / size;
    }
    if (atZero < 0) this.shrank = true;
    dydt[shiftPlace(model)] = atZero;
    dydt[offset] = 0;
    for (let k = 1; k < moments.length; k++) dydt[offset + k] = k * (atZero * moments[k - 1] + slope * moments[k]);
  }

  /** For the kernel a + b (x + y) + c x y, from the binomial expansion of (x + y)^k - x^k - y^k. */
  private aggregate(size: number, dydt: Float64Array): void {
    const { model, moments: m, offset, now } = this;
    if (!model.aggregation) return;
    const terms = this.closure.kernelTerms;
    const kernel = model.aggregation.unchecked(now);
    const a = terms[0] ? kernel(0, 0) : 0;
    const b = terms[1] ? (kernel(size, 0) - a) / size : 0;
    const c = terms[2] ? (kernel(size, size) - a - 2 * b * size) / (size * size) : 0;
    if (!(a >= 0 && b >= 0 && c * size * size >= -1e-14 * (a + 2 * b * size) && a + b + c < Infinity)) {
      const mean = m[1] / m[0];
      model.aggregation.at(now)(mean, mean);
      throw notClosed("the kernel is negative for some sizes, which moments cannot rule out", ["aggregation"]);
    }
    dydt[offset] -= 0.5 * a * m[0] * m[0] + b * m[0] * m[1] + 0.5 * c * m[1] * m[1];
    for (let k = 2; k < m.length; k++) {
      let sum = 0;
      for (let j = 1, binomial = k; j < k; binomial = (binomial * (k - j)) / (j + 1), j++) {
        sum += binomial * ((a * m[j] + 2 * b * m[j + 1]) * m[k - j] + c * m[j + 1] * m[k - j + 1]);
      }
      dydt[offset + k] += 0.5 * sum;
    }
  }
}

function gainOf({ spread, pieces }: Breakage, order: number, massPower: number): number {
  const ofSpread = spread ? momentOf(spread.points, order) : 0;
  return pieces.reduce((sum, { count, fraction }) => sum + count * fraction ** (order / massPower), ofSpread) - 1;
}
