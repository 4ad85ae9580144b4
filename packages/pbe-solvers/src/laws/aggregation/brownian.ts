import { requirePositive } from "@ostwald/numerics/internal";
import { type CoordinateOptions, readCoordinate } from "../geometry";
import { type Coefficient, coefficient, fill, type LibraryKernel } from "../library-law";
import { COLLISION_KEYS, type CollisionOptions, collisionKernel } from "./collisions";

/** In J/K. */
const BOLTZMANN = 1.380649e-23;

interface BrownianOptions extends CoordinateOptions, CollisionOptions {
  /** In kelvin. */
  readonly temperature: Coefficient;
  /** Of the fluid, in Pa s. */
  readonly viscosity: Coefficient;
}

/**
 * Brownian motion in a continuum: 2 kB T / (3 μ) (1/a + 1/b) (a + b) for the lengths a and b, in m3/s (Gunawan 2008,
 * eq. 19). Only the ratio of the sizes counts. It is infinite at size zero, so nuclei need a size.
 */
export function brownianKernel(options: BrownianOptions): LibraryKernel {
  const coordinate = readCoordinate(options, ["temperature", "viscosity", ...COLLISION_KEYS]);
  const [a, b] = ["x", "y"].map((size) => fill(coordinate === "length" ? size : `${size}^(1/3)`));
  const swept = fill("2*kB*T/(3*mu)*((1/a + 1/b)*(a + b))", {
    kB: BOLTZMANN,
    T: coefficient(options.temperature, "temperature", requirePositive),
    mu: coefficient(options.viscosity, "viscosity", requirePositive),
    a,
    b,
  });
  return collisionKernel(swept, options, coordinate);
}
