import { requireOneOf } from "@ostwald/numerics/internal";
import { Geometry, type GeometryOptions } from "../geometry";
import { type Coefficient, coefficient, fill, type LibraryKernel } from "../library-law";
import { COLLISION_KEYS, type CollisionOptions, collisionKernel } from "./collisions";

interface ShearOptions extends GeometryOptions, CollisionOptions {
  /** In turbulence, the root of the dissipation rate over the kinematic viscosity. */
  readonly shearRate: Coefficient;
  /** Default `laminar`. */
  readonly flow?: "laminar" | "turbulent";
}

/**
 * ψ G (a/2 + b/2)³ for the diameters a and b, with ψ = 4/3 in laminar flow and 1.29 below the Kolmogorov scale of
 * turbulence. Kwon 2013, eq. 10, has the same ψ, with cube roots of volumes in place of the radii.
 */
export function shearKernel(options: ShearOptions): LibraryKernel {
  const geometry = new Geometry(options, ["shearRate", "flow", ...COLLISION_KEYS]);
  const flow = requireOneOf(options.flow ?? "laminar", ["flow"], ["laminar", "turbulent"]);
  const swept = fill("psi/8*G*(a + b)^3", {
    psi: flow === "laminar" ? 4 / 3 : 1.29,
    G: coefficient(options.shearRate, "shearRate"),
    a: geometry.length("x"),
    b: geometry.length("y"),
  });
  return collisionKernel(swept, options, geometry.coordinate);
}
