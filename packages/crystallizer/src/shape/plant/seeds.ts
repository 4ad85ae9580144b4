import { erf, invalidValue, requireKnownKeys, requirePositive } from "@ostwald/numerics/internal";
import type { ShapeSeeds } from "../batch";
import type { Population } from "./population";

export function checkSeeds(seeds: ShapeSeeds, faces: number): Required<ShapeSeeds> {
  requireKnownKeys(seeds, ["seeds"], ["count", "sizes", "geometricSd"]);
  const { sizes, geometricSd = 1 } = seeds;
  if (sizes?.length !== faces)
    throw invalidValue(["seeds", "sizes"], `${faces} sizes, one for each face`, sizes?.length ?? sizes);
  if (!(geometricSd >= 1 && geometricSd <= 3))
    throw invalidValue(["seeds", "geometricSd"], "a number from 1 to 3", geometricSd);
  return {
    count: requirePositive(seeds.count, ["seeds", "count"]),
    sizes: Array.from(sizes, (size, f) => requirePositive(size, ["seeds", "sizes", f])),
    geometricSd,
  };
}

/** The share of a standard normal variable below z. */
function below(z: number): number {
  return (1 + erf(z / Math.SQRT2)) / 2;
}

/** Adds lognormal seeds in slices of the normal variable, each with its exact count and volume. */
export function addSeeds(population: Population, seeds: Required<ShapeSeeds>, resolution: number): void {
  const spread = Math.log(seeds.geometricSd);
  const slices = spread > 0 ? Math.ceil(48 * resolution) : 1;
  // The volume lies 3 spread further up than the number.
  const edge = (k: number): number => (k === 0 ? -40 : k === slices ? 40 : -3 + ((6 + 3 * spread) * k) / slices);
  for (let k = 0; k < slices; k++) {
    const share = below(edge(k + 1)) - below(edge(k));
    const volumeShare = below(edge(k + 1) - 3 * spread) - below(edge(k) - 3 * spread);
    const scale = Math.exp(1.5 * spread ** 2) * Math.cbrt(volumeShare / share);
    const sizes = Array.from(seeds.sizes, (size) => size * scale);
    for (let group = 0; group < population.groupCount; group++) {
      population.add((seeds.count * share) / population.groupCount, sizes, group);
    }
  }
}
