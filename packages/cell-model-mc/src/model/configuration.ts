import { InputError } from "@ostwald/numerics";
import { invalidValue, requireFinite, requireKnownKeys, requirePositive, show } from "@ostwald/numerics/internal";
import { checkParticles, countSingles } from "./lattice";
import { checkPotential, type Potential, pairEnergyAt, tailEnergy } from "./potential";

/** Particles in a periodic cube. Lengths are in σ. */
export interface Configuration {
  readonly edge: number;
  /** x, y and z of each particle in turn. */
  readonly positions: ArrayLike<number>;
}

export interface ConfigurationMeasures {
  /** Of the pairs within half an edge, for each particle. */
  readonly pairEnergy: number;
  /** The correction for the rest, for each particle. */
  readonly tailEnergy: number;
  readonly closestDistance: number;
  /** K, the number of cells that hold exactly one particle. */
  readonly singlyOccupied: number;
  /** Steinhardt's global order parameter of degree 6: 0.575 on the lattice, and near (6 N)^-1/2 in a fluid. */
  readonly bondOrder: number;
}

/** Gives the number of particles. */
export function checkConfiguration(configuration: Configuration, key: string = "configuration"): number {
  requireKnownKeys(configuration, [key], ["edge", "positions"]);
  const { edge, positions } = configuration;
  requirePositive(edge, [key, "edge"]);
  if (!(positions?.length % 3 === 0)) throw invalidValue([key, "positions"], "three numbers a particle", positions);
  for (let i = 0; i < positions.length; i++) requireFinite(positions[i], [key, "positions", i]);
  return checkParticles(positions.length / 3);
}

type PairVisitor = (x: number, y: number, z: number, i: number, j: number) => void;

/** Visits the minimum-image separation of every pair within `reach`. */
function forPairs({ edge, positions }: Configuration, reach: number, visit: PairVisitor): void {
  const image = (difference: number): number => difference - edge * Math.floor(difference / edge + 0.5);
  for (let i = 3; i < positions.length; i += 3) {
    for (let j = 0; j < i; j += 3) {
      const x = image(positions[i] - positions[j]);
      if (Math.abs(x) > reach) continue;
      const y = image(positions[i + 1] - positions[j + 1]);
      const z = image(positions[i + 2] - positions[j + 2]);
      if (x * x + y * y + z * z <= reach * reach) visit(x, y, z, i / 3, j / 3);
    }
  }
}

export function bondOrder(configuration: Configuration): number {
  // Sums of the spherical harmonics of degree 6, scaled so that their squares add to 1 for a single bond.
  const sums = new Float64Array(14);
  const norms = [1 / 256, 21 / 64, 105 / 512, 105 / 128, 63 / 256, 693 / 128, 231 / 512];
  const polar = new Float64Array(7);
  let bonds = 0;
  // Halfway between the first two shells of the lattice.
  const reach = (1.35 * configuration.edge) / Math.cbrt(configuration.positions.length / 3);
  forPairs(configuration, reach, (x, y, z) => {
    const length = Math.sqrt(x * x + y * y + z * z) || 1;
    const c = z / length;
    const cc = c * c;
    polar[0] = ((231 * cc - 315) * cc + 105) * cc - 5;
    polar[1] = ((33 * cc - 30) * cc + 5) * c;
    polar[2] = (33 * cc - 18) * cc + 1;
    polar[3] = (11 * cc - 3) * c;
    polar[4] = 11 * cc - 1;
    polar[5] = c;
    polar[6] = 1;
    for (let m = 0, real = 1, imaginary = 0; m <= 6; m++) {
      sums[2 * m] += polar[m] * real;
      sums[2 * m + 1] += polar[m] * imaginary;
      const turned = (real * x - imaginary * y) / length;
      imaginary = (real * y + imaginary * x) / length;
      real = turned;
    }
    bonds++;
  });
  return Math.sqrt(sums.reduce((total, sum, i) => total + norms[i >> 1] * sum * sum, 0)) / Math.max(bonds, 1);
}

export function hasPairWithin(configuration: Configuration, distance: number): boolean {
  let isFound = false;
  forPairs(configuration, distance, () => {
    isFound = true;
  });
  return isFound;
}

export function overlapError(configuration: Configuration, key: string): InputError {
  let closest = { distance: Infinity, i: 0, j: 0 };
  forPairs(configuration, Infinity, (x, y, z, i, j) => {
    const distance = Math.sqrt(x * x + y * y + z * z);
    if (distance < closest.distance) closest = { distance, i, j };
  });
  const pair = `particles ${closest.j} and ${closest.i} overlap: they are ${show(closest.distance)} apart`;
  const density = configuration.positions.length / 3 / configuration.edge ** 3;
  return new InputError("overlap", `${pair}, at the density ${show(density)}. Try a lower density.`, [key]);
}

/** Direct sums over all pairs, in double precision. */
export function measureConfiguration(potential: Potential, configuration: Configuration): ConfigurationMeasures {
  const checked = checkPotential(potential);
  const particles = checkConfiguration(configuration);
  const { edge, positions } = configuration;
  let energy = 0;
  let closestDistance = Infinity;
  forPairs(configuration, edge / 2, (x, y, z) => {
    const distance = Math.sqrt(x * x + y * y + z * z);
    energy += pairEnergyAt(checked, distance);
    closestDistance = Math.min(closestDistance, distance);
  });
  if (!Number.isFinite(energy)) throw overlapError(configuration, "configuration");
  return {
    pairEnergy: energy / particles,
    tailEnergy: tailEnergy(checked, particles, edge) / particles,
    closestDistance,
    singlyOccupied: countSingles(positions, edge),
    bondOrder: bondOrder(configuration),
  };
}

/** One frame of extended XYZ, with the box. Frames joined end to end make a trajectory. */
export function toExtendedXyz(configuration: Configuration): string {
  const particles = checkConfiguration(configuration);
  const { positions } = configuration;
  const edge = configuration.edge.toFixed(9);
  const box = `Lattice="${edge} 0.0 0.0 0.0 ${edge} 0.0 0.0 0.0 ${edge}" Properties=species:S:1:pos:R:3 pbc="T T T"`;
  // Viewers want an element, and argon is the usual stand-in.
  const line = (i: number): string => `Ar ${[0, 1, 2].map((axis) => positions[3 * i + axis].toFixed(9)).join(" ")}\n`;
  return `${particles}\n${box}\n${Array.from({ length: particles }, (_, i) => line(i)).join("")}`;
}
