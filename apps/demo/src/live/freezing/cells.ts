import type { Configuration } from "@ostwald/cell-model-mc";

export interface Placed {
  /** x, y and z of each particle, in edges of the box, from the middle of the lattice. */
  readonly places: Float64Array;
  /** Whether each particle has its cell to itself. */
  readonly isAlone: boolean[];
}

/**
 * Finds each particle's cell, which is that of the nearest of the `sites`, given in edges. The particle is shown beside
 * that site, so that the planes of a crystal are not torn across the periodic walls.
 */
export function placeInCells({ edge, positions }: Configuration, sites: Float64Array): Placed {
  const places = new Float64Array(positions.length);
  const middle = (Math.min(...sites) + Math.max(...sites)) / 2;
  const tenants = new Uint16Array(sites.length);
  const cells: number[] = [];
  const offset = (particle: number, site: number): number => {
    const difference = positions[particle] / edge - sites[site];
    return difference - Math.round(difference);
  };
  for (let at = 0; at < positions.length; at += 3) {
    let least = Infinity;
    let cell = 0;
    for (let site = 0; site < sites.length; site += 3) {
      const square = offset(at, site) ** 2 + offset(at + 1, site + 1) ** 2 + offset(at + 2, site + 2) ** 2;
      if (square < least) [least, cell] = [square, site];
    }
    for (let k = 0; k < 3; k++) places[at + k] = sites[cell + k] + offset(at + k, cell + k) - middle;
    tenants[cell]++;
    cells.push(cell);
  }
  return { places, isAlone: cells.map((cell) => tenants[cell] === 1) };
}
