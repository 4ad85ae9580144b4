import type { Random } from "@ostwald/numerics";
import type { System } from "../system";
import { Importance } from "./importance";
import { raised, type Swarm } from "./swarm";

// Importances are in units of an even share.
const LIGHT = 0.7;
const FILLED = 1.2;
const HEAVY = 1.6;
const HEAVIEST = 4;
/** The swarm is renewed when its count, or the sum of its squared importances, is this many times the ideal. */
const SLACK = 1.5;
/** Sorting keys hold a size's leading bits and then an index below this. */
const INDEX_RANGE = 2 ** 21;

/**
 * Keeps the count near its target and the importances even. Light particles of neighbouring sizes trade weight at random
 * until each is gone or filled (the cube method of balanced sampling). Every trade has mean zero, so nothing is biased,
 * and keeps the number, the mass and, in several coordinates, the total of each.
 */
export class Resampler {
  readonly importance: Importance;
  /** How many totals a trade keeps, beside the number. */
  private readonly totals: number;
  private readonly traders: Int32Array;
  private readonly amounts: Float64Array;
  private readonly basis: Float64Array;
  private readonly products: Float64Array;
  private readonly point: Float64Array;
  private readonly single = new Float32Array(1);
  private readonly bits = new Int32Array(this.single.buffer);
  private keys = new Float64Array(0);
  private caps = new Float64Array(0);

  /** Splitting a particle helps only if chance will part the copies, which `splits` says. */
  constructor(
    private readonly system: System,
    private readonly target: number,
    private readonly splits: boolean,
    private readonly random: Random,
  ) {
    const { dimensions } = system;
    this.importance = new Importance(system.massPowers);
    this.totals = dimensions === 1 ? 1 : dimensions + 1;
    const width = this.totals + 2;
    this.traders = new Int32Array(width);
    this.amounts = new Float64Array(width);
    this.products = new Float64Array(width);
    this.basis = new Float64Array(width * width);
    this.point = new Float64Array(dimensions);
  }

  /** Resamples if there is need. */
  tend(swarm: Swarm): void {
    const { target, importance, splits } = this;
    swarm.compact();
    const isCrowded = swarm.count > SLACK * target;
    if (swarm.count === 0 || !(isCrowded || splits)) return;
    importance.weigh(swarm);
    const { shares } = importance;
    let squares = 0;
    let largest = 0;
    for (let i = 0; i < swarm.count; i++) {
      squares += shares[i] * shares[i];
      largest = Math.max(largest, shares[i]);
    }
    if (!(isCrowded || squares * target > SLACK || largest * target > HEAVIEST)) return;
    if (swarm.count > target) this.thin(swarm);
    if (splits) this.split(swarm);
    swarm.compact();
  }

  private split(swarm: Swarm): void {
    const { shares } = this.importance;
    for (let i = swarm.count - 1; i >= 0; i--) {
      if (!(shares[i] * this.target > HEAVY)) continue;
      const copies = Math.round(shares[i] * this.target);
      swarm.weights[i] /= copies;
      swarm.read(i, this.point);
      for (let copy = 1; copy < copies; copy++) swarm.add(this.point, swarm.weights[i]);
    }
  }

  private thin(swarm: Swarm): void {
    const { count, weights } = swarm;
    const { shares, sizes } = this.importance;
    if (this.keys.length < count) [this.keys, this.caps] = [0, 0].map(() => new Float64Array(2 * count));
    const { keys, caps, traders, target } = this;
    let light = 0;
    for (let i = 0; i < count; i++) {
      if (!(shares[i] * target < LIGHT)) continue;
      caps[i] = (FILLED * weights[i]) / (shares[i] * target);
      this.single[0] = sizes[i];
      keys[light++] = this.bits[0] * INDEX_RANGE + i;
    }
    keys.subarray(0, light).sort();
    let present = 0;
    for (let k = 0; k < light; k++) {
      traders[present++] = keys[k] - Math.floor(keys[k] / INDEX_RANGE) * INDEX_RANGE;
      if (present < traders.length) continue;
      this.findNeutralTrade(swarm);
      const settled = this.trade(swarm);
      traders[settled] = traders[--present];
    }
  }

  /** Makes the first vector of `basis` a change of the traders' weights that leaves every total as it is. */
  private findNeutralTrade({ sizes, dimensions }: Swarm): void {
    const { traders, amounts, basis, products, system } = this;
    const width = traders.length;
    basis.fill(0);
    for (let v = 0; v < width - 1; v++) {
      basis[v * width + v] = 1;
      basis[v * width + width - 1] = -1;
    }
    // Each total costs one vector of the basis, which is used to make the others neutral to it.
    for (let total = 0, last = width - 2; total < this.totals; total++, last--) {
      for (let p = 0; p < width; p++) {
        const at = traders[p] * dimensions;
        amounts[p] =
          total === 0 ? system.mass.at(sizes, at) : raised(sizes[at + total - 1], system.massPowers[total - 1]);
      }
      let pivot = last;
      for (let v = last; v >= 0; v--) {
        let product = 0;
        for (let p = 0; p < width; p++) product += basis[v * width + p] * amounts[p];
        products[v] = product;
        if (Math.abs(product) > Math.abs(products[pivot])) pivot = v;
      }
      for (let v = 0; v <= last; v++) {
        if (v === pivot || products[v] === 0) continue;
        const factor = products[v] / products[pivot];
        for (let p = 0; p < width; p++) basis[v * width + p] -= factor * basis[pivot * width + p];
      }
      for (let p = 0; p < width; p++) basis[pivot * width + p] = basis[last * width + p];
    }
  }

  /** Trades one way or the other until a weight meets zero or its cap, and returns that trader. */
  private trade({ weights }: Swarm): number {
    const { traders, basis, caps } = this;
    let ahead = Infinity;
    let back = Infinity;
    let stopsAhead = 0;
    let stopsBack = 0;
    for (let p = 0; p < traders.length; p++) {
      const change = basis[p];
      if (change === 0) continue;
      const toEmpty = weights[traders[p]] / Math.abs(change);
      const toFull = Math.max(caps[traders[p]] - weights[traders[p]], 0) / Math.abs(change);
      const forwards = change > 0 ? toFull : toEmpty;
      const backwards = change > 0 ? toEmpty : toFull;
      if (forwards < ahead) {
        ahead = forwards;
        stopsAhead = p;
      }
      if (backwards < back) {
        back = backwards;
        stopsBack = p;
      }
    }
    const goesAhead = this.random.uniform() * (ahead + back) < back;
    const step = goesAhead ? ahead : -back;
    const settled = goesAhead ? stopsAhead : stopsBack;
    for (let p = 0; p < traders.length; p++) {
      weights[traders[p]] = Math.max(weights[traders[p]] + step * basis[p], 0);
    }
    if (step * basis[settled] < 0) weights[traders[settled]] = 0;
    return settled;
  }
}
