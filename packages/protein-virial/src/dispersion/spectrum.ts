import { type FieldPath, InputError } from "@ostwald/numerics";
import { gaussLegendre, requireKnownKeys, requireNonNegative, requirePositive, show } from "@ostwald/numerics/internal";
import { checkPose, checkSpheres, type Pose, place, type Sphere } from "../body";
import type { Polarizability } from "../residues/amino-acids";
import { inverseDebyeLength } from "../solvent/salt";
import { waterPermittivity, waterSpectrum } from "../solvent/water";
import { distance } from "../surface/vector";

export interface PolarizableSphere extends Sphere {
  readonly polarizability: Polarizability;
}

/** A `ResidueModel` is one. */
export interface PolarizableBody {
  readonly spheres: readonly PolarizableSphere[];
}

export interface Solvent {
  /** In kelvin. */
  readonly temperature: number;
  /** In mol/L. */
  readonly ionicStrength: number;
}

/** One term of the sum over the Matsubara frequencies, with the solvent as it is there. */
export interface Frequency {
  /** In eV. */
  readonly xi: number;
  readonly weight: number;
  readonly permittivity: number;
  readonly kappa: number;
}

const BOLTZMANN_EV = 8.617333262e-5;
/** 20 per cm, in eV (Kim and Song, 2011). */
const ROTATION_EV = 0.002479684;
const EXACT_TERMS = 4;
const TAIL_NODES = 8;
const TAIL_SCALE_EV = 8;

/** The sum needs thousands of terms, so all but the first four become an integral. Ions follow only the first. */
export function frequencies({ temperature, ionicStrength }: Solvent): Frequency[] {
  const kappa = inverseDebyeLength(ionicStrength, temperature);
  const step = 2 * Math.PI * BOLTZMANN_EV * temperature;
  const term = (xi: number, weight: number): Frequency => ({ xi, weight, permittivity: waterSpectrum(xi), kappa: 0 });
  const { nodes, weights } = gaussLegendre(TAIL_NODES);
  return [
    { xi: 0, weight: 0.5, permittivity: waterPermittivity(temperature), kappa },
    ...Array.from({ length: EXACT_TERMS - 1 }, (_, n) => term((n + 1) * step, 1)),
    ...Array.from(nodes, (t, k) => {
      const xi = (EXACT_TERMS - 0.5) * step + (TAIL_SCALE_EV * (1 + t)) / (1 - t);
      return term(xi, (2 * TAIL_SCALE_EV * weights[k]) / (step * (1 - t) ** 2));
    }),
  ];
}

/** In Å³. */
export function polarizabilityAt({ electronic, nuclear, ionizationEnergy }: Polarizability, xi: number): number {
  return nuclear / (1 + xi / ROTATION_EV) + electronic / (1 + (xi / ionizationEnergy) ** 2);
}

export function checkPolarizable(body: PolarizableBody, path: FieldPath): void {
  checkSpheres(body?.spheres, [...path, "spheres"]);
  for (const [i, { radius, polarizability }] of body.spheres.entries()) {
    const own = [...path, "spheres", i, "polarizability"];
    const total =
      requirePositive(polarizability?.electronic, [...own, "electronic"]) +
      requireNonNegative(polarizability.nuclear, [...own, "nuclear"]);
    requirePositive(polarizability.ionizationEnergy, [...own, "ionizationEnergy"]);
    if (total < radius ** 3) continue;
    const detail = `${show(total)} Å³ is more than a metal sphere of radius ${show(radius)} Å has. Keep it below the radius cubed.`;
    throw new InputError("invalid-value", detail, own);
  }
}

/** Checks the arguments of a pose's energy, and gives the smallest gap between the two bodies' spheres. */
export function checkPair(first: PolarizableBody, second: PolarizableBody, pose: Pose, solution: Solvent): number {
  checkPolarizable(first, ["first"]);
  checkPolarizable(second, ["second"]);
  // A crystal neighbour is a pose with more keys.
  checkPose({ rotation: pose?.rotation, translation: pose?.translation }, ["pose"]);
  requireKnownKeys(solution, [], ["temperature", "ionicStrength"]);
  let gap = Infinity;
  for (const { centre, radius } of second.spheres) {
    const placed = place(pose, centre);
    for (const own of first.spheres) {
      const apart = distance(own.centre, placed);
      // Spheres of neighbours in a crystal overlap a little, which is let pass.
      if (apart < Math.max(own.radius, radius)) {
        throw new InputError(
          "crossing-surfaces",
          "a sphere's centre lies inside the other body. Move the bodies apart.",
          ["pose"],
        );
      }
      gap = Math.min(gap, apart - own.radius - radius);
    }
  }
  return gap;
}
