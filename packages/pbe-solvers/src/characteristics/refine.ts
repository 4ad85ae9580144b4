import { massOf } from "../population/population";
import type { CellJudge } from "./cell-error";
import { betweenMultiples } from "./lattice";
import { type Cell, recut, withInflowCell } from "./mesh";
import type { Plan } from "./plan";

/** A merge must leave a cell well below the error at which it would be split again. */
const MERGE_CHANGE = 0.1;
const MERGED_CELL_ERROR = 0.4;
/** A cell about to close on a pinned edge shortens the steps, so more is given to be rid of it. */
const SLIVER_CHANGE = 0.4;

/** Where to halve a cell, or `undefined` if it cannot be halved. */
function middleOf({ lower, upper }: Cell, plan: Plan): number | undefined {
  if (upper - lower < 1e-8 * upper || upper < 1e-60) return undefined;
  const { primaryMass, model } = plan;
  const middle = lower > 0 && upper > 4 * lower ? Math.sqrt(lower * upper) : (lower + upper) / 2;
  if (primaryMass === 0) return middle;
  // Whole numbers of primary particles pass for a smooth density only if a cell holds several of them.
  const fits = upper ** model.massPower - lower ** model.massPower > 12 * primaryMass;
  return fits ? betweenMultiples(middle, primaryMass, model.massPower) : undefined;
}

function halved(cell: Cell, plan: Plan): Cell[] {
  const middle = middleOf(cell, plan);
  return middle === undefined || middle <= cell.lower || middle >= cell.upper ? [cell] : recut([cell], middle);
}

/**
 * Halves the cells whose error is above 1, the worst first if not all fit. An inflow cell whose error is above `closeAt`
 * is closed instead, so that a new one takes what comes next. Returns `cells` itself if nothing changed.
 */
export function split(
  cells: readonly Cell[],
  errors: readonly number[],
  plan: Plan,
  closeAt = Infinity,
): readonly Cell[] {
  const room = Math.max(plan.maxCells - cells.length, 0);
  const least = Math.max(room < errors.length ? [...errors].sort((a, b) => b - a)[room] : 0, 1);
  const result = cells.flatMap((cell, i) => {
    if (cell.inflow && errors[i] > closeAt && cell.upper > cell.lower && room > 0) return withInflowCell(cell);
    // An inflow cell's error rises quickly as it widens, so it is halved in good time.
    return errors[i] * (cell.inflow ? 3 : 1) > least ? halved(cell, plan) : [cell];
  });
  return result.length === cells.length ? cells : result;
}

/**
 * Joins neighbours where one cubic serves for both. `closing` are cells that are running into a pinned edge; one that is
 * getting narrow shares its neighbour's width if it cannot join it.
 */
export function merge(
  cells: readonly Cell[],
  judge: CellJudge,
  plan: Plan,
  closing: ReadonlySet<Cell>,
): readonly Cell[] {
  const { aggregation, massPower } = plan.model;
  const replacementOf = (below: Cell, above: Cell): Cell[] | undefined => {
    const pair = [below, above];
    const [lowerWidth, upperWidth] = [below.upper - below.lower, above.upper - above.lower];
    const isSliver =
      (closing.has(below) && lowerWidth < upperWidth / 2) || (closing.has(above) && upperWidth < lowerWidth / 2);
    // Above the bulk, cells are empty only until the tail arrives, and wide ones would have to be split again.
    const awaitsAggregates =
      aggregation && above.upper > judge.scales.bulk && massOf(above.upper / below.lower, massPower) > 2.5;
    if (!isSliver && (Math.max(judge.error(below), judge.error(above)) > MERGED_CELL_ERROR || awaitsAggregates))
      return undefined;
    const merged = recut(pair);
    if (judge.error(merged[0]) <= (isSliver ? 1 : MERGED_CELL_ERROR)) {
      if (judge.change(pair, merged) <= (isSliver ? SLIVER_CHANGE : MERGE_CHANGE)) return merged;
    }
    if (!isSliver) return undefined;
    const shared = recut(pair, (below.lower + above.upper) / 2);
    return judge.change(pair, shared) <= SLIVER_CHANGE ? shared : undefined;
  };

  const result: Cell[] = [];
  for (let i = 0; i < cells.length; i++) {
    const [below, above] = [cells[i], cells[i + 1]];
    const replacement = above && !above.pinned && !below.inflow && replacementOf(below, above);
    result.push(...(replacement || [below]));
    if (replacement) i++;
  }
  return result.every((cell, i) => cell === cells[i]) ? cells : result;
}
