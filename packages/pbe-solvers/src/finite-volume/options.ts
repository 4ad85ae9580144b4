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
  /** Default `van-leer`. */
  readonly limiter?: Limiter;
  readonly grid?: GridOptions;
}

/** Checks the options, and returns a copy that later changes to them do not reach. */
export function checkOptions(options: FiniteVolumeOptions): Required<FiniteVolumeOptions> {
  requireKnownKeys(options, ["method"], ["limiter", "grid"]);
  const { limiter = "van-leer", grid = {} } = options;
  requireOneOf(limiter, ["method", "limiter"], Object.keys(LIMITERS));
  requireKnownKeys(grid, GRID_PATH, ["from", "to", "cells", "spacing", "extend"]);
  const { from = 0, to, cells, spacing, extend } = grid;
  requireNonNegative(from, [...GRID_PATH, "from"]);
  // Narrower cells would lose their digits.
  if (to !== undefined && requirePositive(to, [...GRID_PATH, "to"]) <= from * (1 + 1e-4)) {
    throw invalidValue([...GRID_PATH, "to"], `a size above grid.from, ${show(from)}`, to);
  }
  if (cells !== undefined) requireInteger(cells, [...GRID_PATH, "cells"], 2, MAX_CELLS);
  if (spacing !== undefined) requireOneOf(spacing, [...GRID_PATH, "spacing"], ["uniform", "geometric"]);
  if (extend !== undefined && typeof extend !== "boolean")
    throw invalidValue([...GRID_PATH, "extend"], "true or false", extend);
  return { limiter, grid: { from, to, cells, spacing, extend } };
}
