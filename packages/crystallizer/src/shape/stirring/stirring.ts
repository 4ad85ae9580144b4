import { InputError } from "@ostwald/numerics";
import { invalidValue, requireInteger, requireKnownKeys, requirePositive, show } from "@ostwald/numerics/internal";

/** Lengths in m. */
export interface Impeller {
  readonly diameter: number;
  readonly bladeHeight: number;
  readonly blades: number;
  /** Of the blades to the horizontal, in degrees. */
  readonly bladeAngle: number;
  /** On the shaft. Default 1. */
  readonly count?: number;
  readonly tankDiameter: number;
  readonly fillHeight: number;
  /** The correlation's constant. Default 16, for a tank without baffles. */
  readonly vesselConstant?: number;
}

export interface Stirrer {
  /** The mean power input, in W/kg. */
  readonly power: number;
  /** In m2/s. */
  readonly kinematicViscosity: number;
  /** Without it, the dissipation is taken to be even. */
  readonly impeller?: Impeller;
}

/** The turbulence where the dissipation is greatest. */
export interface Turbulence {
  /** The greatest dissipation over the mean. */
  dissipationRatio: number;
  /** In W/kg. */
  dissipation: number;
  /** In 1/s. */
  shearRate: number;
  /** In m and s. */
  kolmogorovLength: number;
  kolmogorovTime: number;
}

/** Kwon et al. 2013, eq. 7. */
function dissipationRatio(impeller: Impeller): number {
  const lengths = ["diameter", "bladeHeight", "tankDiameter", "fillHeight"] as const;
  const at = (key: string): string[] => ["impeller", key];
  requireKnownKeys(impeller, ["impeller"], [...lengths, "blades", "bladeAngle", "count", "vesselConstant"]);
  const [d, h, D, H] = lengths.map((key) => requirePositive(impeller[key], at(key)));
  if (d >= D) throw invalidValue(at("diameter"), `less than the tank's ${show(D)} m`, d);
  const angle = requirePositive(impeller.bladeAngle, at("bladeAngle"));
  if (angle > 90) throw invalidValue(at("bladeAngle"), "at most 90 degrees", angle);
  const blades = requireInteger(impeller.blades, at("blades"), 1, 100);
  const count = requireInteger(impeller.count ?? 1, at("count"), 1, 100);
  const swept = (d / D) ** 2 * (((h / d) * count * D) / H) ** (2 / 3) * blades ** 0.6;
  const constant = requirePositive(impeller.vesselConstant ?? 16, at("vesselConstant"));
  const ratio = constant / (swept * Math.sin((angle * Math.PI) / 180) ** 1.15);
  if (ratio >= 1) return ratio;
  const detail = `the correlation puts the greatest dissipation at ${show(ratio)} of the mean, so it does not cover this impeller. Check its sizes.`;
  throw new InputError("invalid-value", detail, ["impeller"]);
}

/** The shear rate and the Kolmogorov scales of a stirred tank (Kwon et al. 2013, eqs. 7 to 9). */
export function stirring(stirrer: Stirrer): Turbulence {
  requireKnownKeys(stirrer, [], ["power", "kinematicViscosity", "impeller"]);
  const viscosity = requirePositive(stirrer.kinematicViscosity, ["kinematicViscosity"]);
  const ratio = stirrer.impeller === undefined ? 1 : dissipationRatio(stirrer.impeller);
  const dissipation = ratio * requirePositive(stirrer.power, ["power"]);
  const shearRate = Math.sqrt(dissipation / viscosity);
  return {
    dissipationRatio: ratio,
    dissipation,
    shearRate,
    kolmogorovLength: Math.sqrt(viscosity / shearRate),
    kolmogorovTime: 1 / shearRate,
  };
}
