import { factorLu, solveLu } from "@ostwald/numerics/internal";
import { headLength } from "../../run/ledger";
import { type Cloud, cloudMoment, emptyCloud, type JointInstant } from "../instant";
import { type Orders, ordersBelow } from "../orders";
import type { JointModel } from "../problem/model";
import { MomentSet } from "./moment-set";
import { Sources } from "./sources";
import type { Stage } from "./stage";

/** A pivot below this, in a matrix whose rows and columns are scaled, leaves too few digits in the rates. */
const LEAST_PIVOT = 1e-9;
/** A node whose number has fallen to this share is about to drop out of error control, and its place with it. */
const SPENT = 1e-20;

/**
 * The equations of DQMOM, in each node's number and its products with the coordinates. Growth and removal act on the
 * nodes directly. Births are shared out among them so that the rates of as many moments as there are unknowns are right.
 */
export class NodeStage implements Stage {
  /** Whether anything makes new particles. If not, any cloud will do, and there is no linear system. */
  private readonly bears: boolean;
  private readonly offset: number;
  private readonly width: number;
  private readonly nodes: Cloud;
  private readonly set: MomentSet;
  private readonly sources: Sources;
  private readonly moments: Float64Array;
  /** The places in `set` of the moments whose rates are matched. */
  private readonly matched: number[];
  private readonly matrix: Float64Array;
  private readonly pivots: Int32Array;
  private readonly shares: Float64Array;
  private atStart = new Float64Array(0);

  constructor(
    private readonly model: JointModel,
    counts: readonly number[],
  ) {
    this.bears = Boolean(model.nucleation || model.feed || model.aggregation || model.breakage);
    this.offset = headLength(model.vessel);
    this.width = counts.length + 1;
    // The moments that a Hermite interpolation on a grid of nodes takes: twice as many powers of each coordinate in turn.
    const hermite = new MomentSet(
      counts.flatMap((_, axis) => ordersBelow(counts.map((count, d) => (d === axis ? 2 * count : count)))),
    );
    const size = hermite.length;
    this.nodes = emptyCloud(size / this.width, counts.length);
    this.set = new MomentSet([...hermite.orders, ...model.mass.terms.map(({ orders }) => orders)]);
    this.matched = hermite.orders.map((orders) => this.set.placeOf(orders));
    this.sources = new Sources(model, this.set, false);
    this.moments = new Float64Array(this.set.length);
    this.matrix = new Float64Array(size * size);
    this.pivots = new Int32Array(size);
    this.shares = new Float64Array(size);
  }

  /** The stage's own components for a cloud, or `undefined` if its equations would be singular there. */
  begin(cloud: Cloud): Float64Array | undefined {
    const own = cloud.points
      .slice(0, cloud.count)
      .flatMap((x, i) => [1, ...x].map((value) => value * cloud.numbers[i]));
    this.load(Float64Array.of(...new Float64Array(this.offset), ...own));
    this.atStart = cloud.numbers.slice(0, cloud.count);
    return !this.bears || this.isRegular(1e3) ? Float64Array.from(own) : undefined;
  }

  /** Whether the equations hold at the state last loaded. */
  holds(): boolean {
    const present = this.atStart.every((number, i) => this.nodes.numbers[i] > SPENT * number);
    return present && (!this.bears || this.isRegular(1));
  }

  /** Whether the linear system can be trusted at the state last loaded, by a `margin` of 1 or more. */
  private isRegular(margin: number): boolean {
    const { nodes, matrix, matched } = this;
    if (nodes.count < nodes.numbers.length) return false;
    this.set.measure(nodes, this.moments);
    return (
      this.isInside() &&
      this.factor() &&
      matched.every((_, i) => Math.abs(matrix[i * matched.length + i]) > margin * LEAST_PIVOT)
    );
  }

  load(y: Float64Array): void {
    const { nodes, width, offset } = this;
    nodes.count = (y.length - offset) / width;
    for (let i = 0, place = offset; i < nodes.count; i++, place += width) {
      nodes.numbers[i] = y[place];
      for (let d = 1; d < width; d++) nodes.points[i][d - 1] = y[place + d] / y[place] || 0;
    }
  }

  moment(orders: Orders): number {
    return Math.max(cloudMoment(this.nodes, orders), 0);
  }

  cloud(): Cloud {
    return this.nodes;
  }

  rates(now: JointInstant, dydt: Float64Array): void {
    const { model, nodes, width, offset, sources, moments } = this;
    if (this.bears && !this.isInside()) {
      dydt.fill(Number.NaN);
      return;
    }
    sources.evaluate(now, this, this.set.measure(nodes, moments), dydt);
    dydt.fill(0, offset);
    if (nodes.count === 0) return;
    if (this.bears) this.shareBirths(dydt);
    const removalAt = model.removal?.at(now);
    for (let d = 0; d < width; d++) {
      const growthAt = d > 0 ? model.growth[d - 1]?.at(now) : undefined;
      for (let i = 0; i < nodes.count; i++) {
        const x = nodes.points[i];
        const loss = removalAt ? removalAt(x, x) * (d > 0 ? x[d - 1] : 1) : 0;
        dydt[offset + i * width + d] += nodes.numbers[i] * ((growthAt ? growthAt(x, x) : 0) - loss);
      }
    }
  }

  private isInside(): boolean {
    const { numbers, points } = this.nodes;
    for (let i = 0; i < numbers.length; i++) {
      if (!(numbers[i] > 0)) return false;
      for (const value of points[i]) if (!(value > 0)) return false;
    }
    return true;
  }

  /** The unknowns are the relative rates of a node's number and coordinates, and each row is relative to its moment. */
  private factor(): boolean {
    const { nodes, set, matched, matrix, moments, width } = this;
    const size = matched.length;
    for (let i = 0; i < nodes.count; i++) {
      const values = set.at(nodes.points[i], nodes.numbers[i]);
      for (let row = 0; row < size; row++) {
        const k = matched[row];
        const share = values[k] / moments[k];
        matrix[row * size + i * width] = share;
        for (let d = 1; d < width; d++) matrix[row * size + i * width + d] = share * set.orders[k][d - 1];
      }
    }
    return factorLu(size, matrix, this.pivots);
  }

  private shareBirths(dydt: Float64Array): void {
    const { nodes, matched, shares, moments, width, offset } = this;
    for (let row = 0; row < shares.length; row++)
      shares[row] = this.sources.births[matched[row]] / moments[matched[row]];
    if (this.factor()) solveLu(shares.length, this.matrix, this.pivots, shares);
    else shares.fill(Number.NaN);
    for (let i = 0, place = 0; i < nodes.count; i++, place += width) {
      dydt[offset + place] = nodes.numbers[i] * shares[place];
      for (let d = 1; d < width; d++) {
        dydt[offset + place + d] = nodes.numbers[i] * nodes.points[i][d - 1] * (shares[place] + shares[place + d]);
      }
    }
  }
}
