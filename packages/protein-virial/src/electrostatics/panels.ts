// The bent triangles of a mesh as boundary elements. Each carries one value of the potential and one of its derivative.
import type { Vector3 } from "../body";
import { boundsOf } from "../multipole/octree";
import { Bins } from "../surface/bins";
import type { SurfaceMesh } from "../surface/mesh";
import { AREA, Patch, POINT_SIZE } from "../surface/patch";
import { distance, squares, vectorAt } from "../surface/vector";

export const RULE_SIZE = 3 * POINT_SIZE;
/** Two panels are near if their centroids are within this many times the sum of their radii: two sides or so. */
const NEAR = 1.7;

/** Writes a panel's three points as one, at their centroid rounded to a multiple of `quantum`. */
function mergeRule(rules: Float64Array, panel: number, quantum: number, points: Float64Array): void {
  const to = POINT_SIZE * panel;
  for (let at = RULE_SIZE * panel; at < RULE_SIZE * (panel + 1); at += POINT_SIZE) {
    for (let k = 0; k < POINT_SIZE; k++) points[to + k] += rules[at + k] * (k < 3 ? rules[at + AREA] : 1);
  }
  for (let k = 0; k < 3; k++) points[to + k] = quantum * Math.round(points[to + k] / points[to + AREA] / quantum);
}

export class Panels {
  readonly mesh: SurfaceMesh;
  readonly count: number;
  /** Each panel as one point at its centroid, which serves from afar. */
  readonly points: Float64Array;
  /** Each panel as three points. */
  readonly rules: Float64Array;
  /** From each centroid to the farthest corner. */
  readonly radii: Float64Array;
  readonly largestRadius: number;
  private readonly bins: Bins<number>;

  constructor(mesh: SurfaceMesh) {
    this.mesh = mesh;
    this.count = mesh.triangles.length / 3;
    this.points = new Float64Array(POINT_SIZE * this.count);
    this.rules = new Float64Array(RULE_SIZE * this.count);
    const { count, points, rules } = this;
    const patch = new Patch();
    for (let i = 0; i < count; i++) patch.load(mesh, i).part(0, 0, 1, rules, RULE_SIZE * i);
    const { lower, upper } = boundsOf(rules);
    // On this lattice the differences of centroids are exact in single precision, so the near field can undo them.
    const quantum = 2 ** (Math.ceil(Math.log2(distance(lower, upper))) - 23);
    for (let i = 0; i < count; i++) mergeRule(rules, i, quantum, points);
    this.radii = new Float64Array(count).map((_, i) => {
      const to = (k: number): number =>
        distance(this.centroid(i), vectorAt(mesh.vertices, 3 * mesh.triangles[3 * i + k]));
      return Math.max(to(0), to(1), to(2));
    });
    this.largestRadius = this.radii.reduce((most, radius) => Math.max(most, radius), 0);
    const box = boundsOf(points);
    this.bins = new Bins(box.lower, box.upper, NEAR * this.largestRadius);
    for (let i = 0; i < count; i++) this.bins.add(i, { centre: this.centroid(i), radius: 0 }, 0);
  }

  area(panel: number): number {
    return this.points[POINT_SIZE * panel + AREA];
  }

  centroid(panel: number): Vector3 {
    return vectorAt(this.points, POINT_SIZE * panel);
  }

  /** Visits the panels near one of the given centroid and radius, with the distance to each. */
  forNear(point: Vector3, radius: number, visit: (panel: number, apart: number) => void): void {
    const { points, radii } = this;
    this.bins.around(point, NEAR * (radius + this.largestRadius), (i) => {
      const at = POINT_SIZE * i;
      const squared = squares(points[at] - point[0], points[at + 1] - point[1], points[at + 2] - point[2]);
      const reach = NEAR * (radius + radii[i]);
      if (squared < reach * reach) visit(i, Math.sqrt(squared));
    });
  }
}
