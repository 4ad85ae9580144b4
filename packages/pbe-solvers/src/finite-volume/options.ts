import type { FieldPath } from "@ostwald/numerics";
import {
  invalidValue,
  requireInteger,
  requireKnownKeys,
  requireNonNegative,
  requireOneOf,
  requirePositive,
  show,
} from "@ostwald/numerics/internal";
import { LIMITERS, type Limiter } from "./limiters";
import type { SplittingName } from "./splitting";

export const MAX_CELLS = 1_000_000;
export const GRID_PATH = ["method", "grid"];

export interface GridOptions {
  /** The first edge. Default 0. A geometric grid from 0 has one small first cell, whose size is found unaided. */
  readonly from?: number;
  /** The last edge. Default: as far as the particles get. */
  readonly to?: number;
  /** From 2 to 1,000,000. Default: 500 uniform cells, or 200 to 1000 geometric ones. */
  readonly cells?: number;
  /** Default: `uniform` if `to` is given, else whichever suits the breadth of the distribution. */
  readonly spacing?: "uniform" | "geometric";
  /** Whether the grid grows when particles reach its end. Default: true unless `to` is given. */
  readonly extend?: boolean;
}

export interface FiniteVolumeOptions {
  /** Default `van-leer`. With `lax-wendroff`, `beam-warming` or `fromm` counts may turn negative, which draws a warning. */
  readonly limiter?: Limiter;
  /** How growth alternates with the other processes. Default `strang`, of second order; `godunov` is of first. */
  readonly splitting?: SplittingName;
  /** In two coordinates, a list with one for each, or one for both; there the default is 400 cells. */
  readonly grid?: GridOptions | readonly GridOptions[];
}

export type SchemeOptions = Required<Omit<FiniteVolumeOptions, "grid">>;

export function isList(grid: GridOptions | readonly GridOptions[]): grid is readonly GridOptions[] {
  return Array.isArray(grid);
}

/** Checks the options, and returns a copy that later changes to them do not reach. */
export function checkOptions(options: FiniteVolumeOptions): Required<FiniteVolumeOptions> {
  requireKnownKeys(options, ["method"], ["limiter", "splitting", "grid"]);
  const { limiter = "van-leer", splitting = "strang", grid = {} } = options;
  requireOneOf(limiter, ["method", "limiter"], Object.keys(LIMITERS));
  requireOneOf(splitting, ["method", "splitting"], ["strang", "godunov"]);
  if (!isList(grid)) return { limiter, splitting, grid: checkGrid(grid, MAX_CELLS) };
  if (grid.length !== 2) throw invalidValue(GRID_PATH, "a list of 2 grids, one for each coordinate", grid.length);
  return { limiter, splitting, grid: grid.map((each, d) => checkGrid(each, MAX_CELLS, [...GRID_PATH, d])) };
}

/** Returns a copy. */
export function checkGrid(grid: GridOptions, mostCells: number, path: FieldPath = GRID_PATH): GridOptions {
  requireKnownKeys(grid, path, ["from", "to", "cells", "spacing", "extend"]);
  const { from = 0, to, cells, spacing, extend } = grid;
  requireNonNegative(from, [...path, "from"]);
  // Narrower cells would lose their digits.
  if (to !== undefined && requirePositive(to, [...path, "to"]) <= from * (1 + 1e-4)) {
    throw invalidValue([...path, "to"], `a size above grid.from, ${show(from)}`, to);
  }
  if (cells !== undefined) requireInteger(cells, [...path, "cells"], 2, mostCells);
  if (spacing !== undefined) requireOneOf(spacing, [...path, "spacing"], ["uniform", "geometric"]);
  if (extend !== undefined && typeof extend !== "boolean")
    throw invalidValue([...path, "extend"], "true or false", extend);
  return { ...grid };
}
