import { requirePositive } from "@ostwald/numerics/internal";
import { Geometry, type GeometryOptions } from "../geometry";
import { type Coefficient, coefficient, fill, type LibraryKernel, signedCoefficient } from "../library-law";
import { COLLISION_KEYS, type CollisionOptions, collisionKernel } from "./collisions";

interface SettlingOptions extends GeometryOptions, CollisionOptions {
  /** Between particle and fluid, of either sign. */
  readonly densityDifference: Coefficient;
  readonly viscosity: Coefficient;
  /** Default 9.80665 m/s2. */
  readonly gravity?: Coefficient;
}

/** Differential settling: the area π (a + b)² / 4 times the difference of the Stokes speeds Δρ g a² / (18 μ). */
export function settlingKernel(options: SettlingOptions): LibraryKernel {
  const geometry = new Geometry(options, ["densityDifference", "viscosity", "gravity", ...COLLISION_KEYS]);
  const swept = fill("pi*g*abs(rho)/(72*mu)*((a + b)^3*abs(a - b))", {
    g: coefficient(options.gravity ?? 9.80665, "gravity"),
    rho: signedCoefficient(options.densityDifference, "densityDifference"),
    mu: coefficient(options.viscosity, "viscosity", requirePositive),
    a: geometry.length("x"),
    b: geometry.length("y"),
  });
  return collisionKernel(swept, options, geometry.coordinate);
}
