// From a triangulation to arrays, with each side bent to follow the surface.
import type { ExcludedRegion } from "./excluded-region";
import { type CurvedTriangles, Patch, POINT_SIZE } from "./patch";
import { squaredDistance, type Vertex } from "./triangulation";

/** How far the surface lies from the middle of the chord, at right angles to it. Both ends give the same bits. */
function bulgeOf(region: ExcludedRegion, a: Vertex, b: Vertex, point: Float64Array): number[] {
  const x = (a.x + b.x) / 2;
  const y = (a.y + b.y) / 2;
  const z = (a.z + b.z) / 2;
  point[0] = x;
  point[1] = y;
  point[2] = z;
  const squared = squaredDistance(a, b);
  if (!region.project(point) || squared === 0) return [0, 0, 0];
  const dx = point[0] - x;
  const dy = point[1] - y;
  const dz = point[2] - z;
  const along = (dx * (b.x - a.x) + dy * (b.y - a.y) + dz * (b.z - a.z)) / squared;
  const kept = Math.min(1, 0.35 * Math.sqrt(squared / (dx * dx + dy * dy + dz * dz)));
  return [kept * (dx - along * (b.x - a.x)), kept * (dy - along * (b.y - a.y)), kept * (dz - along * (b.z - a.z))];
}

/** Whether the patch turns over near a corner. */
function isFolded(patch: Patch, points: Float64Array): boolean {
  patch.point(1 / 3, 1 / 3, 1, points, 0);
  for (let corner = 0; corner < 3; corner++) {
    patch.point(corner === 1 ? 0.9 : 0.05, corner === 2 ? 0.9 : 0.05, 1, points, POINT_SIZE);
    if (points[3] * points[10] + points[4] * points[11] + points[5] * points[12] <= 0) return true;
  }
  return false;
}

function placeMidpoints({ vertices, triangles, midpoints }: CurvedTriangles, bulges: readonly number[][]): void {
  for (let side = 0; side < triangles.length; side++) {
    const a = 3 * triangles[side];
    const b = 3 * triangles[side % 3 === 2 ? side - 2 : side + 1];
    for (let k = 0; k < 3; k++) midpoints[3 * side + k] = (vertices[a + k] + vertices[b + k]) / 2 + bulges[side][k];
  }
}

export function bend(region: ExcludedRegion, nodes: readonly Vertex[]): CurvedTriangles & { normals: Float64Array } {
  const vertices = new Float64Array(3 * nodes.length);
  const normals = new Float64Array(3 * nodes.length);
  for (const [index, node] of nodes.entries()) {
    node.index = index;
    vertices.set([node.x, node.y, node.z], 3 * index);
    normals.set([node.nx, node.ny, node.nz], 3 * index);
  }
  const scratch = new Float64Array(2 * POINT_SIZE);
  const ofEdges = nodes.map((a) => a.ring.map((b) => (a.index < b.index ? bulgeOf(region, a, b, scratch) : [])));
  const shared = (a: Vertex, b: Vertex): number[] =>
    a.index < b.index ? ofEdges[a.index][a.ring.indexOf(b)] : shared(b, a);
  const corners: number[] = [];
  const bulges: number[][] = [];
  for (const a of nodes) {
    for (const b of a.ring) {
      const c = a.after(b);
      if (b.index < a.index || c.index < a.index) continue;
      corners.push(a.index, b.index, c.index);
      bulges.push(shared(a, b), shared(b, c), shared(c, a));
    }
  }

  const mesh = {
    vertices,
    normals,
    triangles: Uint32Array.from(corners),
    midpoints: new Float64Array(3 * corners.length),
  };
  const patch = new Patch();
  for (let round = 0, folded = true; folded && round < 8; round++) {
    placeMidpoints(mesh, bulges);
    folded = false;
    for (let triangle = 0; 3 * triangle < corners.length; triangle++) {
      if (!isFolded(patch.load(mesh, triangle), scratch)) continue;
      folded = true;
      for (const bulge of bulges.slice(3 * triangle, 3 * triangle + 3)) for (let k = 0; k < 3; k++) bulge[k] /= 2;
    }
  }
  return mesh;
}
