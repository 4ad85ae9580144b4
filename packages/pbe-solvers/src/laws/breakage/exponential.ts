import { requirePositive } from "@ostwald/numerics/internal";
import { type CoordinateOptions, readCoordinate } from "../geometry";
import { type Coefficient, coefficient, fill, type LibrarySizeLaw, sizeLaw } from "../library-law";

interface ExponentialOptions extends CoordinateOptions {
  /** The rate at size zero. */
  readonly k: Coefficient;
  /** Where the rate is e times k: a length or a volume, as x is. */
  readonly size: Coefficient;
}

/** k exp(v / v0) for the volume v, where v0 is the volume at `size`. */
export function exponentialBreakage(options: ExponentialOptions): LibrarySizeLaw {
  const coordinate = readCoordinate(options, ["k", "size"]);
  const parts = { k: coefficient(options.k, "k"), size: coefficient(options.size, "size", requirePositive) };
  return sizeLaw(fill(coordinate === "length" ? "k*exp((x/size)^3)" : "k*exp(x/size)", parts), { coordinate });
}
