import { momentOf, type Population } from "../../population/population";
import type { CompiledLaw, Model } from "../../problem/model";
import type { Conditions } from "../../problem/problem";

/** The share of the tolerance by which reflection at size zero may move the mean size. */
const NEGLIGIBLE = 1e-3;

/**
 * Dispersion in closed moment equations. For D = a + b x + c x^2, dm_k/dt = k ((k - 1) a m_(k-2) + k b m_(k-1) + (k + 1) c m_k),
 * and a n(0) more for m1. That term is left out, and bounded by how far size zero can have pushed the particles back.
 */
export class MomentDispersion {
  private largest = 0;
  /** The least of G(0) / a so far. */
  private leastDrift = Infinity;
  private negative = false;

  constructor(
    private readonly model: Model,
    private readonly law: CompiledLaw,
  ) {}

  addRates(now: Conditions, size: number, m: Float64Array, dydt: Float64Array, offset: number): void {
    const dispersion = this.law.at(now);
    const atSize = dispersion(size, 0);
    if (this.law.dependsOnSize) {
      const c = (dispersion(2 * size, 0) - 2 * atSize) / (2 * size * size);
      const b = atSize / size - c * size;
      this.negative ||= Math.min(b * size, c * size * size) < -1e-12 * atSize;
      for (let k = 1; k < m.length; k++) dydt[offset + k] += k * (k * b * m[k - 1] + (k + 1) * c * m[k]);
      return;
    }
    for (let k = 2; k < m.length; k++) dydt[offset + k] += k * (k - 1) * atSize * m[k - 2];
    if (atSize === 0) return;
    const growth = this.model.growth?.at(now);
    const atZero = growth?.(0, 0) ?? 0;
    this.largest = Math.max(this.largest, atSize);
    this.negative ||= (growth?.(size, 0) ?? 0) < atZero;
    this.leastDrift = Math.min(this.leastDrift, Math.max(atZero, 0) / atSize);
  }

  /** Why the moments up to the time `t` cannot be trusted, if they cannot. */
  doubt(t: number, tolerance: number): string | undefined {
    const { initial, feed } = this.model;
    if (this.negative) return "dispersion or growth falls with size, and moments cannot show where that leads";
    const isClear = (population: Population): boolean =>
      this.push(population, t) <= NEGLIGIBLE * tolerance * momentOf(population.points, 1);
    if (this.largest === 0 || (isClear(initial) && (!feed || isClear(feed.population)))) return undefined;
    return "dispersion may carry particles to size zero";
  }

  /** Two bounds for a reflected random walk: that without drift by the time `t`, and that with the least drift ever. */
  private push({ points: { sizes, numbers } }: Population, t: number): number {
    const spread = Math.sqrt(2 * this.largest * t);
    let sum = 0;
    for (const [i, size] of sizes.entries()) {
      const z = size / spread;
      const withoutDrift = (Math.sqrt(2 / Math.PI) * spread * Math.exp((-z * z) / 2)) / (1 + z * z) || 0;
      sum += numbers[i] * Math.min(withoutDrift, Math.exp(-this.leastDrift * size) / this.leastDrift);
    }
    return sum;
  }
}
