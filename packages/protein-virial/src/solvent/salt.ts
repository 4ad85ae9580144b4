import type { Warning } from "@ostwald/numerics";
import { requireNonNegative, requireOneOf, requirePositive, show } from "@ostwald/numerics/internal";
import { waterPermittivity } from "./water";

/** In kJ/(mol K). */
export const GAS_CONSTANT = 0.008314462618;
/** The ionic strength, in mol/L, above which linear theory draws a warning. */
const HIGH_SALT = 0.5;

/** The charges of the cation and of the anion, without their signs. */
const SALTS: Readonly<Record<string, readonly [number, number]>> = {
  ...Object.fromEntries(
    "LiCl NaCl KCl NH4Cl NaBr KBr NaI NaNO3 NaSCN KSCN NaOAc".split(" ").map((name) => [name, [1, 1]]),
  ),
  MgCl2: [2, 1],
  MgBr2: [2, 1],
  CaCl2: [2, 1],
  Li2SO4: [1, 2],
  Na2SO4: [1, 2],
  "(NH4)2SO4": [1, 2],
  MgSO4: [2, 2],
};

/** I = ½ Σ c z² of a salt such as `MgBr2` at `concentration`, both in mol/L, and the largest charge of its ions. */
export function saltSolution(salt: string, concentration: number): { ionicStrength: number; valence: number } {
  const [cation, anion] = SALTS[requireOneOf(salt, ["salt"], Object.keys(SALTS))];
  const valence = Math.max(cation, anion);
  // A formula unit holds valence / z ions of charge z.
  return {
    ionicStrength: (requireNonNegative(concentration, ["concentration"]) * valence * (cation + anion)) / 2,
    valence,
  };
}

/** κ in 1/Å, from the ionic strength in mol/L and the temperature in kelvin. The permittivity is water's by default. */
export function inverseDebyeLength(ionicStrength: number, temperature: number, permittivity?: number): number {
  requireNonNegative(ionicStrength, ["ionicStrength"]);
  requirePositive(temperature, ["temperature"]);
  const relative = requirePositive(permittivity ?? waterPermittivity(temperature), ["permittivity"]);
  return 50.290371 * Math.sqrt(ionicStrength / (relative * temperature));
}

/** Where linear theory, which knows salt only by its ionic strength, is poor. */
export function saltWarnings(ionicStrength: number, valence: number = 1): Warning[] {
  const warnings: Warning[] = [];
  if (ionicStrength > HIGH_SALT) {
    const message = `An ionic strength of ${show(ionicStrength)} M is high. Above ${HIGH_SALT} M, the size, binding and hydration of ions matter, and linear theory has none of them.`;
    warnings.push({ code: "high-salt", message });
  }
  if (valence > 1) {
    const message =
      "The salt has divalent ions. They bind to proteins and correlate, but here they only add to the ionic strength.";
    warnings.push({ code: "divalent-salt", message });
  }
  return warnings;
}
