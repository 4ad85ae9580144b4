import { sizeOf } from "../population/population";
import { cellMass } from "./cubics";
import { betweenMultiples } from "./lattice";
import { type Cell, emptyCell, type Mesh } from "./mesh";
import type { Plan } from "./plan";
import type { Scales } from "./scales";

/** Shares of the accuracy. Particles above the first must have room to merge; those below the second may be dropped. */
const NEEDS_ROOM = 3e-3;
const NEGLIGIBLE = 3e-4;
/** The error that a step may leave in the top cells. Any more could pass for particles, and lure the mesh ever higher. */
export const TOP_NOISE = 1e-4;

/** The size up to which the mesh must reach for all particles that count for more than `share` of the accuracy. */
export function reachNeeded({ cells, atoms }: Mesh, scales: Scales, plan: Plan, share: number): number {
  const { aggregation, breakage, massPower } = plan.model;
  const counts = (number: number, size: number, order?: number): boolean =>
    number > share * plan.accuracy * scales.tailUnit(size, order);
  // Beyond a tail, the cubics leave ripples of alternating sign, which die away too slowly for m5 but not for low moments.
  // So m5 speaks only for the cells that carry on from those that count by a low moment.
  let last = cells.findLastIndex(({ moments, upper }) => counts(moments[0], upper, aggregation ? massPower + 1 : 5));
  while (last + 1 < cells.length && counts(cells[last + 1].moments[0], cells[last + 1].upper)) last++;
  let largest = cells[last]?.upper ?? 0;
  let largestAtom = 0;
  for (const { size, number } of aggregation || breakage ? atoms : []) {
    if (counts(Math.abs(number), size)) largest = Math.max(largest, size);
    largestAtom = Math.max(largestAtom, size);
  }
  return Math.max(aggregation ? largest * sizeOf(2, massPower) : largest, breakage ? largestAtom : 0);
}

/** Adds empty cells on top until the mesh reaches `size`. */
export function extended(cells: readonly Cell[], size: number, plan: Plan, shift: number = 0): readonly Cell[] {
  const { massPower } = plan.model;
  const result = [...cells];
  for (
    let top = result[result.length - 1].upper;
    (top + shift) * (1 + 1e-10) < size;
    top = result[result.length - 1].upper
  ) {
    const wanted = Math.max((top + shift) * sizeOf(2, massPower), size / sizeOf(8, massPower)) - shift;
    result.push(
      emptyCell(top, Math.max(betweenMultiples(wanted, plan.primaryMass, massPower), top + (wanted - top) / 2)),
    );
  }
  return result.length === cells.length ? cells : result;
}

/** Gives aggregates room to form, and takes away cells on top that have emptied, whose fast rates would slow the run. */
export function fitExtent(mesh: Mesh, scales: Scales, plan: Plan): Mesh {
  const { aggregation, breakage, removal, massPower } = plan.model;
  if (!aggregation && !breakage && !removal) return mesh;
  const margin = aggregation ? sizeOf(1.5, massPower) : 1;
  const grown = extended(mesh.cells, margin * reachNeeded(mesh, scales, plan, NEEDS_ROOM), plan);
  if (grown !== mesh.cells) return { ...mesh, cells: grown };

  const reach = margin * reachNeeded(mesh, scales, plan, NEGLIGIBLE);
  const kept = mesh.cells.findLastIndex((cell) => cell.pinned || cell.lower < reach) + 1;
  if (kept === mesh.cells.length || reach === 0) return mesh;
  // The trace of mass that is dropped goes to the other cells, so that the ledger stays exact.
  const massIn = (cells: readonly Cell[]): number =>
    cells.reduce((mass, { lower, upper, moments }) => mass + cellMass(lower, upper, moments, 0, massPower), 0);
  const cells = mesh.cells.slice(0, kept);
  const dropped = massIn(mesh.cells.slice(kept));
  const change = dropped === 0 ? 0 : dropped / massIn(cells);
  if (!(Math.abs(change) < 1e-2 * plan.accuracy)) return mesh;
  return { ...mesh, cells: cells.map((cell) => ({ ...cell, moments: cell.moments.map((a) => a * (1 + change)) })) };
}
