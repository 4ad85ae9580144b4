// In ripening, large particles grow while small ones rush to size zero in a steady stream. An edge that moved with the
// small ones would end every step within its own short life, so there the edges are held, and the particles cross them.
import { atomAt } from "./lattice";
import type { Cell } from "./mesh";
import type { Speeds } from "./transport";

/** Pins the edges of shrinking particles, if the largest particles grow. */
export function holdEdges(cells: readonly Cell[], speeds: Speeds): readonly Cell[] {
  const top = cells[cells.length - 1].upper;
  if (!(top > 0 && speeds.of(top) > 0 && speeds.above(0, top) < 0)) return cells;
  let shrinking = true;
  return cells.map((cell, i) => {
    if (cell.pinned) return cell;
    shrinking &&= speeds.of(cell.lower) < 0;
    const isOpen = cell.upper > cell.lower && cells[i - 1].upper > cells[i - 1].lower;
    return shrinking && isOpen ? { ...cell, pinned: true } : cell;
  });
}

/** Frees the held edges again, so that their cells can merge. `pins` are the edges that always stay put. */
export function releaseEdges(cells: readonly Cell[], pins: Float64Array): readonly Cell[] {
  const isHeld = (cell: Cell): boolean => cell.pinned && cell.lower > 0 && atomAt(pins, 0, cell.lower) < 0;
  return cells.some(isHeld) ? cells.map((cell) => (isHeld(cell) ? { ...cell, pinned: false } : cell)) : cells;
}
