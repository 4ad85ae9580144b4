import { massOf, sizeOf } from "../population/population";
import type { Model } from "../problem/model";

/** Sizes this close are one size, reached by two routes. */
export const SAME_SIZE = 1e-13;

/** The index of `size` among the ascending `sizes` from `first` on, or -1. */
export function atomAt(sizes: ArrayLike<number>, first: number, size: number): number {
  let index = first;
  for (let end = sizes.length; index < end; ) {
    const middle = (index + end) >> 1;
    if (sizes[middle] < size * (1 - SAME_SIZE)) index = middle + 1;
    else end = middle;
  }
  return index < sizes.length && sizes[index] <= size * (1 + SAME_SIZE) ? index : -1;
}

/** The mass of which all these sizes' masses are whole multiples, if it is the smallest of them; else 0. */
export function commonMass(sizes: readonly number[], massPower: 1 | 3): number {
  const masses = sizes.filter((size) => size > 0).map((size) => massOf(size, massPower));
  const unit = masses.reduce((least, mass) => Math.min(least, mass), Infinity);
  return masses.length > 0 && masses.every((mass) => Math.abs(mass / unit - Math.round(mass / unit)) < 1e-9) ? unit : 0;
}

/** The nearest size that lies halfway between two multiples of `unit` in mass. */
export function betweenMultiples(size: number, unit: number, massPower: 1 | 3): number {
  return unit > 0 ? sizeOf((Math.floor(massOf(size, massPower) / unit) + 0.5) * unit, massPower) : size;
}

/**
 * Without growth, particles of single sizes merge and break into other single sizes, which no cubic can follow.
 * Returns those sizes in ascending order: the `seeds`, then their products by generation, up to `most` in all.
 */
export function reachableSizes(
  { massPower, aggregation, breakage }: Model,
  seeds: readonly number[],
  most: number,
): number[] {
  const unit = aggregation && !breakage?.pieces.some((piece) => piece.fraction > 0) ? commonMass(seeds, massPower) : 0;
  if (unit > 0) {
    return joined(
      seeds,
      Array.from({ length: most }, (_, i) => sizeOf((i + 1) * unit, massPower)),
      most,
    );
  }
  let sizes = joined([], seeds, Infinity);
  for (let newest = sizes; newest.length > 0 && sizes.length < most; ) {
    const products: number[] = [];
    for (const size of newest) {
      const mass = massOf(size, massPower);
      if (aggregation) for (const other of sizes) products.push(sizeOf(mass + massOf(other, massPower), massPower));
      if (!breakage || size <= breakage.smallestParent * (1 + 1e-9)) continue;
      for (const { fraction, offset } of breakage.pieces) products.push(sizeOf(fraction * mass + offset, massPower));
    }
    const before = sizes;
    // Halving goes on for ever, but what is this small holds nothing that double precision can see.
    sizes = joined(
      before,
      products.filter((size) => size > 1e-30 * before[before.length - 1]),
      most,
    );
    newest = sizes.filter((size) => atomAt(before, 0, size) < 0);
  }
  return sizes;
}

function joined(kept: readonly number[], candidates: readonly number[], most: number): number[] {
  const old = Float64Array.from(kept).sort();
  const all = [...old];
  let last = -1;
  for (const size of Float64Array.from(candidates).sort()) {
    if (all.length >= most) break;
    if (size > last * (1 + SAME_SIZE) && atomAt(old, 0, size) < 0) all.push(size);
    last = size;
  }
  return all.sort((a, b) => a - b).filter((size, i) => i === 0 || size > all[i - 1] * (1 + SAME_SIZE));
}
