import type { Random } from "@ostwald/numerics";
import type { JointBreakage } from "../../joint/problem/model";
import { momentOf } from "../../population/population";
import { Lottery } from "./lottery";
import { fineCells } from "./source";

/** The fragments of an event. The sizes of `spread` are those of a parent of size 1, whose mass is size^`massPower`. */
type FragmentLaw = JointBreakage["daughters"];

/**
 * Draws the fragments of one event, with their exact number and mass every time. Any distribution is a mixture of
 * two-point ones with its own mean, so the continuous part is drawn as one share below the mean and one above.
 */
export class Fragments {
  /** After `draw`: each fragment's share of its parent's mass, and how many there are of it. */
  readonly shares: Float64Array;
  readonly counts: Float64Array;
  private readonly pieces: FragmentLaw["pieces"];
  private readonly table: number[] = [];
  private readonly count: number = 0;
  private readonly mean: number = 0;
  /** The shares below the mean and those above, by number and by number times the distance from the mean. */
  private readonly sides: { byNumber: Lottery; byDistance: Lottery }[] = [];

  constructor({ spread, pieces, massPower }: FragmentLaw) {
    this.pieces = pieces;
    if (spread && spread.panels.length > 0) {
      const { numbers, masses } = fineCells(spread, massPower);
      this.table = masses.map((mass, i) => mass / numbers[i] || 0);
      this.count = momentOf(spread.points, 0);
      this.mean = momentOf(spread.points, massPower) / this.count;
      this.sides = [-1, 1].map((sign) => {
        const distances = this.table.map((share) => Math.max(sign * (share - this.mean), 0));
        return {
          byNumber: new Lottery(numbers.map((number, i) => (distances[i] > 0 ? number : 0))),
          byDistance: new Lottery(numbers.map((number, i) => number * distances[i])),
        };
      });
    }
    this.shares = new Float64Array(pieces.length + this.sides.length);
    this.counts = this.shares.map((_, k) => pieces[k]?.count ?? 0);
  }

  draw(parentMass: number, random: Random): void {
    const { pieces, shares, counts, table, mean, sides } = this;
    const k = pieces.length;
    for (let i = 0; i < k; i++) {
      const { fraction, offset } = pieces[i];
      shares[i] = offset === 0 ? fraction : Math.max(fraction + offset / parentMass, 0);
    }
    if (sides.length === 0) return;
    const [below, above] = sides;
    const leadsBelow = random.uniform() * (below.byNumber.total + above.byNumber.total) < below.byNumber.total;
    const small = table[(leadsBelow ? below.byNumber : below.byDistance).pick(random.uniform())];
    const large = table[(leadsBelow ? above.byDistance : above.byNumber).pick(random.uniform())];
    shares[k] = small;
    shares[k + 1] = large;
    counts[k] = (this.count * (large - mean)) / (large - small);
    counts[k + 1] = (this.count * (mean - small)) / (large - small);
  }
}
