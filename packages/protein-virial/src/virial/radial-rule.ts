import { gaussLegendre } from "@ostwald/numerics/internal";

/** A quadrature over the distance beyond contact, from 0 to infinity, in Å. */
export interface RadialRule {
  readonly offsets: Float64Array;
  readonly weights: Float64Array;
}

/** The range of the dispersion energy, in Å. */
const SHORT_RANGE = 4;

/**
 * Gauss nodes t at the offsets L t / (1 - t). L lies between the ranges of dispersion and of electrostatics, and the
 * farther apart those are, the more nodes it takes. Without electrostatics, give an infinite κ.
 */
export function radialRule(kappa: number): RadialRule {
  const ratio = Math.max(1, 2 / (kappa * SHORT_RANGE));
  const length = SHORT_RANGE * ratio ** 0.7;
  const { nodes, weights } = gaussLegendre(Math.max(10, 8 + Math.ceil(2.3 * Math.log2(ratio))));
  return {
    offsets: nodes.map((t) => (length * (1 + t)) / (1 - t)),
    weights: nodes.map((t, k) => (2 * length * weights[k]) / (1 - t) ** 2),
  };
}
