import { massOf, momentOf, type Points, sizeOf } from "../../population/population";
import { forEachFed } from "../../problem/feed-course";
import type { Model } from "../../problem/model";
import type { Conditions } from "../../problem/problem";
import { growsLikeARoot } from "../../problem/root-growth";
import { FED, GROWN, LOST, NUCLEATED, REMOVED } from "../../run/ledger";
import type { Layer } from "../closures/closure";
import { type Coordinate, SIZE } from "./coordinate";
import type { TestFunctions } from "./test-functions";

/** Below this ratio of masses a collision counts as growth of the larger partner, lest rounding swallow the smaller. */
const ACCRETION = 1e-8;

/** Quadratures of the fragments of a parent of size 1 and of the feed, exact for the test functions in use. */
export interface Shapes {
  readonly fragments?: Points;
  readonly feed?: Points;
  /** In its place, for a feed that has a course. */
  readonly feedCourse?: readonly Points[];
}

/**
 * What the processes do to particles at a set of sizes: each size moves and loses particles, and new ones are born at
 * other sizes. The rate of any generalized moment follows from that, so every formulation shares these terms.
 */
export class Sources {
  /** For each size: how fast it grows. */
  readonly drift: Float64Array;
  /** For each size: the share of its particles that it loses per unit time, by any process. */
  readonly loss: Float64Array;
  /** For each size: the parts of `drift` and `loss` that the laws of growth and removal give. */
  readonly growth: Float64Array;
  readonly removal: Float64Array;
  /** The number of births listed, all at rates above zero. */
  births = 0;
  /** The growth rate at size zero, or at the first size if it is singular there. */
  edgeGrowth = 0;
  /** Whether any evaluation so far has seen particles made that may be smaller than those at the start. */
  madeSmall = false;
  /** Laws see no smaller size than this. */
  leastSize = 0;
  /** Nor does a growth law that tends to minus infinity at size zero see one smaller than this. */
  collapseSize = 0;

  private leastGrowing = 0;
  /** Whether shrinking particles reach size zero although their speed vanishes there. */
  private reachesZero?: boolean;
  private readonly birthSizes: Float64Array;
  private readonly birthRates: Float64Array;
  private readonly fed: readonly Points[];
  private readonly fedMasses: readonly number[];

  constructor(
    private readonly model: Model,
    capacity: number,
    private readonly shapes: Shapes,
  ) {
    const { aggregation, breakage, massPower } = model;
    const perParent = (shapes.fragments?.sizes.length ?? 0) + (breakage?.pieces.length ?? 0);
    const pairs = aggregation ? (capacity * (capacity + 1)) / 2 : 0;
    this.fed = shapes.feedCourse ?? (shapes.feed ? [shapes.feed] : []);
    const perFeed = this.fed.reduce((longest, { sizes }) => Math.max(longest, sizes.length), 0);
    const most = 1 + pairs + capacity * perParent + 2 * perFeed;
    this.drift = new Float64Array(capacity);
    this.loss = new Float64Array(capacity);
    this.growth = new Float64Array(capacity);
    this.removal = new Float64Array(capacity);
    this.birthSizes = new Float64Array(most);
    this.birthRates = new Float64Array(most);
    this.fedMasses = this.fed.map((points) => momentOf(points, massPower));
  }

  /** Evaluates the laws at the first `count` of `points`, and writes the ledger's rates into `dydt`. */
  evaluate(now: Conditions, points: Points, count: number, dydt: Float64Array): void {
    const { nucleation, feed, massPower } = this.model;
    this.births = 0;
    dydt[LOST] = dydt[NUCLEATED] = dydt[FED] = 0;
    dydt[GROWN] = this.grow(now, points, count);
    dydt[REMOVED] = this.remove(now, points, count);
    if (nucleation) {
      const rate = nucleation.rate.at(now)(0, 0);
      this.addBirth(nucleation.size, rate);
      dydt[NUCLEATED] = rate * massOf(nucleation.size, massPower);
    }
    if (feed && this.shapes.feed) {
      forEachFed(feed, now, (i, rate) => {
        this.addBirths(this.fed[i], 1, rate);
        dydt[FED] += rate * this.fedMasses[i];
      });
    }
    this.fragment(now, points, count);
    if (this.births > 0) this.madeSmall = true;
    this.aggregate(now, points, count);
  }

  /**
   * Lets the particles of a reconstructed density leave through size zero, after `project`. The density right at zero is
   * 0 or infinite for most kernels, so the flux is taken from a layer. In it particles slow down and vanish in step, as
   * exp(-x/width), which gives the flux G n(0) of a density that is level there.
   */
  dissolve(now: Conditions, layer: Layer, tests: TestFunctions, dydt: Float64Array, offset: number): void {
    const { growth, massPower } = this.model;
    const { sizes, numbers } = layer.points;
    const rateAt = growth?.at(now);
    for (let i = 0; rateAt && i < layer.count; i++) {
      const x = sizes[i];
      const held = -numbers[i] * rateAt(Math.max(x, this.leastGrowing), 0);
      if (!(held > 0)) continue;
      tests.addAtNode(i, x, -held / layer.width, held, dydt, offset);
      dydt[GROWN] += held * (massPower === 1 ? 1 : x * x) * (massPower - x / layer.width);
    }
  }

  /** Writes the rates of the integrals of `tests` into `sums`, from `offset` to its end. */
  project(
    tests: TestFunctions,
    coordinate: Coordinate,
    points: Points,
    count: number,
    sums: Float64Array,
    offset: number,
  ): void {
    const { drift, loss, birthSizes, birthRates } = this;
    const { sizes, numbers } = points;
    const plain = coordinate === SIZE;
    for (let k = offset; k < sums.length; k++) sums[k] = 0;
    for (let i = 0; i < count; i++) {
      const x = sizes[i];
      const flow = numbers[i] * (plain || drift[i] === 0 ? drift[i] : drift[i] * coordinate.slope(x));
      tests.addAtNode(i, plain ? x : coordinate.fromSize(x), -numbers[i] * loss[i], flow, sums, offset);
    }
    if (plain && tests.addMany) {
      tests.addMany(birthSizes, birthRates, this.births, sums, offset);
      return;
    }
    for (let b = 0; b < this.births; b++) {
      tests.addValues(plain ? birthSizes[b] : coordinate.fromSize(birthSizes[b]), birthRates[b], sums, offset);
    }
  }

  private grow(now: Conditions, { sizes, numbers }: Points, count: number): number {
    const { growth, massPower } = this.model;
    const { drift } = this;
    if (!growth || count === 0) {
      for (let i = 0; i < count; i++) drift[i] = this.growth[i] = 0;
      this.edgeGrowth = 0;
      return 0;
    }
    const atZero = growth.dependsOnSize ? growth.unchecked(now)(0, 0) : Number.NaN;
    const rateAt = growth.at(now);
    this.leastGrowing = atZero === -Infinity ? Math.max(this.leastSize, this.collapseSize) : this.leastSize;
    let mass = 0;
    for (let i = 0; i < count; i++) {
      const x = sizes[i];
      drift[i] = i > 0 && !growth.dependsOnSize ? drift[0] : rateAt(Math.max(x, this.leastGrowing), 0);
      this.growth[i] = drift[i];
      mass += numbers[i] * drift[i] * (massPower === 1 ? 1 : 3 * x * x);
    }
    this.edgeGrowth = Number.isFinite(atZero) ? atZero : drift[0];
    if (atZero === 0 && drift[0] < 0) {
      this.reachesZero ??= growsLikeARoot(this.model);
      if (this.reachesZero) this.edgeGrowth = drift[0];
    }
    return mass;
  }

  private remove(now: Conditions, { sizes, numbers }: Points, count: number): number {
    const rateAt = this.model.removal?.at(now);
    let mass = 0;
    let rate = 0;
    for (let i = 0; i < count; i++) {
      if (rateAt) rate = rateAt(Math.max(sizes[i], this.leastSize), 0);
      this.loss[i] = this.removal[i] = rate;
      mass += numbers[i] * rate * massOf(sizes[i], this.model.massPower);
    }
    return mass;
  }

  private fragment(now: Conditions, { sizes, numbers }: Points, count: number): void {
    const { breakage, massPower } = this.model;
    if (!breakage) return;
    const rateAt = breakage.rate.at(now);
    for (let i = 0; i < count; i++) {
      const rate = rateAt(Math.max(sizes[i], this.leastSize), 0);
      const events = rate * numbers[i];
      if (!(events > 0)) continue;
      this.loss[i] += rate;
      if (this.shapes.fragments) this.addBirths(this.shapes.fragments, sizes[i], events);
      const mass = massOf(sizes[i], massPower);
      for (let p = 0; p < breakage.pieces.length; p++) {
        const { count: pieces, fraction, offset } = breakage.pieces[p];
        this.addBirth(sizeOf(fraction * mass + offset, massPower), events * pieces);
      }
    }
  }

  private aggregate(now: Conditions, { sizes, numbers }: Points, count: number): void {
    const { aggregation, massPower } = this.model;
    if (!aggregation) return;
    const { loss, drift, leastSize } = this;
    const kernel = aggregation.at(now);
    for (let i = 0; i < count; i++) {
      const mass = massOf(sizes[i], massPower);
      for (let j = 0; j <= i; j++) {
        const rate = (j === i ? 0.5 : 1) * kernel(Math.max(sizes[i], leastSize), Math.max(sizes[j], leastSize));
        const partner = massOf(sizes[j], massPower);
        loss[j] += rate * numbers[i];
        if (partner < ACCRETION * mass) {
          drift[i] += (rate * numbers[j] * partner * sizes[i]) / (massPower * mass);
          continue;
        }
        loss[i] += rate * numbers[j];
        this.addBirth(sizeOf(mass + partner, massPower), rate * numbers[i] * numbers[j]);
      }
    }
  }

  private addBirth(size: number, rate: number): void {
    if (!(rate > 0)) return;
    this.birthSizes[this.births] = size;
    this.birthRates[this.births++] = rate;
  }

  private addBirths({ sizes, numbers }: Points, stretch: number, rate: number): void {
    if (!(rate > 0)) return;
    const { birthSizes, birthRates, births } = this;
    for (let j = 0; j < sizes.length; j++) {
      birthSizes[births + j] = stretch * sizes[j];
      birthRates[births + j] = rate * numbers[j];
    }
    this.births += sizes.length;
  }
}
