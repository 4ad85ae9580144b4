import { Gauge } from "../swarm/importance";
import type { Swarm } from "../swarm/swarm";

export const MOST_GROUPS = 24;
/** Groups kept free for particles that come to be smaller or larger than any at the start. */
const SPARE = 2;

/** Sorts particles into groups of like size, and keeps for each group its largest weight and its outermost points. */
export class SizeGroups {
  /** How many are in use. */
  count = 0;
  readonly members: number[][] = Array.from({ length: MOST_GROUPS }, () => []);
  readonly mostWeight = new Float64Array(MOST_GROUPS);
  /** For each group: its smallest point, its largest and, in several coordinates, the furthest along each. */
  readonly outposts: Float64Array[][];
  /** The group of each particle, and its place among the members. */
  homes = new Int32Array(0);
  private places = new Int32Array(0);
  private readonly records: Float64Array;
  private readonly gauge: Gauge;
  private origin = 0;
  private perWidth = 1;

  /** No group is narrower than a factor of two in the power `massPower` of the size. */
  constructor(
    dimensions: number,
    private readonly massPower: number,
  ) {
    const each = dimensions === 1 ? 2 : 2 + dimensions;
    this.outposts = this.members.map(() => Array.from({ length: each }, () => new Float64Array(dimensions)));
    this.records = new Float64Array(MOST_GROUPS * each);
    this.gauge = new Gauge(dimensions);
  }

  /** Empties the groups, and spreads them over the sizes in `swarm`. */
  reset(swarm: Swarm): void {
    this.gauge.fit(swarm);
    let least = 1;
    let most = 1;
    for (let i = 0; i < swarm.count; i++) {
      const size = this.gauge.of(swarm.sizes, i * swarm.dimensions);
      if (size < least && size > 0) least = size;
      if (size > most) most = size;
    }
    const range = Math.log(most) - Math.log(least);
    const width = Math.max(Math.LN2 / this.massPower, range / (MOST_GROUPS - 2 * SPARE - 1));
    this.perWidth = 1 / width;
    this.origin = Math.log(least) - SPARE * width;
    this.count = Math.min(Math.ceil(range / width) + 2 * SPARE + 1, MOST_GROUPS);
    for (const members of this.members) members.length = 0;
    this.mostWeight.fill(0);
    this.records.fill(-Infinity);
  }

  /** Returns whether the particle lies beyond what its group has held so far. */
  add(swarm: Swarm, i: number): boolean {
    if (this.homes.length <= i) this.enlarge(2 * swarm.count);
    const at = i * swarm.dimensions;
    const size = this.gauge.of(swarm.sizes, at);
    const group = Math.min(Math.max((Math.log(size) - this.origin) * this.perWidth, 0), this.count - 1) | 0;
    this.homes[i] = group;
    this.places[i] = this.members[group].push(i) - 1;
    let isBeyond = swarm.weights[i] > this.mostWeight[group];
    if (isBeyond) this.mostWeight[group] = swarm.weights[i];
    const outposts = this.outposts[group];
    for (let k = 0; k < outposts.length; k++) {
      const reach = k === 0 ? -size : k === 1 ? size : swarm.sizes[at + k - 2];
      if (!(reach > this.records[group * outposts.length + k])) continue;
      this.records[group * outposts.length + k] = reach;
      swarm.read(i, outposts[k]);
      isBeyond = true;
    }
    return isBeyond;
  }

  remove(i: number): void {
    const members = this.members[this.homes[i]];
    const last = members.pop() as number;
    if (last === i) return;
    members[this.places[i]] = last;
    this.places[last] = this.places[i];
  }

  private enlarge(length: number): void {
    const { homes, places } = this;
    [this.homes, this.places] = [new Int32Array(length), new Int32Array(length)];
    this.homes.set(homes);
    this.places.set(places);
  }
}
