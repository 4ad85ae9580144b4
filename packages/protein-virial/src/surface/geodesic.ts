import type { Sphere, Vector3 } from "../body";
import { linkRings, Vertex } from "./triangulation";
import { add, cross, distance, dot, scale, unit } from "./vector";

const GOLDEN = (1 + Math.sqrt(5)) / 2;
const ICOSAHEDRON = [-1, 1].flatMap((a) =>
  [-GOLDEN, GOLDEN].flatMap((b): Vector3[] => [
    [0, a, b],
    [a, b, 0],
    [b, 0, a],
  ]),
);

function faces(): Vector3[][] {
  const joined = (a: Vector3, b: Vector3): boolean => distance(a, b) < 2.1;
  return ICOSAHEDRON.flatMap((a, i) => {
    const later = ICOSAHEDRON.slice(i + 1).filter((b) => joined(a, b));
    return later.flatMap((b) => later.filter((c) => joined(b, c) && dot(a, cross(b, c)) > 1).map((c) => [a, b, c]));
  });
}

/** A sphere in 20 `frequency`² triangles. Such regular meshes converge more smoothly than remeshed ones. */
export function geodesic({ centre, radius }: Sphere, frequency: number): Vertex[] {
  const known = new Map<string, Vertex>();
  const corners: Vertex[] = [];
  for (const face of faces()) {
    const ids = face.map((corner) => ICOSAHEDRON.indexOf(corner));
    const at = (i: number, j: number): Vertex => {
      const shares = [frequency - i - j, i, j];
      const key = shares.flatMap((share, k) => (share > 0 ? [`${ids[k]}:${share}`] : [])).sort();
      // Sines space the vertices evenly along the great circles.
      const parts = shares.map((share, k) => scale(face[k], Math.sin((Math.atan(2) * share) / frequency)));
      const normal = unit(parts.reduce(add));
      const vertex = known.get(key.join()) ?? new Vertex().moveTo(add(centre, scale(normal, radius)), normal);
      known.set(key.join(), vertex);
      return vertex;
    };
    let row = Array.from({ length: frequency + 1 }, (_, j) => at(0, j));
    for (let i = 1; i <= frequency; i++) {
      const next = row.slice(1).map((_, j) => at(i, j));
      for (const [j, vertex] of next.entries()) {
        corners.push(row[j], vertex, row[j + 1]);
        if (j > 0) corners.push(next[j - 1], vertex, row[j]);
      }
      row = next;
    }
  }
  const vertices = [...known.values()];
  linkRings(vertices, corners);
  return vertices;
}
