import { invalidValue, requireKnownKeys, requireNonNegative, show } from "@ostwald/numerics/internal";
import { koren } from "../finite-volume/limiters";
import { checkGrid, GRID_PATH, type GridOptions } from "../finite-volume/options";
import { planOf } from "../finite-volume/run-on-plan";
import type { Method } from "../method";
import { Grid } from "../sectional/grid";
import { type ClassForm, classMethod, MAX_CLASSES } from "./class-method";

export interface PivotOptions {
  /** As for `finiteVolume`, with at most 4000 cells and 200 by default; or the ascending edges of any fixed grid. */
  readonly grid?: GridOptions | { readonly edges: ArrayLike<number> };
}

const DEFAULT_CELLS = 200;

/** The fixed-pivot technique: each product of aggregation is shared between two classes, keeping number and mass. */
export function fixedPivot(options: PivotOptions = {}): Method {
  return classMethod("fixed-pivot", { rules: () => ({ edges: koren }), plan: plannerOf(options) });
}

/** The cell-average technique: as `fixedPivot`, but products are averaged over each class first, which smears less. */
export function cellAverage(options: PivotOptions = {}): Method {
  return classMethod("cell-average", { rules: () => ({ edges: koren, averaged: true }), plan: plannerOf(options) });
}

function plannerOf(options: PivotOptions): ClassForm["plan"] {
  requireKnownKeys(options, ["method"], ["grid"]);
  const { grid = {} } = options;
  requireKnownKeys(grid, GRID_PATH, ["from", "to", "cells", "spacing", "extend", "edges"]);
  const { edges: given, ...others } = grid as GridOptions & { edges?: ArrayLike<number> };
  if (given === undefined) {
    const checked = checkGrid(others, MAX_CLASSES);
    const habits = { cells: DEFAULT_CELLS, mostCells: MAX_CLASSES };
    return (model, tolerance, control) => planOf(model, checked, tolerance, control, habits);
  }
  for (const [key, value] of Object.entries(others)) {
    if (value !== undefined) throw invalidValue([...GRID_PATH, key], "no other key beside grid.edges", value);
  }
  const edges = checkEdges(given);
  return (model) => {
    const grid = new Grid(edges, model.massPower);
    const nucleus = model.nucleation?.size ?? 0;
    if (nucleus < grid.to) return { grid };
    const expected = `a size above that of the nuclei, ${show(nucleus)}`;
    throw invalidValue([...GRID_PATH, "edges", grid.cells], expected, grid.to);
  };
}

function checkEdges(given: ArrayLike<number>): Float64Array {
  const path = [...GRID_PATH, "edges"];
  if (typeof given !== "object" || !(given?.length >= 3 && given.length <= MAX_CLASSES + 1)) {
    throw invalidValue(path, `a list of 3 to ${MAX_CLASSES + 1} sizes`, given);
  }
  return Float64Array.from(given, (edge, i) => {
    requireNonNegative(edge, [...path, i]);
    // Narrower cells would lose their digits.
    if (i > 0 && edge <= given[i - 1] * (1 + 1e-8)) {
      throw invalidValue([...path, i], `a size above the edge before, ${show(given[i - 1])}`, edge);
    }
    return edge;
  });
}
