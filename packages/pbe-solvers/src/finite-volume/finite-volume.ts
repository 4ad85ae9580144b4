import type { Method, MethodResult, MethodSettings } from "../method";
import type { Model } from "../problem/model";
import { requireDistributions } from "../sectional/cell-vector";
import { chooseLayout, extended, mostCellsOf } from "./choose-layout";
import { gridOf, Overflows, overflows } from "./layout";
import { LIMITERS } from "./limiters";
import { checkOptions, type FiniteVolumeOptions } from "./options";
import { runOnGrid } from "./run-on-grid";

const NAME = "finite-volume";
/** The shares of the tolerance that a grid is planned to leave out of m3, and that it may lose before it is extended. */
const PLANNED_TAIL = 1e-4;
const ALLOWED_TAIL = 1e-2;

/**
 * High-resolution finite volumes on a uniform or geometric grid (Gunawan, Fusman and Braatz 2008). Counts stay
 * non-negative and mass is conserved to round-off. The error falls as the square of the cells' width.
 */
export function finiteVolume(options: FiniteVolumeOptions = {}): Method {
  const checked = checkOptions(options);
  return { name: NAME, run: (model, settings) => run(model, checked, settings) };
}

function run(model: Model, options: Required<FiniteVolumeOptions>, settings: MethodSettings): MethodResult {
  requireDistributions(model, NAME);
  const extend = options.grid.extend ?? options.grid.to === undefined;
  const tolerance = Math.min(Math.max(settings.tolerance, 1e-8), 1e-3);
  let layout = chooseLayout(model, options.grid, PLANNED_TAIL * tolerance, settings);
  const mostCells = mostCellsOf(model, options.grid, layout);
  const history = new Overflows(model);

  // A run that outgrows its grid starts again on a larger one, and its progress waits until it has caught up.
  let progress = 0;
  const onProgress = (fraction: number): void => {
    progress = Math.max(progress, fraction);
    settings.onProgress?.(progress);
  };
  for (; ; layout = extended(layout, model.massPower, mostCells)) {
    const grid = gridOf(layout, model.massPower);
    let reached = 0;
    const result = runOnGrid(model, grid, LIMITERS[options.limiter], { ...settings, onProgress }, (t, state) => {
      reached = t;
      return extend && (overflows(grid, state, ALLOWED_TAIL * tolerance) || (model.nucleation?.size ?? 0) >= grid.to);
    });
    if (result) return result;
    history.add(reached, grid.to);
  }
}
