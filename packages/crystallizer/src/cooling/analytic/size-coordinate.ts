import { gaussLegendre, knotsPassed } from "@ostwald/numerics/internal";

/** The sizes of the table grow by this share, for which cubics are good to about 1e-11. */
const SPACING = 0.008;

/** The cubic through values and slopes at ascending knots. It is infinite from just beyond the last. */
export function hermite(knots: Float64Array, values: Float64Array, slopes: Float64Array): (x: number) => number {
  const last = knots.length - 1;
  return (x) => {
    if (x > knots[last] * (1 + 1e-12)) return Infinity;
    const i = Math.min(Math.max(knotsPassed(knots, x), 1), last);
    const width = knots[i] - knots[i - 1];
    const s = (x - knots[i - 1]) / width;
    const rise = values[i] - values[i - 1];
    const bend = (1 - s) * (width * slopes[i - 1] - rise) - s * (width * slopes[i] - rise);
    return values[i - 1] + s * (rise + (1 - s) * bend);
  };
}

/** The coordinate in which all crystals grow at the same rate: eq 9 of Bajcinca and Hofmann. */
export interface SizeCoordinate {
  /** lambda: the integral of 1 / sizeFactor from size zero. */
  lengthOf(size: number): number;
  sizeOf(length: number): number;
}

/** It is fine from `smallest` on, and ends at `largest` or where the factor ceases to be positive. */
export function sizeCoordinate(sizeFactor: (x: number) => number, smallest: number, largest: number): SizeCoordinate {
  const { nodes, weights } = gaussLegendre(3);
  const count = Math.ceil(Math.log1p(largest / smallest) / SPACING) + 1;
  const sizes = new Float64Array(count);
  const lengths = new Float64Array(count);
  const factors = new Float64Array(count).fill(1);
  let end = 1;
  for (; end < count; end++) {
    sizes[end] = smallest * Math.expm1(end * SPACING);
    factors[end] = sizeFactor(sizes[end]);
    const half = (sizes[end] - sizes[end - 1]) / 2;
    let gain = 0;
    for (let q = 0; q < nodes.length; q++) gain += (half * weights[q]) / sizeFactor(sizes[end] - half * (1 - nodes[q]));
    lengths[end] = lengths[end - 1] + gain;
    if (!(factors[end] > 0 && factors[end] < Infinity && lengths[end] > lengths[end - 1] && gain < Infinity)) break;
  }
  const inverses = factors.map((factor) => 1 / factor);
  return {
    lengthOf: hermite(sizes.subarray(0, end), lengths, inverses),
    sizeOf: hermite(lengths.subarray(0, end), sizes, factors),
  };
}
