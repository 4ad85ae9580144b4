import { requirePositive } from "@ostwald/numerics/internal";
import { massOf } from "../../population/population";
import type { Daughters } from "../../problem/problem";
import { type CoordinateOptions, readCoordinate } from "../geometry";

/** One chip of `size`, a length or a volume as x is, and the rest. Particles no larger than a chip do not break. */
export function erosionFragments(options: CoordinateOptions & { readonly size: number }): Daughters {
  const coordinate = readCoordinate(options, ["size"]);
  const size = requirePositive(options.size, ["size"]);
  const chip = massOf(size, coordinate === "length" ? 3 : 1);
  const pieces = [
    { count: 1, fraction: 0, offset: chip },
    { count: 1, fraction: 1, offset: -chip },
  ];
  return { pieces, smallestParent: size, coordinate };
}
