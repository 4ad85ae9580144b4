import type { Random } from "@ostwald/numerics";
import type { Swarm } from "../swarm/swarm";
import type { System } from "../system";

/** In several coordinates no draw follows the importance well, so more are made and then thinned. */
const OVERSAMPLING = 8;

/** Draws the initial particles, and adjusts their weights a little so that they have the exact number and mass. */
export function drawStart({ initial, mass, dimensions }: System, swarm: Swarm, target: number, random: Random): void {
  if (!(initial.number > 0)) return;
  initial.draw(swarm, dimensions === 1 ? target : OVERSAMPLING * target, random);
  swarm.compact();
  const { count, sizes, weights } = swarm;
  const mean = (initial.mass ?? 0) / initial.number;
  // The weights are multiplied by a + b z, where z rises from 0 to 1 with the mass.
  const relative = (i: number): number => (mean > 0 ? mass.at(sizes, i * dimensions) / mean : 1);
  const z = (i: number): number => 1 - 1 / (1 + Math.abs(relative(i)));
  let [n, nz, m, mz] = [0, 0, 0, 0];
  for (let i = 0; i < count; i++) {
    const share = weights[i] / initial.number;
    n += share;
    nz += share * z(i);
    m += share * relative(i);
    mz += share * relative(i) * z(i);
  }
  const determinant = n * mz - m * nz;
  let [a, b] = [(mz - nz) / determinant, (n - m) / determinant];
  // Particles of one mass leave nothing to adjust but their number.
  if (!(determinant > 1e-9 && a > 0 && a + b > 0)) [a, b] = [1 / n, 0];
  for (let i = 0; i < count; i++) weights[i] *= a + b * z(i);
}
