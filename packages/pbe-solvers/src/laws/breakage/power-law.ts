import { InputError } from "@ostwald/numerics";
import { requireFinite, requirePositive } from "@ostwald/numerics/internal";
import { type CoordinateOptions, readCoordinate } from "../geometry";
import { type Coefficient, coefficient, fill, type LibrarySizeLaw, sizeLaw } from "../library-law";

interface PowerLawOptions extends CoordinateOptions {
  /** The rate at `size`. */
  readonly k: Coefficient;
  /** A length or a volume, as x is. */
  readonly size: Coefficient;
  /** Give one of the two: the power of the length, or that of the volume. */
  readonly lengthPower?: number;
  readonly volumePower?: number;
}

/** k times a power of the particle's length or volume over that at `size`. Qamar 2011, eq. 37, has volumePower 1. */
export function powerLawBreakage(options: PowerLawOptions): LibrarySizeLaw {
  const coordinate = readCoordinate(options, ["k", "size", "lengthPower", "volumePower"]);
  const { lengthPower, volumePower } = options;
  if ((lengthPower === undefined) === (volumePower === undefined)) {
    throw new InputError("invalid-value", "give one of lengthPower and volumePower", ["lengthPower"]);
  }
  const ofLength =
    volumePower === undefined
      ? requireFinite(lengthPower, ["lengthPower"])
      : 3 * requireFinite(volumePower, ["volumePower"]);
  const expression = fill("k*(x/size)^power", {
    k: coefficient(options.k, "k"),
    size: coefficient(options.size, "size", requirePositive),
    power: coordinate === "length" ? ofLength : (volumePower ?? ofLength / 3),
  });
  return sizeLaw(expression, { coordinate });
}
