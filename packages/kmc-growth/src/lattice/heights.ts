import { settled } from "./engine";
import type { LatticeState } from "./state";

export function meanHeight({ molecules, lattice }: LatticeState): number {
  return molecules / (lattice * lattice);
}

/** In layers above the flat start, row by row. */
export function heightMap(state: LatticeState): Float64Array {
  const { heights } = settled(state);
  const level = Math.round(meanHeight(state));
  const map = new Float64Array(heights.length);
  for (let site = 0; site < map.length; site++) map[site] = level + ((heights[site] - level) | 0);
  return map;
}

/** The variance of the heights, in square layers. */
export function heightVariance(state: LatticeState): number {
  const { heights } = settled(state);
  let sum = 0;
  let squares = 0;
  for (let site = 0; site < heights.length; site++) {
    const height = (heights[site] - heights[0]) | 0;
    sum += height;
    squares += height * height;
  }
  return Math.max(squares / heights.length - (sum / heights.length) ** 2, 0);
}
