import type { FieldPath } from "@ostwald/numerics";
import { invalidValue, requireKnownKeys, requireNonNegative, requirePositive } from "@ostwald/numerics/internal";

/** The Coulomb constant, in kJ Å/(mol e²). */
export const COULOMB = 1389.354576;

/** The dielectric inside the bodies, which holds no ions, and the electrolyte around them. */
export interface Medium {
  /** Relative permittivities. */
  readonly inside: number;
  readonly outside: number;
  /** The inverse Debye length, in 1/Å; 0 without salt. */
  readonly kappa: number;
}

export function checkMedium(medium: Medium, path: FieldPath): void {
  requireKnownKeys(medium, path, ["inside", "outside", "kappa"]);
  for (const key of ["inside", "outside"] as const) {
    if (requirePositive(medium[key], [...path, key]) >= 1 && medium[key] <= 1e6) continue;
    throw invalidValue([...path, key], "a relative permittivity from 1 to 1e6", medium[key]);
  }
  if (requireNonNegative(medium.kappa, [...path, "kappa"]) <= 10) return;
  throw invalidValue([...path, "kappa"], "an inverse Debye length in 1/Å, of at most 10", medium.kappa);
}
