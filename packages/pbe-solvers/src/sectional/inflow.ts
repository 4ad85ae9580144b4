import type { Population } from "../population/population";
import { forEachFed } from "../problem/feed-course";
import type { CompiledLaw, Model } from "../problem/model";
import { FED, FIRST_STATE, headLength, LOST } from "../run/ledger";
import { CellVector, placeOnGrid } from "./cell-vector";
import type { Grid } from "./grid";
import { addScaled } from "./vectors";

/** Particles that arrive. */
export interface Inflow {
  readonly rate: CompiledLaw;
  /** What one unit of the rate adds to the counts and the ledger. Read it after `rate.at`, which may change it. */
  readonly perUnit: CellVector;
}

/** The model's feed, if it has one. */
export function feedsOf(model: Model, grid: Grid): Inflow[] {
  const { feed } = model;
  if (!feed) return [];
  const place = (population: Population): CellVector => {
    const placed = placeOnGrid(model, grid, population);
    placed.all.fill(0, FIRST_STATE, headLength(model));
    placed.all[FED] = grid.mass(placed.counts) + placed.all[LOST];
    return placed;
  };
  if (!feed.course) return [{ rate: feed.rate, perUnit: place(feed.population) }];

  const { populations } = feed.course;
  const placed: CellVector[] = [];
  const perUnit = new CellVector(model, grid);
  const add = (index: number, rate: number): void => {
    placed[index] ??= place(populations[index]);
    addScaled(perUnit.all, rate, placed[index].all);
  };
  const one = (): number => 1;
  const at: CompiledLaw["at"] = (now) => {
    perUnit.all.fill(0);
    forEachFed(feed, now, add);
    return one;
  };
  return [{ rate: { at, unchecked: at, dependsOnSize: false }, perUnit }];
}
