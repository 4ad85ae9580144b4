// A cube's grid of Chebyshev nodes, as in assembly/shared/interpolation.ts. Node (i, j, k) has the number (5i + j) 5 + k.
import type { Octree } from "./octree";

export const ORDER = 5;
export const NODES = ORDER ** 3;
/** On [-1, 1]. */
export const ABSCISSAE = Float64Array.from({ length: ORDER }, (_, k) => -Math.cos((Math.PI * (k + 0.5)) / ORDER));

/** For each cube: its centre from the tree's first point, 2 over its width, a leaf's points, its parent and its octant. */
export function cubeTable({ cubes, points }: Octree): Int32Array {
  const words = new Int32Array(8 * cubes.length);
  const floats = new Float32Array(words.buffer);
  for (const { index, centre, width, from, to, octant, children } of cubes) {
    floats.set([centre[0] - points[0], centre[1] - points[1], centre[2] - points[2], 2 / width], 8 * index);
    if (children.length === 0) words.set([from, to], 8 * index + 4);
    words[8 * index + 7] = octant;
    for (const child of children) words[8 * child.index + 6] = index;
  }
  return words;
}
