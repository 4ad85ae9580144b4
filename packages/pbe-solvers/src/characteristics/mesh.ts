import { type Cubics, type Profile, project } from "./cubics";

export interface Cell {
  readonly lower: number;
  readonly upper: number;
  /** The four Legendre moments. */
  readonly moments: Float64Array;
  /** Whether the lower edge stays put while particles grow through it. All other edges move with the particles. */
  readonly pinned: boolean;
  /** Whether the cell was opened, with zero width, to take what comes up through its pinned edge. */
  readonly inflow: boolean;
}

export interface Atom {
  readonly size: number;
  readonly number: number;
}

/** The distribution between two steps, in a form that is easy to rearrange. The cells adjoin, from size zero up. */
export interface Mesh {
  readonly cells: readonly Cell[];
  readonly atoms: readonly Atom[];
}

export function emptyCell(lower: number, upper: number, pinned: boolean = false): Cell {
  return { lower, upper, moments: new Float64Array(4), pinned, inflow: false };
}

/** A copy of one cell's moments. Several times faster than `slice`. */
export function momentsAt(moments: Float64Array, at: number): Float64Array {
  const copy = new Float64Array(4);
  for (let k = 0; k < 4; k++) copy[k] = moments[at + k];
  return copy;
}

function blank(cellCount: number): Cubics {
  return { edges: new Float64Array(cellCount + 1), moments: new Float64Array(4 * cellCount) };
}

export function cubicsOf(cells: readonly Cell[], into: Cubics = blank(cells.length)): Cubics {
  into.edges[0] = cells[0].lower;
  for (let i = 0; i < cells.length; i++) {
    into.edges[i + 1] = cells[i].upper;
    for (let k = 0; k < 4; k++) into.moments[4 * i + k] = cells[i].moments[k];
  }
  return into;
}

export function profileOfMesh({ cells, atoms }: Mesh): Profile {
  const sizes = new Float64Array(atoms.map((atom) => atom.size));
  return { ...cubicsOf(cells), atoms: { sizes, numbers: new Float64Array(atoms.map((atom) => atom.number)) } };
}

const SOURCES = [blank(1), blank(2)];
const TARGETS = [blank(1), blank(2)];

/**
 * The particles of one cell, or of two neighbours, as one cell or as two that meet at `middle`.
 * A split loses nothing; a merge keeps m0 to m3.
 */
export function recut(cells: readonly Cell[], middle?: number): Cell[] {
  const { lower, pinned, inflow } = cells[0];
  const { upper } = cells[cells.length - 1];
  const target = TARGETS[middle === undefined ? 0 : 1];
  target.edges[0] = lower;
  target.edges[1] = middle ?? upper;
  target.edges[target.edges.length - 1] = upper;
  project(cubicsOf(cells, SOURCES[cells.length - 1]), 1, 1, { edges: target.edges, moments: target.moments.fill(0) });
  const lowest = { lower, upper: middle ?? upper, moments: momentsAt(target.moments, 0), pinned, inflow };
  if (middle === undefined) return [lowest];
  return [lowest, { lower: middle, upper, moments: momentsAt(target.moments, 4), pinned: false, inflow: false }];
}

/** Opens a cell of zero width below `cell`, on its pinned edge, so that the edge of what is there moves on undisturbed. */
export function withInflowCell(cell: Cell): Cell[] {
  return [
    { ...emptyCell(cell.lower, cell.lower, true), inflow: true },
    { ...cell, pinned: false, inflow: false },
  ];
}

/** About the integral of |n| over a cell with these moments. */
export function magnitude(moments: ArrayLike<number>, at: number = 0): number {
  const wiggle = 1.5 * Math.abs(moments[at + 1]) + 1.9 * Math.abs(moments[at + 2]) + 2.3 * Math.abs(moments[at + 3]);
  return Math.max(Math.abs(moments[at]), wiggle);
}
