import type { FieldPath } from "@ostwald/numerics";
import { requireKnownKeys, requireNonNegative, requirePositive } from "@ostwald/numerics/internal";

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
  requirePositive(medium.inside, [...path, "inside"]);
  requirePositive(medium.outside, [...path, "outside"]);
  requireNonNegative(medium.kappa, [...path, "kappa"]);
}
