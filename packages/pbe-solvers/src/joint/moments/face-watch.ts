import { InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import type { CompiledLaw } from "../../problem/model";
import type { JointInstant } from "../instant";
import { type Orders, pure } from "../orders";
import type { JointPopulation } from "../population/population";
import type { JointModel, PointFunction } from "../problem/model";

const LOOKS = 2;
/** The other coordinates are tried at these deviations from their means. */
const DEVIATIONS = [0, -2, 2];

/** Where small particles come from. */
interface Origin {
  rate(): number;
  /** The least value of each coordinate that they have. */
  readonly least: ArrayLike<number>;
  /** How many have come since the fronts last took them in. */
  number: number;
}

/**
 * Moments cannot tell how many particles shrink through zero, and their equations would go on into negative sizes. So for
 * each coordinate this follows the front below which at most `share` of the particles lie, and ends a run that takes it
 * past zero.
 */
export class FaceWatch {
  /** Whether any front has moved towards zero, so that up to `share` of the particles may have passed it unseen. */
  shrank = false;

  private readonly fronts: number[];
  private readonly origins: Origin[] = [];
  private readonly powers: readonly (readonly Orders[])[];
  private readonly mean: Float64Array;
  private readonly deviation: Float64Array;
  private readonly x: Float64Array;

  constructor(
    private readonly model: JointModel,
    private readonly now: JointInstant,
    private readonly share: number,
  ) {
    const { growth, initial, nucleation, feed, breakage } = model;
    const frontsOf = (population: JointPopulation): number[] =>
      growth.map((law, d) => (law ? frontOf(population, d, share) : 0));
    const value = (law: CompiledLaw): number => law.unchecked(now)(0, 0);
    this.fronts = frontsOf(initial);
    this.powers = growth.map((_, d) => [0, 1, 2].map((order) => pure(growth.length, d, order)));
    [this.mean, this.deviation, this.x] = [0, 0, 0].map(() => new Float64Array(growth.length));
    const [[none]] = this.powers;
    if (nucleation) this.origins.push({ rate: () => value(nucleation.rate), least: nucleation.size, number: 0 });
    if (feed) {
      const number = feed.population.moment(none);
      this.origins.push({ rate: () => number * value(feed.rate), least: frontsOf(feed.population), number: 0 });
    }
    if (breakage) {
      const rate = (): number => now.cross(none) * breakage.rate.unchecked(now)(this.mean, this.mean);
      this.origins.push({ rate, least: breakage.split.map((power) => (power < Infinity ? 0 : Infinity)), number: 0 });
    }
  }

  /** Follows the fronts through a step. `sample` loads a time within it. */
  check(from: number, to: number, sample: (t: number) => unknown): void {
    const { model, now, fronts, mean, deviation, powers } = this;
    if (!model.growth.some(Boolean)) return;
    const span = (to - from) / LOOKS;
    for (let look = 0; look < LOOKS; look++) {
      sample(from + (look + 0.5) * span);
      const number = now.cross(powers[0][0]);
      if (!(number > 0)) continue;
      for (let d = 0; d < mean.length; d++) {
        mean[d] = now.cross(powers[d][1]) / number;
        deviation[d] = Math.sqrt(Math.max(now.cross(powers[d][2]) / number - mean[d] ** 2, 0));
      }
      this.admit(span, number);
      for (const [d, law] of model.growth.entries()) {
        if (!law) continue;
        const way = this.advance(d, law.unchecked(now), span);
        this.shrank ||= way < 0 && this.isOpen(d, law.unchecked(now));
        fronts[d] += way;
        if (fronts[d] < -this.share * mean[d]) throw this.dissolution(d, from + (look + 1) * span);
      }
    }
  }

  private admit(span: number, present: number): void {
    const { fronts, mean } = this;
    for (const origin of this.origins) {
      origin.number += span * origin.rate() || 0;
      if (origin.number <= this.share * present) continue;
      origin.number = 0;
      for (let d = 0; d < fronts.length; d++) fronts[d] = Math.min(fronts[d], origin.least[d]);
    }
    for (let d = 0; d < fronts.length; d++) fronts[d] = Math.min(fronts[d], mean[d]);
  }

  /** The least way that the front moves in `span`. It is exact for a rate that is linear in size and steady. */
  private advance(axis: number, rateAt: PointFunction, span: number): number {
    const { x, mean, deviation } = this;
    const nudge = 1e-6 * mean[axis];
    let least = Infinity;
    for (const deviations of DEVIATIONS) {
      for (let d = 0; d < x.length; d++) x[d] = Math.max(mean[d] + deviations * deviation[d], 0.1 * mean[d]);
      x[axis] = Math.max(this.fronts[axis], 0);
      let rate = rateAt(x, x);
      x[axis] += nudge;
      const beyond = rateAt(x, x);
      if (!Number.isFinite(rate)) rate = beyond;
      const exponent = Math.min((span * (beyond - rate)) / nudge, 30);
      const way = span * rate * (Math.expm1(exponent) / exponent || 1);
      if (way < least) least = way;
    }
    return least < Infinity ? least : 0;
  }

  /** Whether a particle at zero would go on shrinking. */
  private isOpen(axis: number, rateAt: PointFunction): boolean {
    const { x } = this;
    x.set(this.mean);
    x[axis] = 0;
    return rateAt(x, x) < 0;
  }

  private dissolution(axis: number, t: number): InputError {
    const detail =
      `particles shrink to ${this.model.coordinates[axis]} = 0 by t = ${show(t)}, and moments in several coordinates ` +
      "cannot tell how many vanish. End the run before then, or pose the problem in one coordinate and use auto.";
    return new InputError("unsupported", detail, ["growth", axis]);
  }
}

function frontOf(population: JointPopulation, axis: number, share: number): number {
  const { sizes, numbers } = population.marginal(axis);
  let left = share * numbers.reduce((sum, number) => sum + number, 0);
  for (const i of Array.from(sizes.keys()).sort((a, b) => sizes[a] - sizes[b])) {
    left -= numbers[i];
    if (left < 0) return sizes[i];
  }
  return Infinity;
}
