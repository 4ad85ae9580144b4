import type { CompiledLaw, Model } from "../problem/model";
import { FED, FIRST_STATE, headLength, LOST } from "../run/ledger";
import { type CellVector, placeOnGrid } from "./cell-vector";
import type { Grid } from "./grid";

/** Particles that arrive with a fixed distribution. */
export interface Inflow {
  readonly rate: CompiledLaw;
  /** What one unit of the rate adds to the counts and the ledger. */
  readonly perUnit: CellVector;
}

/** The model's feed, if it has one. */
export function feedsOf(model: Model, grid: Grid): Inflow[] {
  if (!model.feed) return [];
  const perUnit = placeOnGrid(model, grid, model.feed.population);
  perUnit.all.fill(0, FIRST_STATE, headLength(model));
  perUnit.all[FED] = grid.mass(perUnit.counts) + perUnit.all[LOST];
  return [{ rate: model.feed.rate, perUnit }];
}
