// Isotropic remeshing: split long edges, collapse short ones, flip to the Delaunay diagonal and relax. Every vertex
// stays on the surface, and no step may turn a triangle far from the surface's normals.
import type { ExcludedRegion } from "./excluded-region";
import { flip, merge, mergedRing, split, squaredDistance, Vertex } from "./triangulation";

/** The least cosine between a triangle's normal and those at its corners that a step may bring about. */
const LEAST_ALIGNMENT = 0.5;
/** The range of sides that is left alone, as shares of the length wanted. */
const SHORT = 0.78;
const LONG = 1.42;
/** The shortest side of a tidied contour, in grid steps. */
const TIDY = 0.55;

function alignment(a: Vertex, b: Vertex, c: Vertex): number {
  const ux = b.x - a.x;
  const uy = b.y - a.y;
  const uz = b.z - a.z;
  const vx = c.x - a.x;
  const vy = c.y - a.y;
  const vz = c.z - a.z;
  const x = uy * vz - uz * vy;
  const y = uz * vx - ux * vz;
  const z = ux * vy - uy * vx;
  const least = Math.min(
    x * a.nx + y * a.ny + z * a.nz,
    x * b.nx + y * b.ny + z * b.nz,
    x * c.nx + y * c.ny + z * c.nz,
  );
  const size = Math.sqrt(x * x + y * y + z * z);
  return size > 0 ? least / size : -1;
}

function fanAlignment(hub: Vertex, ring: readonly Vertex[]): number {
  let least = 1;
  for (let k = 0; k < ring.length; k++) least = Math.min(least, alignment(hub, ring[k], ring[(k + 1) % ring.length]));
  return least;
}

/** The cosine of the angle at `corner`. */
function cosineAt(corner: Vertex, a: Vertex, b: Vertex): number {
  const toA = squaredDistance(corner, a);
  const toB = squaredDistance(corner, b);
  return (toA + toB - squaredDistance(a, b)) / (2 * Math.sqrt(toA * toB));
}

/** Of the two triangles at the edge from `a` to `b`, but no more than is required. */
function edgeAlignment(a: Vertex, b: Vertex, left: Vertex, right: Vertex): number {
  return Math.min(alignment(a, b, left), alignment(b, a, right), LEAST_ALIGNMENT);
}

/** Flips the edge to the neighbour `k` if that makes it a Delaunay edge, or turns its triangles towards the surface. */
function improveEdge(a: Vertex, k: number): void {
  const b = a.ring[k];
  // Each edge is taken from one of its ends.
  if (b.x < a.x || a.ring.length <= 3 || b.ring.length <= 3) return;
  const left = a.ring[(k + 1) % a.ring.length];
  const right = a.ring[(k + a.ring.length - 1) % a.ring.length];
  const before = edgeAlignment(a, b, left, right);
  if (before === LEAST_ALIGNMENT && cosineAt(left, a, b) + cosineAt(right, a, b) >= 0) return;
  if (left.ring.includes(right)) return;
  if (Math.min(alignment(a, right, left), alignment(b, left, right)) > before) flip(a, b);
}

class Remesher {
  vertices: Vertex[];
  private readonly region: ExcludedRegion;
  private readonly point = new Float64Array(3);
  private readonly trial = new Vertex();

  constructor(region: ExcludedRegion, vertices: Vertex[]) {
    this.region = region;
    this.vertices = vertices;
  }

  collapse(shortest: number, longest: number): void {
    this.each((vertex) => this.collapseAt(vertex, shortest, longest));
    this.vertices = this.vertices.filter(({ ring }) => ring.length > 0);
  }

  split(longest: number): void {
    this.each((a) => {
      for (let k = 0; k < a.ring.length; k++)
        if (squaredDistance(a, a.ring[k]) > longest * longest) this.splitEdge(a, a.ring[k]);
    });
  }

  flip(): void {
    this.each((a) => {
      for (let k = 0; k < a.ring.length; k++) improveEdge(a, k);
    });
  }

  relax(): void {
    this.each((vertex) => this.relaxAt(vertex));
  }

  /** Passes over vertices that `work` adds. With one loop for all steps, the engine compiles each step only once. */
  private each(work: (vertex: Vertex) => void): void {
    const { vertices } = this;
    for (let k = 0, count = vertices.length; k < count; k++) work(vertices[k]);
  }

  private collapseAt(a: Vertex, shortest: number, longest: number): void {
    const { trial } = this;
    for (let k = 0; k < a.ring.length; k++) {
      const b = a.ring[k];
      if (squaredDistance(a, b) >= shortest * shortest) continue;
      const ring = mergedRing(a, b);
      if (!ring) continue;
      const midway = this.placeMidway(trial, a, b) && this.canMerge(trial, a, b, ring, longest);
      if (!midway && !this.canMerge(a, a, b, ring, longest)) continue;
      if (midway) a.copy(trial);
      merge(a, b, ring);
      return;
    }
  }

  private splitEdge(a: Vertex, b: Vertex): void {
    const middle = new Vertex();
    if (!this.placeMidway(middle, a, b)) return;
    const left = a.after(b);
    const right = b.after(a);
    if (fanAlignment(middle, [a, right, b, left]) < edgeAlignment(a, b, left, right)) return;
    split(a, b, middle);
    this.vertices.push(middle);
  }

  /** Moves the vertex, within its tangent plane, towards its neighbours; the far ones pull harder. */
  private relaxAt(vertex: Vertex): void {
    const { point, region, trial } = this;
    let x = 0;
    let y = 0;
    let z = 0;
    let total = 0;
    for (let k = 0; k < vertex.ring.length; k++) {
      const other = vertex.ring[k];
      const weight = Math.sqrt(squaredDistance(vertex, other));
      x += weight * (other.x - vertex.x);
      y += weight * (other.y - vertex.y);
      z += weight * (other.z - vertex.z);
      total += weight;
    }
    if (total === 0) return;
    const rise = x * vertex.nx + y * vertex.ny + z * vertex.nz;
    point[0] = vertex.x + (x - rise * vertex.nx) / total;
    point[1] = vertex.y + (y - rise * vertex.ny) / total;
    point[2] = vertex.z + (z - rise * vertex.nz) / total;
    if (!region.project(point)) return;
    const after = fanAlignment(trial.moveTo(point, region.normal), vertex.ring);
    if (after >= LEAST_ALIGNMENT || after >= fanAlignment(vertex, vertex.ring)) vertex.copy(trial);
  }

  private placeMidway(vertex: Vertex, a: Vertex, b: Vertex): boolean {
    const { point, region } = this;
    point[0] = (a.x + b.x) / 2;
    point[1] = (a.y + b.y) / 2;
    point[2] = (a.z + b.z) / 2;
    if (!region.project(point)) return false;
    vertex.moveTo(point, region.normal);
    return Math.max(squaredDistance(vertex, a), squaredDistance(vertex, b)) < 0.7 * squaredDistance(a, b);
  }

  private canMerge(hub: Vertex, a: Vertex, b: Vertex, ring: readonly Vertex[], longest: number): boolean {
    for (let k = 0; k < ring.length; k++) if (squaredDistance(hub, ring[k]) > longest * longest) return false;
    const after = fanAlignment(hub, ring);
    return after >= LEAST_ALIGNMENT || after >= Math.min(fanAlignment(a, a.ring), fanAlignment(b, b.ring));
  }
}

/** Takes the slivers out of a contour found on a grid of `spacing`. The shortest edges go first. */
export function tidy(region: ExcludedRegion, vertices: Vertex[], spacing: number): Vertex[] {
  const mesh = new Remesher(region, vertices);
  for (const share of [0.3, TIDY]) {
    mesh.collapse(share * spacing, 1.8 * spacing);
    mesh.flip();
  }
  return mesh.vertices;
}

/** Evens a tidied contour out to sides of about `edge`. */
export function remesh(region: ExcludedRegion, vertices: Vertex[], spacing: number, edge: number): Vertex[] {
  const mesh = new Remesher(region, vertices);
  for (let shortest = 1.6 * TIDY * spacing; shortest < SHORT * edge; shortest *= 1.6) {
    mesh.collapse(shortest, LONG * edge);
    mesh.flip();
  }
  for (let round = 0; round < 4; round++) {
    mesh.split(LONG * edge);
    mesh.collapse(SHORT * edge, LONG * edge);
    mesh.flip();
    mesh.relax();
  }
  mesh.flip();
  mesh.relax();
  return mesh.vertices;
}
