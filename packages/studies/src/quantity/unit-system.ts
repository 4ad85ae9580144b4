import { type FieldPath, InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { type Dimension, describeDimension, dimension, PURE, sameDimension, siUnit, times } from "./dimension";

/** A dimension, or one that is still to be multiplied by a power of the basis: -1 for a number of particles. */
export type Expectation = Dimension | { readonly dimension: Dimension; readonly basisPower: 1 | -1 };

export function perBasis(of: Dimension): Expectation {
  return { dimension: of, basisPower: -1 };
}

/** What particles are counted per: a m3, a kg, or the whole vessel. */
export type Basis = "m3" | "kg" | "1";

const BASES: Readonly<Record<Basis, Dimension>> = { m3: dimension({ m: 3 }), kg: dimension({ kg: 1 }), "1": PURE };

/** Checks the units that a study gives, and learns from them which of its results are known to be in SI. */
export class UnitSystem {
  lengthIsSI = false;
  timeIsSI = false;

  /** If no `basis` is given, the first quantity that shows one sets it. */
  constructor(public basis?: Basis) {}

  fits(given: Dimension, expectation: Expectation): boolean {
    return this.options(expectation).some(([, option]) => sameDimension(given, option));
  }

  require(given: Dimension, expectation: Expectation, written: unknown, path: FieldPath): void {
    const options = this.options(expectation);
    const match = options.find(([, option]) => sameDimension(given, option));
    if (!match) {
      const wanted = options.map(([, option]) => describeDimension(option)).join(" or ");
      const detail = `wrong dimension: expected ${wanted}, got ${show(written)}, whose SI unit is ${siUnit(given)}`;
      throw new InputError("wrong-dimension", detail, path);
    }
    this.basis = match[0];
    this.learn("basisPower" in expectation ? expectation.dimension : expectation);
  }

  /** A formula such as `8*tau` or `1/tau` is in SI if a name in it has the key's own dimension, or the inverse. */
  notice(used: Dimension | undefined, expectation: Expectation): void {
    if (!used || "basisPower" in expectation) return;
    if (sameDimension(used, expectation) || sameDimension(times(used, expectation), PURE)) this.learn(expectation);
  }

  /** The unit of a sum over the particles of length^power, if it is known. */
  momentUnit(power: number): string | undefined {
    if (!this.basis || (power > 0 && !this.lengthIsSI)) return undefined;
    const above = siUnit(dimension({ m: power }));
    return this.basis === "1" ? above : `${above}/${this.basis}`;
  }

  private learn([, length, time]: Dimension): void {
    this.lengthIsSI ||= length !== 0;
    this.timeIsSI ||= time !== 0;
  }

  private options(expectation: Expectation): [Basis | undefined, Dimension][] {
    if (!("basisPower" in expectation)) return [[this.basis, expectation]];
    const bases = this.basis ? [this.basis] : (Object.keys(BASES) as Basis[]);
    return bases.map((basis) => [basis, times(expectation.dimension, BASES[basis], expectation.basisPower)]);
  }
}
