import { InputError, type RunControl } from "@ostwald/numerics";
import { invalidValue, requireKnownKeys, requirePositive, show } from "@ostwald/numerics/internal";
import { checkGrid, GRID_PATH } from "../finite-volume/options";
import { type GridPlan, tailShareOf } from "../finite-volume/run-on-plan";
import { type Extent, survey } from "../finite-volume/survey";
import { momentOf, type Population } from "../population/population";
import type { Model } from "../problem/model";
import { Grid } from "../sectional/grid";
import { MAX_CLASSES } from "./class-method";

/** The ratio is fixed, so two of `from`, `to` and `cells` settle the third. What is left out suits the problem. */
export interface HounslowGrid {
  /** The first edge, above zero. */
  readonly from?: number;
  /** The grid ends at the first edge at or past this size. */
  readonly to?: number;
  readonly cells?: number;
  /** Whether classes are added when particles reach the end. Default: true unless `to` or `cells` is given. */
  readonly extend?: boolean;
}

interface Choice extends HounslowGrid {
  readonly q: number;
  readonly trueCounts: boolean;
}

/** The share of the seeds or of the feed, in tolerances, that may lie below a grid that was not given a start. */
const FEW_BELOW = 0.01;

export function checkHounslowGrid(grid: HounslowGrid): HounslowGrid {
  requireKnownKeys(grid, GRID_PATH, ["from", "to", "cells", "extend"]);
  if (grid.from !== undefined) requirePositive(grid.from, [...GRID_PATH, "from"]);
  return checkGrid(grid, MAX_CLASSES);
}

export function hounslowPlan(model: Model, choice: Choice, tolerance: number, control: RunControl): GridPlan {
  const { massPower } = model;
  const { q, to, cells: given, extend = to === undefined && given === undefined } = choice;
  const perDoubling = massPower * q;
  const nucleus = model.nucleation?.size ?? 0;
  let extent: Extent | undefined;
  const surveyed = (): Extent => (extent ??= survey(model, tailShareOf(tolerance), extend ? undefined : to, control));
  // Coarse classes carry a tail further than the survey's.
  const end = (): number => to ?? Math.max(surveyed().largest * 2 ** (3 / perDoubling), 2 * nucleus);
  const cellsFrom = (from: number): number => Math.max(Math.ceil(perDoubling * Math.log2(end() / from) - 1e-6), 2);

  const cells = given ?? cellsFrom(choice.from ?? startOf(model, surveyed(), tailShareOf(tolerance, FEW_BELOW)));
  const from = choice.from ?? end() / 2 ** (cells / perDoubling);
  if (to !== undefined && cells !== cellsFrom(from)) {
    const expected = `${cellsFrom(from)}, the classes from grid.from to grid.to at q = ${q}, or no value`;
    throw invalidValue([...GRID_PATH, "cells"], expected, cells);
  }
  const planWith = (cells: number): GridPlan => {
    const edges = new Float64Array(cells + 1).map((_, i) => from * 2 ** (i / perDoubling));
    if (cells > MAX_CLASSES || !(from > 1e-50 && edges[cells] < 1e50)) {
      const detail =
        `${cells} classes would run from ${show(from)} to ${show(edges[cells])}. ` +
        `At most ${MAX_CLASSES} fit, between 1e-50 and 1e50: narrow the grid, or use cell-average.`;
      throw new InputError("too-many-cells", detail, GRID_PATH);
    }
    const middle = ((1 + 2 ** (1 / (3 * q))) / 2) ** (3 / massPower);
    const grid = new Grid(edges, massPower, {
      sizes: edges.map((edge) => middle * edge),
      trueCounts: choice.trueCounts,
    });
    if (extend) return { grid, extended: () => planWith(cells + 4 * q) };
    if (nucleus < grid.to) return { grid };
    throw invalidValue([...GRID_PATH, "to"], `a size above that of the nuclei, ${show(nucleus)}`, grid.to);
  };
  return planWith(cells);
}

/** Nuclei enter the first class and shrinking particles vanish at its lower edge, so it must be small against the rest. */
function startOf(model: Model, { smallest, meanSize }: Extent, shareBelow: number): number {
  let from = Math.min(smallest / (model.breakage ? 100 : 4), meanSize / (model.dispersion ? 1000 : 200));
  if (model.nucleation?.size && !model.growth) from = Math.min(from, model.nucleation.size / 2);
  const leavesOut = (population: Population | undefined): boolean => {
    if (!population) return false;
    const { sizes, numbers } = population.atoms;
    const inAtoms = sizes.reduce((sum, size, i) => (size > 0 && size < from ? sum + numbers[i] : sum), 0);
    const inDensity = from > population.panels[0] ? from * population.density((from + population.panels[0]) / 2) : 0;
    return inAtoms + inDensity > shareBelow * momentOf(population.points, 0);
  };
  for (let halvings = 0; halvings < 30 && (leavesOut(model.initial) || leavesOut(model.feed?.population)); halvings++) {
    from /= 2;
  }
  return from;
}
