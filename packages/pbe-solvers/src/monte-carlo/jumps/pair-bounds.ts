import type { Merging } from "./merging";
import { MOST_GROUPS, type SizeGroups } from "./size-groups";

const MARGIN = 1.1;
/** Every pair is tried now and then, whatever its bound: this many trials a spell, and this share of all. */
const LEAST_TRIALS = 16;
const LEAST_SHARE = 0.02;

/**
 * How often a pair of particles is tried, by their two groups: the largest rate among the groups' outposts. That bounds
 * any kernel that is monotonic across a group. `caution` multiplies it, for kernels that have proved otherwise.
 */
export class PairBounds {
  readonly bounds = new Float64Array(MOST_GROUPS * MOST_GROUPS);
  /** For a particle of each group, the sum of its bounds with all particles, and once more with itself. */
  readonly sums = new Float64Array(MOST_GROUPS);
  private floor = 0;

  constructor(
    private readonly groups: SizeGroups,
    private readonly merging: Merging,
    private readonly caution: number,
  ) {}

  /** For a spell of `duration`, with `particles` in the groups. */
  build(particles: number, duration: number): void {
    const { bounds, sums } = this;
    const { count, members } = this.groups;
    this.floor = 0;
    bounds.fill(0);
    for (let a = 0; a < count; a++) for (let b = 0; b <= a; b++) this.find(a, b);
    this.addUp();
    let total = 0;
    for (let a = 0; a < count; a++) total += (members[a].length * sums[a]) / 2;
    const trials = (this.caution * LEAST_TRIALS) / duration + LEAST_SHARE * total;
    this.floor = (2 * trials) / (particles * (particles + 1));
    for (let k = 0; k < bounds.length; k++) bounds[k] = Math.max(bounds[k], this.floor);
    this.addUp();
  }

  /** After a particle beyond the rest has joined group `a`. */
  renew(a: number): void {
    for (let b = 0; b < this.groups.count; b++) this.find(a, b);
    this.addUp();
  }

  /** After a particle has joined group `a` (`change` 1) or left it (-1). */
  note(a: number, change: number): void {
    const { bounds, sums, groups } = this;
    // What is left of a sum after its largest term has gone may be all round-off.
    if (groups.members[a].length === 0) this.addUp();
    else for (let b = 0; b < groups.count; b++) sums[b] += change * bounds[a * MOST_GROUPS + b];
  }

  /** The group of a partner for a particle of group `a`, at `u` in [0, 1); -1 for the particle itself. */
  partnerGroup(a: number, u: number): number {
    const { count, members } = this.groups;
    let left = u * this.sums[a];
    for (let b = 0; b < count; b++) {
      left -= this.bounds[a * MOST_GROUPS + b] * members[b].length;
      if (left < 0) return b;
    }
    return -1;
  }

  private find(a: number, b: number): void {
    const { outposts, mostWeight } = this.groups;
    if (mostWeight[a] === 0 || mostWeight[b] === 0) return;
    const giver = mostWeight[a] >= mostWeight[b] ? a : b;
    const taker = a + b - giver;
    let most = 0;
    for (const x of outposts[giver]) {
      for (const y of outposts[taker])
        most = Math.max(most, this.merging.rate(x, mostWeight[giver], y, mostWeight[taker]));
    }
    const bound = Math.max(MARGIN * this.caution * most, this.floor);
    this.bounds[a * MOST_GROUPS + b] = bound;
    this.bounds[b * MOST_GROUPS + a] = bound;
  }

  private addUp(): void {
    const { bounds, sums } = this;
    const { count, members } = this.groups;
    for (let a = 0; a < count; a++) {
      let sum = bounds[a * MOST_GROUPS + a];
      for (let b = 0; b < count; b++) sum += bounds[a * MOST_GROUPS + b] * members[b].length;
      sums[a] = sum;
    }
  }
}
