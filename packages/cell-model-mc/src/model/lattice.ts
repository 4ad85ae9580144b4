import { InputError } from "@ostwald/numerics";
import { requireInteger } from "@ostwald/numerics/internal";

const MOST_PARTICLES = 4 * 20 ** 3;

/** Checks that the particles fill a cube of fcc cells. */
export function checkParticles(particles: number): number {
  requireInteger(particles, ["particles"], 1, MOST_PARTICLES);
  const nearest = Math.round(Math.cbrt(particles / 4));
  if (nearest >= 2 && 4 * nearest ** 3 === particles) return particles;
  const below = Math.max(2, 4 * nearest ** 3 < particles ? nearest : nearest - 1);
  const advice = `The nearest are ${4 * below ** 3} and ${4 * (below + 1) ** 3}.`;
  const detail = `an fcc lattice in a cube needs 4k³ particles with k from 2, got ${particles}. ${advice}`;
  throw new InputError("not-fcc-count", detail, ["particles"]);
}

/** Half lattice constants along an edge of the box. */
export function sideOf(particles: number): number {
  return Math.round(Math.cbrt(2 * particles));
}

/** x, y and z of each site in turn, in a box of this edge. */
export function latticeSites(particles: number, edge: number): Float64Array {
  const side = sideOf(particles);
  const sites = new Float64Array(3 * particles);
  for (let point = 0, at = 0; point < side ** 3; point++) {
    const whole = [Math.floor(point / side ** 2), Math.floor(point / side) % side, point % side];
    if ((whole[0] + whole[1] + whole[2]) % 2 === 1) continue;
    for (const coordinate of whole) sites[at++] = (coordinate * edge) / side;
  }
  return sites;
}

/** The number of Wigner-Seitz cells that hold exactly one particle. */
export function countSingles(positions: ArrayLike<number>, edge: number): number {
  const side = sideOf(positions.length / 3);
  const counts = new Int32Array(side ** 3);
  for (let at = 0; at < positions.length; at += 3) {
    const point = [0, 1, 2].map((axis) => (positions[at + axis] / edge) * side);
    const site = point.map(Math.round);
    if ((site[0] + site[1] + site[2]) & 1) {
      const offsets = point.map((coordinate, axis) => Math.abs(coordinate - site[axis]));
      const worst = offsets.indexOf(Math.max(...offsets));
      site[worst] += point[worst] >= site[worst] ? 1 : -1;
    }
    counts[site.reduce((index, whole) => index * side + (((whole % side) + side) % side), 0)]++;
  }
  return counts.filter((count) => count === 1).length;
}
