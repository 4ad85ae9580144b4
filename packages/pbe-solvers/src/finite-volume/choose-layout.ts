import { InputError, type RunControl } from "@ostwald/numerics";
import { invalidValue, show } from "@ostwald/numerics/internal";
import type { Model } from "../problem/model";
import type { Layout } from "./layout";
import { GRID_PATH, type GridOptions, MAX_CELLS } from "./options";
import { type Extent, survey } from "./survey";

const UNIFORM_CELLS = 500;
const LEAST_GEOMETRIC_CELLS = 200;
const MOST_GEOMETRIC_CELLS = 1000;
/** A uniform grid serves if it ends within this many mean sizes. */
const NARROW = 12;
/** A geometric grid's first cell is no wider than this share of the mean size. */
const FIRST_CELL = 1 / 30;
/** Each parent's fragments are tabled, at a cost that rises as the square of the cells. */
const MAX_BREAKAGE_CELLS = 8000;

/** How a method of classes differs in its choice of a grid. */
export interface ClassHabits {
  readonly cells: number;
  readonly mostCells: number;
}

/** The grid that the options ask for, with whatever they leave out chosen to suit the model. */
export function chooseLayout(
  model: Model,
  options: GridOptions,
  tailShare: number,
  control: RunControl,
  habits?: ClassHabits,
): Layout {
  const { from = 0, to, cells = habits?.cells, spacing, extend } = options;
  const nucleus = model.nucleation?.size ?? 0;
  if (model.breakage && cells !== undefined && cells > MAX_BREAKAGE_CELLS) {
    const detail = `breakage takes at most ${MAX_BREAKAGE_CELLS} cells, got ${cells}. Try fewer on a geometric grid.`;
    throw new InputError("too-many-cells", detail, [...GRID_PATH, "cells"]);
  }
  if (to !== undefined && !extend && nucleus >= to) {
    throw invalidValue([...GRID_PATH, "to"], `a size above that of the nuclei, ${show(nucleus)}`, to);
  }
  if (to !== undefined && spacing !== "geometric") return { from, to, cells: cells ?? UNIFORM_CELLS };
  if (to !== undefined && from > 0) return geometric(model, from, from, to, cells);

  const extent = survey(model, tailShare, extend ? undefined : to, control);
  const end = to ?? Math.max(extent.largest, 2 * from, 1.5 * nucleus);
  const broad = end - from > NARROW * extent.meanSize || model.breakage || (model.nucleation && !model.growth);
  if (spacing === "uniform" || (spacing === undefined && !broad))
    return { from, to: end, cells: cells ?? UNIFORM_CELLS };
  // Where time is continuous, growth across the fine cells of a geometric grid would set the step.
  if (spacing === undefined && (model.dispersion || (habits && model.growth))) {
    return { from, to: end, cells: cells ?? UNIFORM_CELLS, knee: kneeOf(extent) };
  }
  const smallest = from || Math.min(extent.smallest, FIRST_CELL * extent.meanSize, FIRST_CELL * end);
  return geometric(model, from, smallest, end, cells);
}

export function kneeOf({ meanSize, smallest }: Extent): number {
  return Math.min(meanSize, smallest / FIRST_CELL);
}

function geometric(model: Model, from: number, smallest: number, to: number, cells: number | undefined): Layout {
  const cellsPerFold = model.massPower === 3 ? 60 : 40;
  const wanted = Math.ceil(cellsPerFold * Math.log(to / smallest));
  return {
    from,
    to,
    smallest,
    cells: cells ?? Math.min(Math.max(wanted, LEAST_GEOMETRIC_CELLS), MOST_GEOMETRIC_CELLS),
  };
}

/**
 * A grid that reaches further. It gains cells like those that it has, up to `mostCells`; from there on the cells widen.
 * A uniform grid doubles, and a geometric one reaches eight times the mass.
 */
export function extended(layout: Layout, massPower: 1 | 3, mostCells: number): Layout {
  const { from, to, cells, smallest, knee } = layout;
  if (knee !== undefined) {
    const folds = (end: number): number => Math.log1p((end - from) / knee);
    const end = from + (to - from) * 8 ** (1 / massPower);
    return { from, knee, to: end, cells: Math.min(Math.ceil((cells * folds(end)) / folds(to)), mostCells) };
  }
  if (smallest === undefined) return { from, to: 2 * to - from, cells: 2 * cells <= mostCells ? 2 * cells : cells };
  const logRatio = Math.log(to / smallest) / (from === 0 ? cells - 1 : cells);
  const added = Math.ceil(Math.log(8) / massPower / logRatio);
  return { ...layout, to: to * Math.exp(added * logRatio), cells: Math.min(cells + added, mostCells) };
}

/** How many cells a grid may grow to. A number of cells given without an end is kept. */
export function mostCellsOf(model: Model, { to, cells }: GridOptions, first: Layout): number {
  if (to === undefined && cells !== undefined) return cells;
  return Math.min(Math.max(8 * first.cells, 4000), model.breakage ? MAX_BREAKAGE_CELLS : MAX_CELLS);
}
