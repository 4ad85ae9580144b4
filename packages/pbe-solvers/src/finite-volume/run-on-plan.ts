import type { RunControl } from "@ostwald/numerics";
import type { MethodResult, MethodSettings } from "../method";
import { massOf } from "../population/population";
import type { Model } from "../problem/model";
import { kernelGels } from "../run/gelation";
import { Instant } from "../run/instant";
import type { Grid } from "../sectional/grid";
import { type ClassHabits, chooseLayout, extended, mostCellsOf } from "./choose-layout";
import { gridOf, type Layout, negligibleOn, Overflows, overflows } from "./layout";
import type { GridOptions } from "./options";
import { type Discretization, runOnGrid } from "./run-on-grid";

/** The shares of the tolerance that a grid is planned to leave out of m3, and that it may lose before it is extended. */
const PLANNED_TAIL = 1e-4;
const ALLOWED_TAIL = 1e-2;
/** How often a given number of cells is stretched over a longer grid. */
const MOST_WIDENINGS = 4;

/** A grid and, unless it is fixed, the one to take if the particles outgrow it. */
export interface GridPlan {
  readonly grid: Grid;
  extended?(): GridPlan;
}

export function tailShareOf(tolerance: number, share: number = PLANNED_TAIL): number {
  return share * Math.min(Math.max(tolerance, 1e-8), 1e-3);
}

export function planOf(
  model: Model,
  options: GridOptions,
  tolerance: number,
  control: RunControl,
  habits?: ClassHabits,
): GridPlan {
  const first = chooseLayout(model, options, tailShareOf(tolerance), control, habits);
  if (!(options.extend ?? options.to === undefined)) return { grid: gridOf(first, model.massPower) };
  const mostCells = Math.min(mostCellsOf(model, options, first), habits?.mostCells ?? Infinity);
  // The survey has found an end. Wider cells only spread the particles further, so chasing them would never stop.
  const chases = options.to === undefined && options.cells !== undefined;
  const gels = (): boolean => kernelGels(model, new Instant(model), massOf(first.to, model.massPower));
  return extensiblePlan(model, first, mostCells, chases && !gels() ? MOST_WIDENINGS : Infinity);
}

export function extensiblePlan(model: Model, layout: Layout, mostCells: number, times = Infinity): GridPlan {
  const grid = gridOf(layout, model.massPower);
  if (times === 0) return { grid };
  return {
    grid,
    extended: () => extensiblePlan(model, extended(layout, model.massPower, mostCells), mostCells, times - 1),
  };
}

/** A run that outgrows its grid starts again on a larger one, and its progress waits until it has caught up. */
export function runOnPlan(
  model: Model,
  first: GridPlan,
  discretization: Discretization,
  settings: MethodSettings,
): MethodResult & { work: number } {
  const history = new Overflows(model);
  const allowed = tailShareOf(settings.tolerance, ALLOWED_TAIL);
  let progress = 0;
  const onProgress = (fraction: number): void => {
    progress = Math.max(progress, fraction);
    settings.onProgress?.(progress);
  };
  for (let plan = first; ; ) {
    const { grid, extended } = plan;
    const negligible = negligibleOn(grid);
    let reached = 0;
    const result = runOnGrid(model, grid, discretization, { ...settings, onProgress }, (t, state) => {
      reached = t;
      if (extended === undefined) return false;
      return overflows(grid, state, allowed, negligible(state)) || (model.nucleation?.size ?? 0) >= grid.to;
    });
    if (result) return result;
    history.add(reached, grid.to);
    plan = extended?.() ?? plan;
  }
}
