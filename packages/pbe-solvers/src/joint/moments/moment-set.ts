import type { Cloud } from "../instant";
import { type Orders, ordersBelow, plus, pure, totalOf } from "../orders";

const RADIX = 64;

/** Moments by ascending total order. With each come all those that are of no higher order in any coordinate. */
export class MomentSet {
  readonly orders: readonly Orders[];
  /** `below[d][k]` is the place of moment k with one power of coordinate d less, or -1. */
  readonly below: readonly Int32Array[];
  private readonly places = new Map<number, number>();
  /** A coordinate that occurs in each moment. */
  private readonly axes: Int32Array;
  private readonly values: Float64Array;

  constructor(wanted: readonly Orders[]) {
    const dimensions = wanted[0].length;
    const all = wanted.flatMap((orders) => ordersBelow(orders.map((order) => order + 1)));
    this.orders = [...new Map(all.map((orders) => [keyOf(orders), orders])).values()].sort(
      (a, b) => totalOf(a) - totalOf(b),
    );
    for (const [k, orders] of this.orders.entries()) this.places.set(keyOf(orders), k);
    this.below = wanted[0].map((_, d) =>
      Int32Array.from(this.orders, (orders) => this.placeOf(plus(orders, pure(dimensions, d, 1), -1))),
    );
    this.axes = Int32Array.from(this.orders, (orders) => orders.findIndex((order) => order > 0));
    this.values = new Float64Array(this.length);
  }

  get length(): number {
    return this.orders.length;
  }

  /** -1 for a moment that is not in the set. */
  placeOf(orders: Orders): number {
    return this.places.get(keyOf(orders)) ?? -1;
  }

  /** The moments of `number` particles at x, valid until the next call. */
  at(x: ArrayLike<number>, number: number): Float64Array {
    const { values, axes, below } = this;
    values[0] = number;
    for (let k = 1; k < values.length; k++) values[k] = values[below[axes[k]][k]] * x[axes[k]];
    return values;
  }

  add(x: ArrayLike<number>, number: number, sums: Float64Array): void {
    const values = this.at(x, number);
    for (let k = 0; k < values.length; k++) sums[k] += values[k];
  }

  /** Writes the moments of a cloud. */
  measure({ count, points, numbers }: Cloud, moments: Float64Array): Float64Array {
    moments.fill(0);
    for (let i = 0; i < count; i++) this.add(points[i], numbers[i], moments);
    return moments;
  }
}

function keyOf(orders: Orders): number {
  let key = 0;
  for (let d = 0; d < orders.length; d++) {
    if (!(Number.isInteger(orders[d]) && orders[d] >= 0 && orders[d] < RADIX)) return -1;
    key = key * RADIX + orders[d];
  }
  return key;
}
