import type { Pose, Vector3 } from "../body";
import { POINT_SIZE } from "../surface/patch";

export interface Cube {
  /** Its place in `Octree.cubes`. */
  readonly index: number;
  /** In the frame in which the tree was built. */
  readonly centre: Vector3;
  readonly width: number;
  /** Which part of its parent it is: the bits are set for the upper halves in x, y and z. */
  readonly octant: number;
  /** Its points are `order[from]` to `order[to - 1]`. */
  readonly from: number;
  readonly to: number;
  readonly children: Cube[];
}

export interface Octree {
  readonly points: Float64Array;
  readonly order: Int32Array;
  /** Parents come before their children. */
  readonly cubes: readonly Cube[];
}

const LEAF_POINTS = 100;
const MOST_LEVELS = 20;

export function boundsOf(points: Float64Array): { lower: Vector3; upper: Vector3 } {
  const lower: [number, number, number] = [Infinity, Infinity, Infinity];
  const upper: [number, number, number] = [-Infinity, -Infinity, -Infinity];
  for (let at = 0; at < points.length; at += POINT_SIZE) {
    for (let axis = 0; axis < 3; axis++) {
      lower[axis] = Math.min(lower[axis], points[at + axis]);
      upper[axis] = Math.max(upper[axis], points[at + axis]);
    }
  }
  return { lower, upper };
}

/** Halves cubes until each holds few points. Empty ones are left out. */
export function buildOctree(points: Float64Array): Octree {
  const order = new Int32Array(points.length / POINT_SIZE).map((_, i) => i);
  const { lower, upper } = boundsOf(points);
  const width = Math.max(...upper.map((top, axis) => top - lower[axis]));
  const centre: Vector3 = [lower[0] + width / 2, lower[1] + width / 2, lower[2] + width / 2];
  const cubes: Cube[] = [{ index: 0, centre, width, octant: 0, from: 0, to: order.length, children: [] }];
  for (const cube of cubes) {
    if (cube.to - cube.from <= LEAF_POINTS || cube.width < width / 2 ** MOST_LEVELS) continue;
    const [x, y, z] = cube.centre;
    const parts = Array.from({ length: 8 }, (): number[] => []);
    for (const i of order.subarray(cube.from, cube.to)) {
      const at = POINT_SIZE * i;
      parts[(points[at] > x ? 1 : 0) + (points[at + 1] > y ? 2 : 0) + (points[at + 2] > z ? 4 : 0)].push(i);
    }
    let from = cube.from;
    for (const [octant, part] of parts.entries()) {
      if (part.length === 0) continue;
      const step = (bit: number): number => (octant & bit ? cube.width : -cube.width) / 4;
      const centre: Vector3 = [x + step(1), y + step(2), z + step(4)];
      const child = {
        index: cubes.length,
        centre,
        width: cube.width / 2,
        octant,
        from,
        to: from + part.length,
        children: [],
      };
      order.set(part, from);
      from = child.to;
      cube.children.push(child);
      cubes.push(child);
    }
  }
  return { points, order, cubes };
}

/** A copy of a list of points, moved rigidly. */
export function placePoints(pose: Pose, points: Float64Array): Float64Array {
  const { rotation: m, translation } = pose;
  const placed = points.slice();
  for (let at = 0; at < points.length; at += POINT_SIZE) {
    for (let axis = 0; axis < 3; axis++) {
      const a = m[3 * axis];
      const b = m[3 * axis + 1];
      const c = m[3 * axis + 2];
      placed[at + axis] = a * points[at] + b * points[at + 1] + c * points[at + 2] + translation[axis];
      placed[at + 3 + axis] = a * points[at + 3] + b * points[at + 4] + c * points[at + 5];
    }
  }
  return placed;
}
