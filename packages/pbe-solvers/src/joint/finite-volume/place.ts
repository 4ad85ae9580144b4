import { monomial } from "../orders";
import type { JointPart } from "../population/population";
import type { Mass } from "../problem/model";
import { type Axes, type Axis, type Counts, isEmpty, NO_CELLS, union } from "./axis";
import { factored, type Spread } from "./parts";

/** The two-point Gauss rule's distance from the middle of a piece, in lengths of it. */
const GAUSS_OFFSET = 0.5 / Math.sqrt(3);
/** Each panel of a distribution is integrated in at least so many pieces. */
const PIECES = 2;

/** What lies, or has gone, beyond the ends of a grid. */
export interface Beyond {
  /** As `[axis][0 below, 1 above]`. */
  readonly numbers: number[][];
  readonly masses: number[][];
}

export function nothingBeyond(): Beyond {
  const zeros = (): number[][] => [0, 1].map(() => [0, 0]);
  return { numbers: zeros(), masses: zeros() };
}

export function massBeyond({ masses }: Beyond): number {
  return masses[0][0] + masses[0][1] + masses[1][0] + masses[1][1];
}

export function massAt({ terms }: Mass, point: ArrayLike<number>): number {
  let mass = 0;
  for (const { orders, factor } of terms) mass += factor * monomial(point, orders);
  return mass;
}

export interface Placed extends Counts {
  readonly beyond: Beyond;
}

/** A node of a quadrature along one axis. Its cell is -1 below the grid, and the number of cells above it. */
interface Node {
  readonly size: number;
  readonly weight: number;
  readonly cell: number;
}

/** The count of each cell, scaled so that with those beyond the grid they come to `number`. */
export function place(axes: Axes, parts: readonly JointPart[], number: number, mass: Mass): Placed {
  const terms = parts.map(factored);
  const rules = terms.map(({ spreads }) => axes.map((axis, d) => nodesOf(axis, spreads[d])));
  let box = NO_CELLS;
  for (const rule of rules) {
    const inside = rule.map((nodes, d) => nodes.filter(({ cell }) => cell >= 0 && cell < axes[d].cells));
    box = union(box, {
      first: inside.map((nodes) => nodes.reduce((least, { cell }) => Math.min(least, cell), 2 ** 30)),
      end: inside.map((nodes) => nodes.reduce((most, { cell }) => Math.max(most, cell + 1), 0)),
    });
  }
  if (isEmpty(box)) box = NO_CELLS;
  const pitch = box.end[0] - box.first[0];
  const origin = -box.first[1] * pitch - box.first[0];
  const counts = new Float64Array(pitch * (box.end[1] - box.first[1]));
  const beyond = nothingBeyond();
  const point = new Float64Array(2);
  const [columns, rows] = axes.map(({ cells }) => cells);
  let total = 0;
  for (const [k, { density }] of terms.entries()) {
    const factor = parts[k].number;
    for (const row of rules[k][1]) {
      point[1] = row.size;
      for (const { size, weight, cell } of rules[k][0]) {
        point[0] = size;
        const count = factor * weight * row.weight * (density ? density(point) : 1);
        if (!(count > 0)) continue;
        total += count;
        const axis = cell < 0 || cell === columns ? 0 : row.cell < 0 || row.cell === rows ? 1 : -1;
        if (axis < 0) counts[origin + row.cell * pitch + cell] += count;
        else {
          const side = Number((axis === 0 ? cell : row.cell) >= 0);
          beyond.numbers[axis][side] += count;
          beyond.masses[axis][side] += count * massAt(mass, point);
        }
      }
    }
  }
  for (const values of [counts, ...beyond.numbers, ...beyond.masses]) {
    for (let i = 0; i < values.length && total > 0; i++) values[i] *= number / total;
  }
  return { box, counts, origin, pitch, beyond };
}

function nodesOf(axis: Axis, { atoms, panels, density }: Spread): Node[] {
  const { edges, centres, cells } = axis;
  const nodes: Node[] = [];
  // Particles of one size are shared between two cells, so that they keep their mean.
  for (const [k, size] of atoms.sizes.entries()) {
    const [cell, weight] = [axis.cellOf(size), atoms.numbers[k]];
    const other = cell + (size > centres[cell] ? 1 : -1);
    const shared = Math.min(cell, other) >= 0 && Math.max(cell, other) < cells;
    const moved = shared ? (weight * (size - centres[cell])) / (centres[other] - centres[cell]) : 0;
    nodes.push({ size, weight: weight - moved, cell });
    if (moved > 0) nodes.push({ size, weight: moved, cell: other });
  }
  for (let panel = 1, cell = -1; panel < panels.length; panel++) {
    const longest = (panels[panel] - panels[panel - 1]) / PIECES;
    for (let lower = panels[panel - 1]; lower < panels[panel]; ) {
      while (cell < cells && edges[cell + 1] <= lower) cell++;
      const end = cell < cells ? Math.min(edges[cell + 1], panels[panel]) : panels[panel];
      const pieces = Math.ceil((end - lower) / longest);
      const length = (end - lower) / pieces;
      for (let q = 0; q < 2 * pieces; q++) {
        const size = lower + length * ((q >> 1) + 0.5 + (q & 1 ? GAUSS_OFFSET : -GAUSS_OFFSET));
        const weight = (length / 2) * density(size);
        if (weight > 0) nodes.push({ size, weight, cell });
      }
      lower = end;
    }
  }
  return nodes;
}
