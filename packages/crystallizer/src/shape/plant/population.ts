import type { Geometry } from "../material/geometry";

/**
 * Weighted crystals: each stands for `counts[i]` alike. Those of one group share their offset to sigma, and so their
 * growth, which gathers in `pending` until `settle` adds it to the sizes.
 */
export class Population {
  readonly counts: number[] = [];
  /** `sizes[i * faces + f]`, in m. */
  readonly sizes: number[] = [];
  readonly groups: number[] = [];
  /** For live lattices: the index of the surfaces that the crystal has or inherits, or -1. */
  readonly surfaces: number[] = [];
  /** `pending[group * faces + f]`. */
  readonly pending: Float64Array;
  private readonly one: Float64Array;

  constructor(
    readonly geometry: Geometry,
    readonly faces: number,
    readonly groupCount: number,
  ) {
    this.pending = new Float64Array(groupCount * faces);
    this.one = new Float64Array(faces);
  }

  get length(): number {
    return this.counts.length;
  }

  add(count: number, sizes: ArrayLike<number>, group: number, surface: number = -1): void {
    for (let f = 0; f < this.faces; f++) this.sizes.push(sizes[f] - this.pending[group * this.faces + f]);
    this.counts.push(count);
    this.groups.push(group);
    this.surfaces.push(surface);
  }

  /** The sizes of crystal i, valid until the next call. `growth` is laid out as `pending` is. */
  sizesOf(i: number, growth: Float64Array = this.pending): Float64Array {
    const { faces, one, sizes } = this;
    const offset = this.groups[i] * faces;
    for (let f = 0; f < faces; f++) one[f] = sizes[i * faces + f] + growth[offset + f];
    return one;
  }

  volumeOf(i: number, growth: Float64Array = this.pending): number {
    const sizes = this.sizesOf(i, growth);
    const volume = this.geometry.volume(sizes);
    if (volume > 0 && volume < Infinity) return volume;
    throw this.geometry.impossible(sizes);
  }

  totalVolume(growth: Float64Array = this.pending): number {
    let sum = 0;
    for (let i = 0; i < this.counts.length; i++) sum += this.counts[i] * this.volumeOf(i, growth);
    return sum;
  }

  totalCount(): number {
    let sum = 0;
    for (const count of this.counts) sum += count;
    return sum;
  }

  /** Number means; zeros if there are no crystals. */
  meanSizes(): Float64Array {
    const means = new Float64Array(this.faces);
    const total = this.totalCount();
    for (let i = 0; i < this.counts.length; i++) {
      const sizes = this.sizesOf(i);
      for (let f = 0; f < this.faces; f++) means[f] += (this.counts[i] / total) * sizes[f];
    }
    return means;
  }

  /** A quantity of each crystal. */
  each(quantity: (sizes: Float64Array) => number): Float64Array {
    return Float64Array.from(this.counts, (_, i) => quantity(this.sizesOf(i)));
  }

  settle(): void {
    for (let i = 0; i < this.counts.length; i++) {
      const sizes = this.sizesOf(i);
      for (let f = 0; f < this.faces; f++) this.sizes[i * this.faces + f] = sizes[f];
    }
    this.pending.fill(0);
  }
}

export function aspectOf(sizes: Float64Array): number {
  return sizes[0] / sizes[1];
}
