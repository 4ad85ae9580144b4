// Marching tetrahedra, which give a closed, oriented surface whatever the signs on the grid.
import { InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import type { ExcludedRegion } from "./excluded-region";
import { linkRings, Vertex } from "./triangulation";

const MOST_NODES = 3e7;
const UNSEEN = 0;
const INSIDE = 1;
const SOLVENT = 2;

/** The six tetrahedra around a cube's diagonal, all right-handed. The bits of a corner are its steps in x, y and z. */
const TETRAHEDRA = [
  [0, 1, 3, 7],
  [0, 5, 1, 7],
  [0, 3, 2, 7],
  [0, 2, 6, 7],
  [0, 4, 5, 7],
  [0, 6, 4, 7],
];
/** The even permutations of four corners. */
const EVEN = ["0123", "0231", "0312", "1032", "1203", "1320", "2013", "2130", "2301", "3021", "3102", "3210"];

/** The triangles of a cube whose inner corners are the bits of `inside`: an inner and an outer corner for each vertex. */
function trianglesOfCube(inside: number): number[] {
  const isIn = (corner: number): number => (inside >> corner) & 1;
  return TETRAHEDRA.flatMap((corners) => {
    for (const order of EVEN) {
      const a = corners[Number(order[0])];
      const b = corners[Number(order[1])];
      const c = corners[Number(order[2])];
      const d = corners[Number(order[3])];
      const pattern = 8 * isIn(a) + 4 * isIn(b) + 2 * isIn(c) + isIn(d);
      if (pattern === 0b1000) return [a, b, a, c, a, d];
      if (pattern === 0b0111) return [b, a, d, a, c, a];
      if (pattern === 0b1100) return [a, c, a, d, b, d, a, c, b, d, b, c];
    }
    return [];
  });
}

const cubeCases: number[][] = [];

class Grid {
  readonly counts: number[];
  /** From a cube's first corner to each of its eight. */
  readonly offsets: number[];
  private readonly origin: number[];
  private readonly spacing: number;

  constructor({ lower, upper }: ExcludedRegion, spacing: number) {
    this.spacing = spacing;
    // The odd shifts keep nodes off the planes of symmetry that made-up bodies have.
    this.origin = lower.map((value, axis) => value - spacing * (1.31 + 0.137 * axis));
    this.counts = upper.map((value, axis) => Math.ceil((value - this.origin[axis]) / spacing) + 2);
    const [nx, ny, nz] = this.counts;
    if (nx * ny * nz > MOST_NODES) {
      const size = upper.map((value, axis) => show(value - lower[axis])).join(" × ");
      const detail = `the body spans ${size} Å, too much for a grid of ${show(spacing)} Å. Try one chain or domain.`;
      throw new InputError("too-large", detail);
    }
    this.offsets = Array.from({ length: 8 }, (_, c) => (c & 1) + nx * (((c >> 1) & 1) + ny * (c >> 2)));
  }

  locate(node: number, point: Float64Array): void {
    const { counts, origin, spacing } = this;
    point[0] = origin[0] + spacing * (node % counts[0]);
    point[1] = origin[1] + spacing * (Math.floor(node / counts[0]) % counts[1]);
    point[2] = origin[2] + spacing * Math.floor(node / (counts[0] * counts[1]));
  }
}

/** Floods the solvent from a corner, so that buried cavities count as inside. */
function floodSolvent(region: ExcludedRegion, grid: Grid): Uint8Array {
  const [nx, ny, nz] = grid.counts;
  const states = new Uint8Array(nx * ny * nz);
  const steps = grid.offsets.slice(1).flatMap((offset) => [offset, -offset]);
  const point = new Float64Array(3);
  states[0] = SOLVENT;
  const spread = (from: number, next: number[]): void => {
    for (let k = 0; k < steps.length; k++) {
      // A step that wraps around a face of the grid lands on the opposite face, which is solvent too.
      const node = from + steps[k];
      if (node < 0 || node >= states.length || states[node] !== UNSEEN) continue;
      grid.locate(node, point);
      states[node] = region.depth(point[0], point[1], point[2]) > 0 ? INSIDE : SOLVENT;
      if (states[node] === SOLVENT) next.push(node);
    }
  };
  for (let front = [0]; front.length > 0; ) {
    const next: number[] = [];
    for (let k = 0; k < front.length; k++) spread(front[k], next);
    front = next;
  }
  return states;
}

/** Where the surface cuts the line from `inner` to `outer`, by Newton's method within a bracket. Overwrites `inner`. */
function cutEdge(region: ExcludedRegion, inner: Float64Array, outer: Float64Array): Vertex {
  const { normal } = region;
  const dx = outer[0] - inner[0];
  const dy = outer[1] - inner[1];
  const dz = outer[2] - inner[2];
  let low = 0;
  let high = 1;
  let t = 0.5;
  for (let step = 0, change = 1; step < 12 && Math.abs(change) > 1e-3; step++) {
    const depth = region.depth(inner[0] + t * dx, inner[1] + t * dy, inner[2] + t * dz);
    if (depth > 0) low = t;
    else high = t;
    change = depth / (dx * normal[0] + dy * normal[1] + dz * normal[2]);
    if (!(t + change >= low && t + change <= high)) change = (low + high) / 2 - t;
    t += change;
  }
  inner[0] += t * dx;
  inner[1] += t * dy;
  inner[2] += t * dz;
  return new Vertex().moveTo(inner, normal);
}

/** A first triangulation of the region's outer surface, with slivers. */
export function contour(region: ExcludedRegion, spacing: number): Vertex[] {
  const grid = new Grid(region, spacing);
  const states = floodSolvent(region, grid);
  const { offsets } = grid;
  const cuts = new Map<number, Vertex>();
  const corners: Vertex[] = [];
  const inner = new Float64Array(3);
  const outer = new Float64Array(3);
  const cutCube = (node: number): void => {
    let inside = 0;
    for (let corner = 0; corner < 8; corner++) if (states[node + offsets[corner]] !== SOLVENT) inside |= 1 << corner;
    if (inside === 0 || inside === 255) return;
    cubeCases[inside] ??= trianglesOfCube(inside);
    const edges = cubeCases[inside];
    for (let at = 0; at < edges.length; at += 2) {
      const key = 8 * (node + offsets[edges[at] & edges[at + 1]]) + (edges[at] ^ edges[at + 1]);
      let vertex = cuts.get(key);
      if (!vertex) {
        grid.locate(node + offsets[edges[at]], inner);
        grid.locate(node + offsets[edges[at + 1]], outer);
        vertex = cutEdge(region, inner, outer);
        cuts.set(key, vertex);
      }
      corners.push(vertex);
    }
  };
  for (let node = 0; node + offsets[7] < states.length; node++) cutCube(node);
  const vertices = [...cuts.values()];
  linkRings(vertices, corners);
  return vertices;
}
