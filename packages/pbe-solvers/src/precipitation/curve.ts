import { findRoot } from "@ostwald/numerics";

/**
 * A solution of Bhatia and Chakraborty's (1992) equation 4, in their variables: the size y = L / (G tau) and the density
 * q = n G / B, which depend on phi = kernel B tau^2 alone.
 */
export interface Curve {
  /** The integrals of y^j q for j = 0 to 5; `null` for those that a method does not give. */
  readonly moments: (number | null)[];
  /** The largest y at which the curve holds. */
  readonly largest: number;
  density(y: number): number;
  /** The integral of q above y. */
  oversize(y: number): number;
}

export const MOMENT_COUNT = 6;

/** The oversize fractions at which two curves are compared. */
const COMPARED = [0.9, 0.7, 0.5, 0.3, 0.1, 0.03, 0.01, 3e-3, 1e-3, 3e-4, 1e-4, 3e-5, 1e-5];

/** Equation 12: the size over which the density of the smallest particles falls by the factor e. */
export function alphaOf(phi: number): number {
  return 1 / Math.sqrt(1 + 2 * phi);
}

/** Equation 11, in a form that holds at phi = 0. */
export function zerothMoment(phi: number): number {
  return 2 / (1 + Math.sqrt(1 + 2 * phi));
}

/** The y above which `fraction` of the particles lie. */
export function sizeAtOversize(curve: Curve, fraction: number): number {
  const target = fraction * curve.oversize(0);
  let upper = 1;
  while (upper < curve.largest && curve.oversize(upper) > target) upper = Math.min(2 * upper, curve.largest);
  if (curve.oversize(upper) >= target) return upper;
  return findRoot((y) => Math.log(Math.max(curve.oversize(y), 0) / target), 0, upper, { relativeTolerance: 1e-13 });
}

/** The largest relative error of the moments, and of the oversize and the density down to a fraction of 1e-5. */
export function errorAgainst(curve: Curve, better: Curve): number {
  const ratios = curve.moments.map((moment, j) => (moment === null ? 1 : moment / (better.moments[j] ?? moment)));
  for (const fraction of COMPARED) {
    const y = Math.min(sizeAtOversize(better, fraction), curve.largest);
    ratios.push(curve.oversize(y) / better.oversize(y), curve.density(y) / better.density(y));
  }
  return Math.max(...ratios.map((ratio) => Math.abs(ratio - 1)));
}
