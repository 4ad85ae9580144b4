import { gaussLegendre } from "@ostwald/numerics/internal";
import { momentOf, type Population } from "../population/population";
import { addPoint, type Profile, project, totalMass, totalNumber } from "./cubics";

const { nodes, weights } = gaussLegendre(8);
const fourth = nodes.map((s) => (35 * s ** 4 - 30 * s * s + 3) / 8);
const fifth = nodes.map((s) => (63 * s ** 5 - 70 * s ** 3 + 15 * s) / 8);

/**
 * A population as cubics with the same mass. In each cell the misfit is below `accuracy` of m0 and of m5, and in the
 * tails it is below `accuracy` of the cell's own number, down to cells that hold `tailDepth` of the total.
 */
export function profileOf(population: Population, massPower: 1 | 3, accuracy: number, tailDepth: number = 1): Profile {
  const { density, panels, points, atoms } = population;
  const m0 = momentOf(points, 0);
  const m5 = momentOf(points, 5);
  const edges = [panels[0] ?? 0];
  const found: number[] = [];
  const cell = new Float64Array(4);
  const addCells = (lower: number, upper: number, depth: number): void => {
    const half = (upper - lower) / 2;
    let a4 = 0;
    let a5 = 0;
    cell.fill(0);
    for (let q = 0; q < nodes.length; q++) {
      const number = half * weights[q] * density(lower + half * (1 + nodes[q]));
      addPoint(cell, 0, nodes[q], number);
      a4 += number * fourth[q];
      a5 += number * fifth[q];
    }
    const allowed = accuracy * Math.min(m0, m5 / upper ** 5, Math.max(30 * cell[0], tailDepth * m0));
    if (3 * (Math.abs(a4) + Math.abs(a5)) > allowed && depth < 12 && half > 1e-9 * upper) {
      addCells(lower, lower + half, depth + 1);
      addCells(lower + half, upper, depth + 1);
    } else {
      edges.push(upper);
      found.push(cell[0], cell[1], cell[2], cell[3]);
    }
  };
  for (let i = 1; i < panels.length; i++) addCells(panels[i - 1], panels[i], 0);

  const profile = { edges: Float64Array.from(edges), moments: Float64Array.from(found), atoms };
  const factor = (momentOf(points, massPower) - momentOf(atoms, massPower)) / totalMass(profile, massPower);
  // The factor is lost in round-off where single sizes hold nearly all the mass.
  if (Math.abs(factor - 1) < 1e-6) for (let i = 0; i < found.length; i++) profile.moments[i] *= factor;
  return profile;
}

/** Joins the many tiny cells that a singular end of a profile gets, as far as their number times their width is negligible. */
export function thinned(profile: Profile, accuracy: number): Profile {
  const { edges, moments } = profile;
  const total = totalNumber(profile);
  const negligible = 0.01 * accuracy * total * edges[edges.length - 1];
  const kept = [edges[0]];
  for (let i = 0, number = 0; i + 1 < edges.length; i++) {
    number += moments[4 * i];
    const withNext = (number + moments[4 * i + 4]) * (edges[i + 2] - kept[kept.length - 1]);
    if (withNext < negligible) continue;
    kept.push(edges[i + 1]);
    number = 0;
  }
  const thin = { ...profile, edges: Float64Array.from(kept), moments: new Float64Array(4 * (kept.length - 1)) };
  project(profile, 1, 1, thin);
  return thin;
}
