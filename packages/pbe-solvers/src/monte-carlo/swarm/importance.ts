import type { Swarm } from "./swarm";

/** The parts of the particles that are spent on the moments of order 0, 1, 2, 3 and 5. */
const FOR_LENGTHS = [0.3, 0.1, 0.1, 0.35, 0.15];
const FOR_MASSES = [0.35, 0.35, 0.2, 0.1, 0];

/** One size for a point: the sum of its coordinates, each relative to its mean. */
export class Gauge {
  private readonly scales: Float64Array;

  constructor(dimensions: number) {
    this.scales = new Float64Array(dimensions);
  }

  fit({ count, dimensions, sizes, weights }: Swarm): void {
    for (let d = 0; d < dimensions; d++) {
      let number = 0;
      let first = 0;
      for (let i = 0; i < count; i++) {
        number += weights[i];
        first += weights[i] * sizes[i * dimensions + d];
      }
      this.scales[d] = first > 1e-290 * number ? number / first : 0;
    }
  }

  /** For the point that starts at `sizes[at]`. */
  of(sizes: Float64Array, at: number): number {
    const { scales } = this;
    let sum = 0;
    for (let d = 0; d < scales.length; d++) sum += scales[d] * sizes[at + d];
    return sum;
  }
}

/**
 * Each particle's importance: a blend of its shares of the number and of the higher moments. With equal importance for
 * all, the many small particles and the few large ones are both resolved.
 */
export class Importance {
  /** They add up to one. */
  shares: Float64Array = new Float64Array(0);
  /** By the gauge. */
  sizes: Float64Array = new Float64Array(0);
  private readonly gauge: Gauge;
  private readonly parts: readonly number[];
  private readonly factors: Float64Array;

  constructor(massPowers: readonly number[]) {
    this.gauge = new Gauge(massPowers.length);
    this.parts = massPowers.every((power) => power === 3) ? FOR_LENGTHS : FOR_MASSES;
    this.factors = new Float64Array(this.parts.length);
  }

  weigh(swarm: Swarm): void {
    const { count, dimensions, weights } = swarm;
    if (this.shares.length < count) [this.shares, this.sizes] = [0, 0].map(() => new Float64Array(2 * count));
    const { shares, sizes, gauge, parts, factors } = this;
    gauge.fit(swarm);
    const perNumber = 1 / swarm.number();
    // Written out, since this runs at every step.
    let m1 = 0;
    let m2 = 0;
    let m3 = 0;
    let m5 = 0;
    for (let i = 0; i < count; i++) {
      const size = gauge.of(swarm.sizes, i * dimensions);
      const first = weights[i] * perNumber * size;
      const third = first * size * size;
      sizes[i] = size;
      m1 += first;
      m2 += first * size;
      m3 += third;
      m5 += third * size * size;
    }
    factors.set([1, m1, m2, m3, m5]);
    let spent = 0;
    for (let k = 0; k < factors.length; k++) {
      const exists = factors[k] > 0 && factors[k] < Infinity;
      factors[k] = exists ? parts[k] / factors[k] : 0;
      if (exists) spent += parts[k];
    }
    const scale = perNumber / spent;
    for (let i = 0; i < count; i++) {
      const s = sizes[i];
      shares[i] =
        weights[i] *
        scale *
        (factors[0] + s * (factors[1] + s * (factors[2] + s * (factors[3] + s * (s * factors[4])))));
    }
  }
}
