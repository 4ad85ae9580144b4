import { invalidValue, requireFinite } from "@ostwald/numerics/internal";
import type { ConditionalMixture } from "../multivariate/ecqmom";
import { isAtom, kernelCoordinate, type Mixture } from "./eqmom";
import { KERNELS } from "./kernels";
import type { EntropyDensity } from "./maximum-entropy";

/**
 * The value at a point of a density from `eqmom`, `maximumEntropy` or `ecqmom`; its integral is m0. Atoms have no
 * density and are left out. A gamma or beta kernel may be infinite at an end of its support.
 */
export function densityAt(density: Mixture | EntropyDensity, x: number): number;
export function densityAt(density: ConditionalMixture, x: number, y: number): number;
export function densityAt(density: Mixture | EntropyDensity | ConditionalMixture, x: number, y?: number): number {
  requireFinite(x, ["x"]);
  switch (density?.kind) {
    case "mixture":
      return density.nodes.reduce((sum, _, i) => sum + kernelDensity(density, i, x), 0);
    case "maximum-entropy": {
      if (x < density.support[0] || x > density.support[1]) return 0;
      const z = (x - density.origin) / density.unit;
      return Math.exp(density.coefficients.reduceRight((sum, coefficient) => sum * z + coefficient, 0));
    }
    case "conditional-mixture": {
      const second = requireFinite(y, ["y"]);
      // An infinite factor times a zero one adds nothing.
      const term = (inner: Mixture, i: number): number =>
        kernelDensity(density.marginal, i, x) * densityAt(inner, second) || 0;
      return density.conditionals.reduce((sum, inner, i) => sum + term(inner, i), 0);
    }
    default:
      throw invalidValue(["density"], "a result of eqmom, ecqmom or maximumEntropy", density);
  }
}

function kernelDensity(mixture: Mixture, i: number, x: number): number {
  if (isAtom(mixture, i) || x < mixture.support[0] || x > mixture.support[1]) return 0;
  const [origin, unit] = kernelCoordinate(mixture);
  const centre = (mixture.nodes[i] - origin) / unit;
  return (mixture.weights[i] / unit) * KERNELS[mixture.kernel].density((x - origin) / unit, centre, mixture.sigma);
}
