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

/** In 1/Å. */
export const LARGEST_KAPPA = 10;

export function requirePermittivity(value: number, path: FieldPath): number {
  if (requirePositive(value, path) >= 1 && value <= 1e6) return value;
  throw invalidValue(path, "a relative permittivity from 1 to 1e6", value);
}

export function checkMedium(medium: Medium, path: FieldPath): void {
  requireKnownKeys(medium, path, ["inside", "outside", "kappa"]);
  for (const key of ["inside", "outside"] as const) requirePermittivity(medium[key], [...path, key]);
  if (requireNonNegative(medium.kappa, [...path, "kappa"]) <= LARGEST_KAPPA) return;
  throw invalidValue([...path, "kappa"], `an inverse Debye length in 1/Å, of at most ${LARGEST_KAPPA}`, medium.kappa);
}
