import type { Orders } from "../../joint/orders";
import type { Mass } from "../../joint/problem/model";
import { momentOf } from "../../population/population";
import type { Swarm } from "./swarm";

function sizeMoment(sizes: Float64Array, numbers: Float64Array, count: number, order: number): number {
  let sum = 0;
  if (order === 2) for (let i = 0; i < count; i++) sum += numbers[i] * sizes[i] * sizes[i];
  else if (order === 3) for (let i = 0; i < count; i++) sum += numbers[i] * sizes[i] * sizes[i] * sizes[i];
  else return momentOf({ sizes, numbers }, order, count);
  return sum;
}

/** The sum over a swarm of one product of powers. */
export function swarmMoment({ count, dimensions, sizes, weights }: Swarm, orders: Orders): number {
  if (dimensions === 1) return sizeMoment(sizes, weights, count, orders[0]);
  let sum = 0;
  for (let i = 0; i < count; i++) {
    let term = weights[i];
    for (let d = 0; d < dimensions; d++) {
      const size = sizes[i * dimensions + d];
      const order = orders[d];
      if (order === (order & 15)) for (let k = 0; k < order; k++) term *= size;
      else if (term !== 0) term *= size ** order;
    }
    sum += term;
  }
  return sum;
}

/** A polynomial in a particle's coordinates, such as its mass. */
export class Polynomial {
  /** For each coordinate, the terms of the derivative by it. */
  private readonly slopes: Mass["terms"][];

  constructor(private readonly terms: Mass["terms"]) {
    this.slopes = terms[0].orders.map((_, d) =>
      terms
        .filter(({ orders }) => orders[d] > 0)
        .map(({ orders, factor }) => ({ orders: orders.with(d, orders[d] - 1), factor: factor * orders[d] })),
    );
  }

  /** For the point that starts at `sizes[at]`. */
  at(sizes: Float64Array, at: number): number {
    let sum = 0;
    for (let t = 0; t < this.terms.length; t++) {
      const { orders, factor } = this.terms[t];
      let term = factor;
      for (let d = 0; d < orders.length; d++) for (let k = 0; k < orders[d]; k++) term *= sizes[at + d];
      sum += term;
    }
    return sum;
  }

  /** With `swarm`'s own weights. */
  total(swarm: Swarm): number {
    let sum = 0;
    for (const { orders, factor } of this.terms) sum += factor * swarmMoment(swarm, orders);
    return sum;
  }

  /** The total of the derivative by one coordinate. */
  totalSlope(swarm: Swarm, axis: number): number {
    let sum = 0;
    for (const { orders, factor } of this.slopes[axis]) sum += factor * swarmMoment(swarm, orders);
    return sum;
  }
}
