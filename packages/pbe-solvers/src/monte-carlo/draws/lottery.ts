/** Picks among entries in proportion to their amounts. */
export class Lottery {
  readonly total: number;
  private readonly below: Float64Array;

  constructor(amounts: ArrayLike<number>) {
    this.below = new Float64Array(amounts.length + 1);
    for (let i = 0; i < amounts.length; i++) this.below[i + 1] = this.below[i] + amounts[i];
    this.total = this.below[amounts.length];
  }

  /** The entry at `u`, in [0, 1). */
  pick(u: number): number {
    const { below } = this;
    const place = Math.min(u, 1 - Number.EPSILON) * this.total;
    let first = 0;
    for (let last = below.length - 2; first < last; ) {
      const middle = (first + last + 1) >> 1;
      if (below[middle] <= place) first = middle;
      else last = middle - 1;
    }
    return first;
  }

  chance(entry: number): number {
    return (this.below[entry + 1] - this.below[entry]) / this.total;
  }

  /** How far into its entry `u` lies, from 0 to 1. */
  within(entry: number, u: number): number {
    return Math.min((u - this.below[entry] / this.total) / this.chance(entry), 1);
  }
}
