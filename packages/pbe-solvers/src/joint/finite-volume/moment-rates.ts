import type { Conditions } from "../../problem/problem";
import type { Cloud } from "../instant";
import type { Orders } from "../orders";
import type { JointModel } from "../problem/model";

/** One more than the highest order that a formula can name. */
const ORDERS = 10;

/** How growth, dispersion and removal change the moments that a model reports or uses, as sums over a cloud. */
export class MomentRates {
  readonly orders: Orders[] = [];
  readonly grown: Float64Array;
  readonly removed: Float64Array;

  private readonly places = new Int32Array(ORDERS * ORDERS).fill(-1);
  private readonly highest: number;
  /** For each moment, the places of its two factors in `powers`. */
  private readonly factors: Int32Array;
  /** For each coordinate of one point, its powers and their rates of change. */
  private readonly powers = new Float64Array(2 * ORDERS);
  private readonly changes = new Float64Array(2 * ORDERS);

  constructor(private readonly model: JointModel) {
    for (const orders of [...model.reported, ...model.used, ...model.mass.terms.map((term) => term.orders)]) {
      if (this.indexOf(orders) < 0) this.places[orders[0] * ORDERS + orders[1]] = this.orders.push(orders) - 1;
    }
    this.highest = Math.max(...this.orders.flat());
    this.factors = Int32Array.from(this.orders.flatMap(([p, q]) => [p, ORDERS + q]));
    this.grown = new Float64Array(this.orders.length);
    this.removed = new Float64Array(this.orders.length);
  }

  /** The place of a moment in `orders`, or -1. */
  indexOf([p, q]: Orders): number {
    const isListed = Number.isInteger(p) && Number.isInteger(q) && q >= 0 && q < ORDERS;
    return isListed ? (this.places[p * ORDERS + q] ?? -1) : -1;
  }

  /** The mass that goes with the moments from `values[offset]` on. */
  mass(values: Float64Array, offset: number): number {
    let mass = 0;
    for (const { orders, factor } of this.model.mass.terms) mass += factor * values[offset + this.indexOf(orders)];
    return mass;
  }

  /** The cloud is asked for after the laws, which may integrate over it too. */
  evaluate(now: Conditions, cloud: () => Cloud): void {
    const { grown, removed, powers, changes, factors, highest } = this;
    const growth = this.model.growth.map((law) => law?.at(now));
    const dispersion = this.model.dispersion.map((law) => law?.at(now));
    const removal = this.model.removal?.at(now);
    const { count, points, numbers } = cloud();
    grown.fill(0);
    removed.fill(0);
    for (let i = 0; i < count; i++) {
      const x = points[i];
      const number = numbers[i];
      if (number === 0) continue;
      for (let d = 0; d < 2; d++) {
        const speed = growth[d]?.(x, x) ?? 0;
        const spread = (dispersion[d]?.(x, x) ?? 0) / x[d];
        powers[d * ORDERS] = 1;
        for (let k = 1, at = d * ORDERS + 1; k <= highest; k++, at++) {
          powers[at] = powers[at - 1] * x[d];
          changes[at] = k * powers[at - 1] * (speed + (k - 1) * spread);
        }
      }
      const leaving = removal ? number * removal(x, x) : 0;
      for (let m = 0; m < grown.length; m++) {
        const p = factors[2 * m];
        const q = factors[2 * m + 1];
        grown[m] += number * (changes[p] * powers[q] + powers[p] * changes[q]);
        removed[m] += leaving * powers[p] * powers[q];
      }
    }
  }
}
