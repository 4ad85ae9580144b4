import type { Random } from "@ostwald/numerics";
import { rootOf, type Swarm } from "../swarm/swarm";
import type { System } from "../system";

/** Replaces a weighted particle by its fragments. */
export class Breaking {
  private readonly parent: Float64Array;
  private readonly fragment: Float64Array;
  /** With independent shares: those of each coordinate, and their counts. */
  private readonly shares: Float64Array[];
  private readonly counts: Float64Array[];
  private readonly current: Int32Array;
  private readonly left: Float64Array;

  constructor(
    private readonly system: System,
    private readonly law: NonNullable<System["breakage"]>,
    private readonly random: Random,
  ) {
    [this.parent, this.fragment, this.left] = [0, 0, 0].map(() => new Float64Array(system.dimensions));
    [this.shares, this.counts] = [0, 0].map(() => law.split.map(() => law.fragments.shares.slice()));
    this.current = new Int32Array(system.dimensions);
  }

  /** Appends the fragments of particle `i`, and leaves it without weight. */
  apply(swarm: Swarm, i: number): void {
    const { parent, fragment } = this;
    const { fragments, split, independent } = this.law;
    const weight = swarm.weights[i];
    swarm.weights[i] = 0;
    swarm.read(i, parent);
    if (independent) {
      this.applyApart(swarm, weight);
      return;
    }
    fragments.draw(this.system.mass.at(parent, 0), this.random);
    for (let k = 0; k < fragments.shares.length; k++) {
      for (let d = 0; d < split.length; d++) fragment[d] = parent[d] * rootOf(fragments.shares[k], split[d]);
      swarm.add(fragment, weight * fragments.counts[k]);
    }
  }

  /**
   * Each coordinate's fragments are laid round a ring by their counts, and the rings are turned at random. Reading
   * across them pairs the shares independently, and still hands out all of each coordinate.
   */
  private applyApart(swarm: Swarm, weight: number): void {
    const { parent, fragment, shares, counts, current, left, random } = this;
    const { fragments, split } = this.law;
    let ring = 0;
    for (let d = 0; d < split.length; d++) {
      fragments.draw(this.system.mass.at(parent, 0), random);
      shares[d].set(fragments.shares);
      counts[d].set(fragments.counts);
      ring = counts[d].reduce((sum, count) => sum + count);
      current[d] = 0;
      left[d] = counts[d][0] - (d > 0 ? random.uniform() * ring : 0);
    }
    while (ring > 0) {
      let arc = ring;
      for (let d = 0; d < split.length; d++) {
        while (left[d] <= 0) {
          current[d] = (current[d] + 1) % counts[d].length;
          left[d] += counts[d][current[d]];
        }
        fragment[d] = parent[d] * rootOf(shares[d][current[d]], split[d]);
        arc = Math.min(arc, left[d]);
      }
      swarm.add(fragment, weight * arc);
      for (let d = 0; d < split.length; d++) left[d] -= arc;
      ring -= arc;
    }
  }
}
