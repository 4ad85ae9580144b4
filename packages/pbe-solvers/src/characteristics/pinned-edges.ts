import { NO_WIDTH } from "./field";
import { SAME_SIZE } from "./lattice";
import { type Atom, type Cell, emptyCell, type Mesh, magnitude, recut, withInflowCell } from "./mesh";
import type { Speeds } from "./transport";

/** What is this close to its end, as a share of the time so far, has reached it. */
const ARRIVED = 1e-11;
/** An atom steps to this share of its size before a pinned edge, and then to as much past it. */
const NEAR = 1e-8;

/** How long each cell has until its moving edge runs into its pinned one, for those where that is under way. */
export function closingTimes(cells: readonly Cell[], speeds: Speeds): Map<Cell, number> {
  const times = new Map<Cell, number>();
  for (const [i, cell] of cells.entries()) {
    const width = cell.upper - cell.lower;
    const upperPinned = cells[i + 1]?.pinned ?? false;
    // Behind a shut inflow cell, the lower edge is as good as pinned.
    const lowerPinned = cell.pinned || (cells[i - 1].pinned && cells[i - 1].lower === cell.lower);
    if (width === 0 || (cell.pinned && upperPinned)) continue;
    const fromBelow = upperPinned ? speeds.of(cell.lower) : 0;
    const fromAbove = lowerPinned && !upperPinned ? -speeds.of(cell.upper) : 0;
    if (Math.max(fromBelow, fromAbove) > 0) times.set(cell, width / Math.max(fromBelow, fromAbove));
  }
  return times;
}

/** The longest step in which no cell closes, and no atom dissolves or leaps over a feature of a law. */
export function longestStep({ cells, atoms }: Mesh, speeds: Speeds, pins: Float64Array): number {
  let step = Infinity;
  for (const time of closingTimes(cells, speeds).values()) step = Math.min(step, 0.8 * time);
  for (const { size } of atoms) {
    const speed = speeds.of(size);
    if (speed < 0) step = Math.min(step, (-0.99 * size) / speed);
    for (const pin of pins) {
      if (pin === 0 || (pin - size) * speed <= 0) continue;
      const [gap, near] = [Math.abs(pin - size), NEAR * pin];
      step = Math.min(step, (gap > 2 * near ? gap - near : gap + near) / Math.abs(speed));
    }
  }
  return step;
}

/**
 * Clears away what growth has ended: atoms that have dissolved, cells that have closed, and cells squeezed to one size,
 * which become atoms if they hold more than `few` particles. `trace` is a number too small to matter even as the last.
 */
export function clearEnded(mesh: Mesh, speeds: Speeds, t: number, few: number, trace: number): Mesh {
  const closing = closingTimes(mesh.cells, speeds);
  const atoms: Atom[] = mesh.atoms.filter(
    ({ size }) => !(size <= -ARRIVED * t * speeds.of(size) && (size > 0 || speeds.atZero < 0)),
  );
  const cells: Cell[] = [];
  let pending: Cell | undefined;
  for (const [i, original] of mesh.cells.entries()) {
    const cell = pending ? { ...recut([pending, original])[0], inflow: false } : original;
    const next: Cell | undefined = mesh.cells[i + 1];
    pending = undefined;
    const isPoint = cell.upper - cell.lower <= NO_WIDTH * cell.upper;
    const isSpent = !next && closing.has(original) && magnitude(cell.moments) <= trace;
    if (!isPoint && !isSpent && !((closing.get(original) ?? Infinity) <= ARRIVED * t)) {
      cells.push(cell);
      continue;
    }
    const remains = isPoint && (cell.upper > 0 || speeds.atZero >= 0) && !closing.has(original);
    const becomesAtom = remains && cell.moments[0] > (cell.pinned ? 0 : few);
    if (becomesAtom) addAtom(atoms, cell.upper, cell.moments[0]);
    const rest = becomesAtom ? { ...emptyCell(cell.lower, cell.upper, cell.pinned), inflow: cell.inflow } : cell;
    if (
      cell.pinned &&
      (!next || (cell.inflow && speeds.above(cell.lower, next.upper) >= 0 && cell.upper === cell.lower))
    ) {
      cells.push({ ...emptyCell(cell.lower, cell.lower, true), inflow: true });
    } else if (next && !next.pinned) pending = rest;
    else if (cell.pinned) cells.push(rest);
    else if (next) {
      const below = cells[cells.length - 1];
      cells[cells.length - 1] = recut([below, rest])[0];
    }
  }
  return { cells, atoms };
}

function addAtom(atoms: Atom[], size: number, number: number): void {
  const same = atoms.findIndex((atom) => Math.abs(atom.size - size) <= SAME_SIZE * size);
  if (same < 0) atoms.push({ size, number });
  else atoms[same] = { size, number: atoms[same].number + number };
}

/**
 * Keeps an inflow cell on each pinned edge that particles leave upwards, and on no other. With `renew`, each starts
 * afresh, because what comes in is about to jump.
 */
export function fitInflowCells(cells: readonly Cell[], speeds: Speeds, renew: boolean): Cell[] {
  return cells.flatMap((cell) => {
    if (!cell.pinned || cell.upper === cell.lower) return [cell];
    const isSingular = cell.lower === 0 && !Number.isFinite(speeds.atZero);
    const speed = speeds.above(cell.lower, cell.upper);
    if (isSingular || speed < 0) return [cell.inflow ? { ...cell, inflow: false } : cell];
    return cell.inflow && !renew && speed > 0 ? [cell] : withInflowCell(cell);
  });
}
