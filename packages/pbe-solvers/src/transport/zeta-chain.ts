/** A ζ below this share of the mean size may be rounding. */
const LEAST = 1e-9;

/**
 * Converts between moments and their ζ. A set lies inside the moment space of x ≥ 0 exactly if all its ζ are positive,
 * and any ζ that are not negative give a realizable set. Place 0 of a chain holds m0; place 1, ζ1, is the mean.
 */
export class ZetaChain {
  private readonly quotients: Float64Array;
  private readonly differences: Float64Array;

  constructor(private readonly length: number) {
    this.quotients = new Float64Array(length);
    this.differences = new Float64Array(length);
  }

  /** The quotient-difference algorithm. Returns how many leading places it found clearly positive, and wrote. */
  fromMoments(moments: ArrayLike<number>, at: number, chain: Float64Array, to: number): number {
    const { quotients: q, differences: e, length } = this;
    if (!(moments[at] > 0 && moments[at] < Infinity)) return 0;
    chain[to] = moments[at];
    for (let i = 0; i < length - 1; i++) {
      q[i] = moments[at + i + 1] / moments[at + i];
      e[i] = 0;
    }
    const least = LEAST * Math.abs(q[0]);
    for (let k = 1; k < length; k++) {
      const odd = (k & 1) === 1;
      if (!odd) for (let i = 0; i < length - k; i++) e[i] = q[i + 1] - q[i] + e[i + 1];
      else if (k > 1) for (let i = 0; i < length - k; i++) q[i] = q[i + 1] * (e[i + 1] / e[i]);
      const zeta = odd ? q[0] : e[0];
      if (!(zeta > least && zeta < Infinity)) return k;
      chain[to + k] = zeta;
    }
    return length;
  }

  /** A sum of positive terms, and so accurate to rounding. */
  toMoments(chain: Float64Array, moments: Float64Array, to: number): void {
    const { quotients: row, length } = this;
    moments[to] = chain[0];
    for (let j = 0; j < length; j++) row[j] = chain[0];
    for (let i = 1; i < length; i++) {
      let sum = 0;
      for (let j = i; j < length; j++) row[j] = sum += chain[j - i + 1] * row[j];
      moments[to + i] = row[i];
    }
  }
}
