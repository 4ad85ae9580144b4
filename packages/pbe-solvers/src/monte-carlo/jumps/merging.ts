import type { PointFunction } from "../../joint/problem/model";
import type { Conditions } from "../../problem/problem";
import { raised, rootOf } from "../swarm/swarm";
import type { System } from "../system";

/** A large particle takes up small ones in batches of at most this share of its own mass, which bounds the added spread. */
const BATCH_OF_MASS = 2e-3;
/** A batch uses at most this share of the small particle's weight. */
const BATCH_OF_WEIGHT = 0.25;

/**
 * The rules of aggregation between two weighted particles. In an event each real particle of the one with less weight
 * takes up a batch of the other's, usually one, and the other loses that much weight. So mass is kept exactly.
 */
export class Merging {
  /** After `rate`: the size of the batch, and about by what share it changes the taker's mass. */
  batch = 1;
  gain = 1;
  private kernel: PointFunction = () => 0;
  private readonly formulas: (PointFunction | undefined)[] = [];
  /** Zero for a coordinate that merges by formula. */
  private readonly powers: readonly number[];
  private readonly merged: Float64Array;

  constructor(private readonly laws: NonNullable<System["aggregation"]>) {
    this.powers = laws.merge.map((rule) => (typeof rule === "number" ? rule : 0));
    this.merged = new Float64Array(laws.merge.length);
  }

  bind(now: Conditions): void {
    this.kernel = this.laws.kernel.at(now);
    for (const [d, rule] of this.laws.merge.entries()) {
      this.formulas[d] = typeof rule === "number" ? undefined : rule.at(now);
    }
  }

  /** Events per unit time, for a `giver` with at least the weight of the `taker`. It rises with both weights. */
  rate(giver: Float64Array, giverWeight: number, taker: Float64Array, takerWeight: number): number {
    const { powers } = this;
    let gain = 0;
    for (let d = 0; d < powers.length; d++) {
      if (powers[d] === 0) gain = 1;
      else if (giver[d] > 0) gain = Math.max(gain, raised(giver[d] / taker[d], powers[d]));
    }
    this.batch =
      gain < BATCH_OF_MASS
        ? Math.max(Math.min(BATCH_OF_MASS / gain, (BATCH_OF_WEIGHT * giverWeight) / takerWeight), 1)
        : 1;
    this.gain = Math.min(gain * this.batch, 1);
    return (this.kernel(giver, taker) * giverWeight) / this.batch;
  }

  /** Changes `taker` to what it is with `count` of the `giver`. */
  absorb(taker: Float64Array, giver: Float64Array, count: number): void {
    const { powers, formulas, merged } = this;
    const rounds = powers.includes(0) ? count : 1;
    for (let round = 0; round < rounds; round++) {
      for (let d = 0; d < powers.length; d++) {
        const [formula, power] = [formulas[d], powers[d]];
        merged[d] = formula
          ? formula(taker, giver)
          : rootOf(raised(taker[d], power) + (count / rounds) * raised(giver[d], power), power);
      }
      for (let d = 0; d < powers.length; d++) taker[d] = merged[d];
    }
  }
}
