/** Weighted particles: number `i` stands for `weights[i]` real ones at the point from `sizes[i * dimensions]` on. */
export class Swarm {
  count = 0;
  sizes: Float64Array = new Float64Array(0);
  weights: Float64Array = new Float64Array(0);

  constructor(readonly dimensions: number) {}

  /** Makes room for `count` particles. This may replace the arrays. */
  reserve(count: number): void {
    if (count <= this.weights.length) return;
    const { sizes, weights } = this;
    this.weights = new Float64Array(2 * count);
    this.sizes = new Float64Array(2 * count * this.dimensions);
    this.weights.set(weights);
    this.sizes.set(sizes);
  }

  read(i: number, point: Float64Array): void {
    const { dimensions, sizes } = this;
    for (let d = 0; d < dimensions; d++) point[d] = sizes[i * dimensions + d];
  }

  write(i: number, point: Readonly<Float64Array>): void {
    const { dimensions, sizes } = this;
    for (let d = 0; d < dimensions; d++) sizes[i * dimensions + d] = point[d];
  }

  /** Returns the new particle's index. */
  add(point: Readonly<Float64Array>, weight: number): number {
    this.reserve(this.count + 1);
    this.write(this.count, point);
    this.weights[this.count] = weight;
    return this.count++;
  }

  /** Adds all of `other`, with its weights multiplied by `factor`. */
  append(other: Swarm, factor: number = 1): void {
    const { count, dimensions } = this;
    this.reserve(count + other.count);
    this.sizes.set(other.sizes.subarray(0, other.count * dimensions), count * dimensions);
    for (let i = 0; i < other.count; i++) this.weights[count + i] = factor * other.weights[i];
    this.count += other.count;
  }

  copy(other: Swarm, factor: number = 1): void {
    this.count = 0;
    this.append(other, factor);
  }

  /** Drops the particles without weight, and keeps the order of the others. */
  compact(): void {
    const { dimensions, sizes, weights } = this;
    let kept = 0;
    for (let i = 0; i < this.count; i++) {
      if (!(weights[i] > 0)) continue;
      for (let d = 0; d < dimensions; d++) sizes[kept * dimensions + d] = sizes[i * dimensions + d];
      weights[kept++] = weights[i];
    }
    this.count = kept;
  }

  number(): number {
    let sum = 0;
    for (let i = 0; i < this.count; i++) sum += this.weights[i];
    return sum;
  }
}

/** `value` to a power that is usually 1, 2 or 3. */
export function raised(value: number, power: number): number {
  return power === 1 ? value : power === 3 ? value * value * value : power === 2 ? value * value : value ** power;
}

export function rootOf(value: number, power: number): number {
  return power === 1 ? value : power === 3 ? Math.cbrt(value) : value ** (1 / power);
}
