import type { Random } from "@ostwald/numerics";
import type { PointFunction } from "../../joint/problem/model";
import type { Conditions } from "../../problem/problem";
import type { Swarm } from "../swarm/swarm";
import type { System } from "../system";
import { Breaking } from "./breaking";
import { Merging } from "./merging";
import { PairBounds } from "./pair-bounds";
import { MOST_GROUPS, SizeGroups } from "./size-groups";

const PER_WORD = 2 ** -32;

/** What the events of a replica have come to. */
export interface Tally {
  trials: number;
  events: number;
  /** The expected change, in particles' worth. */
  turnover: number;
  /** The expected number of mergers, and the part of it by which rates lay above their bounds. */
  mergers: number;
  beyondBounds: number;
}

/**
 * Aggregation and breakage, one event at a time with no time step. Trials come at the rates of the bounds, and each
 * becomes an event with the chance that its true rate gives it.
 */
export class Events {
  readonly tally: Tally = { trials: 0, events: 0, turnover: 0, mergers: 0, beyondBounds: 0 };
  private readonly groups: SizeGroups;
  private readonly merging?: Merging;
  private readonly pairs?: PairBounds;
  private readonly breaking?: Breaking;
  private breakageRate: PointFunction = () => 0;
  private readonly breakageBounds = new Float64Array(MOST_GROUPS);
  /** The trials per unit time of each group's members. */
  private readonly loads = new Float64Array(MOST_GROUPS);
  private readonly x: Float64Array;
  private readonly y: Float64Array;

  constructor(
    private readonly system: System,
    caution: number,
    private readonly random: Random,
  ) {
    const { dimensions, aggregation, breakage, massPowers } = system;
    this.groups = new SizeGroups(dimensions, Math.max(...massPowers));
    this.merging = aggregation && new Merging(aggregation);
    this.pairs = this.merging && new PairBounds(this.groups, this.merging, caution);
    this.breaking = breakage && new Breaking(system, breakage, random);
    [this.x, this.y] = [0, 0].map(() => new Float64Array(dimensions));
  }

  bind(now: Conditions): void {
    this.merging?.bind(now);
    if (this.system.breakage) this.breakageRate = this.system.breakage.rate.at(now);
  }

  /** Runs for `duration`, or until `most` events or a hundred times as many trials. Returns the time that is left. */
  run(swarm: Swarm, duration: number, most: number): number {
    const { groups, pairs, loads, breakageBounds, random, tally } = this;
    groups.reset(swarm);
    breakageBounds.fill(0);
    for (let i = 0; i < swarm.count; i++) this.sort(swarm, i);
    pairs?.build(swarm.count, duration);

    const lastEvent = tally.events + most;
    const lastTrial = tally.trials + 100 * most;
    let left = duration;
    let total = this.addLoads();
    while (tally.events < lastEvent && tally.trials < lastTrial) {
      left += Math.log((random.uint32() + 0.5) * PER_WORD) / total;
      if (!(left > 0)) return 0;
      tally.trials++;
      let place = random.uint32() * PER_WORD * total;
      let a = 0;
      while (a < groups.count - 1 && place >= loads[a]) place -= loads[a++];
      const members = groups.members[a];
      if (members.length === 0) continue;
      const i = members[Math.floor(random.uint32() * PER_WORD * members.length)];
      const breaks = !pairs || place < members.length * breakageBounds[a];
      if (!(breaks ? this.tryBreaking(swarm, i, a) : this.tryMerging(swarm, i, a))) continue;
      tally.events++;
      total = this.addLoads();
    }
    return left;
  }

  private addLoads(): number {
    const { groups, pairs, loads, breakageBounds } = this;
    let total = 0;
    for (let a = 0; a < groups.count; a++) {
      loads[a] = groups.members[a].length * (breakageBounds[a] + (pairs ? pairs.sums[a] / 2 : 0));
      total += loads[a];
    }
    return total;
  }

  private sort(swarm: Swarm, i: number): boolean {
    const isBeyond = this.groups.add(swarm, i);
    if (this.breaking) {
      const group = this.groups.homes[i];
      swarm.read(i, this.x);
      this.breakageBounds[group] = Math.max(this.breakageBounds[group], this.breakageRate(this.x, this.x));
    }
    return isBeyond;
  }

  private enter(swarm: Swarm, i: number): void {
    if (!(swarm.weights[i] > 0)) return;
    if (this.sort(swarm, i)) this.pairs?.renew(this.groups.homes[i]);
    else this.pairs?.note(this.groups.homes[i], 1);
  }

  private leave(i: number): void {
    this.groups.remove(i);
    this.pairs?.note(this.groups.homes[i], -1);
  }

  private tryBreaking(swarm: Swarm, i: number, group: number): boolean {
    swarm.read(i, this.x);
    const chance = this.breakageRate(this.x, this.x) / this.breakageBounds[group];
    this.tally.turnover += chance;
    if (!(this.random.uniform() < chance)) return false;
    const first = swarm.count;
    this.leave(i);
    (this.breaking as Breaking).apply(swarm, i);
    for (let k = first; k < swarm.count; k++) this.enter(swarm, k);
    return true;
  }

  private tryMerging(swarm: Swarm, i: number, a: number): boolean {
    const { random, tally, x, y } = this;
    const pairs = this.pairs as PairBounds;
    const merging = this.merging as Merging;
    const { weights } = swarm;
    const b = pairs.partnerGroup(a, random.uint32() * PER_WORD);
    const partners = this.groups.members[b < 0 ? a : b];
    const j = b < 0 ? i : partners[Math.floor(random.uint32() * PER_WORD * partners.length)];
    const giver = weights[i] >= weights[j] ? i : j;
    const taker = i + j - giver;
    swarm.read(giver, x);
    swarm.read(taker, y);
    const chance = merging.rate(x, weights[giver], y, weights[taker]) / pairs.bounds[a * MOST_GROUPS + (b < 0 ? a : b)];
    const available = weights[giver] / weights[taker];
    tally.mergers += chance;
    tally.turnover += (chance * (merging.gain + merging.batch / available)) / 2;
    if (chance > 1) tally.beyondBounds += chance - 1;
    // A rate above its bound is not cut off: the event is repeated, as far as the giver's weight allows.
    const repeats = Math.floor(chance + random.uniform());
    if (repeats === 0) return false;

    const count = Math.min(repeats * merging.batch, Math.floor(available));
    merging.absorb(y, x, count);
    this.leave(taker);
    swarm.write(taker, y);
    if (giver === taker) weights[taker] /= 2;
    else weights[giver] -= count * weights[taker];
    if (!(weights[giver] > 0)) {
      // The emptied particle takes half of the merged one, so the count stays as it is.
      this.leave(giver);
      swarm.write(giver, y);
      weights[taker] /= 2;
      weights[giver] = weights[taker];
      this.enter(swarm, giver);
    }
    this.enter(swarm, taker);
    return true;
  }
}
