import type { Warning } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { momentOf } from "../population/population";
import type { Model } from "../problem/model";
import type { Conditions } from "../problem/problem";
import { kernelGels } from "../run/gelation";
import { LOST } from "../run/ledger";
import { type CellVector, MASS, NUMBER, placeOnGrid } from "./cell-vector";
import type { Grid } from "./grid";

/** A population has gone at this share of its peak. */
export const GONE = 1e-9;
/** A loss is reported from this share of the tolerance on. */
const LOSS_SHARE = 0.1;
/** The first cell is too wide if it holds this share of the mass. */
const FIRST_CELL_SHARE = 0.2;
/** The ratio of its edges from which a cell is too wide. */
const WIDE_CELL = 2.001;
/** Nuclei may enter above their own size by this share of the mean size. */
const HEAD_START = 0.01;
/** True counts in wide classes are reported once they misstate the mass by this share. */
const MISSTATED = 0.01;

export function percent(share: number): string {
  return `${show(Number((100 * share).toPrecision(3)))}%`;
}

/** What the grid has cost the result. `now` shows the final state. */
export function gridWarnings(
  model: Model,
  grid: Grid,
  initial: CellVector,
  final: CellVector,
  now: Conditions,
  tolerance: number,
  peakMass: number = 0,
): Warning[] {
  const warnings: Warning[] = [];
  const number = grid.moment(final.counts, 0);
  const mass = Math.max(grid.mass(final.counts) + final.all[LOST], GONE * peakMass);
  const unit = model.massPower === 1 ? "m1" : "m3";
  const massLost = (lost: number): string => `${percent(lost / mass)} of the mass (${show(lost)} of ${unit})`;

  if (final.lostAbove > LOSS_SHARE * tolerance * mass) {
    const advice = kernelGels(model, now, grid.pivots[grid.cells])
      ? "This kernel leads to gelation, which no grid can hold: the result is not valid past the gel point."
      : "Raise grid.to, or set grid.extend. Few cells also spread the particles too far.";
    const message = `${massLost(final.lostAbove)} was lost beyond the end of the grid at ${show(grid.to)}. ${advice}`;
    warnings.push({ code: "mass-lost", message });
  }
  const numberShare = final.below[NUMBER] / (final.below[NUMBER] + number);
  if (Math.max(numberShare, final.below[MASS] / mass) > LOSS_SHARE * tolerance) {
    const message =
      `${percent(numberShare)} of the particles (${show(final.below[NUMBER])}) and ${massLost(final.below[MASS])} ` +
      `were lost below the start of the grid at ${show(grid.from)}. Lower grid.from.`;
    warnings.push({ code: "mass-lost", message });
  }

  const firstCellShare = ({ counts }: CellVector): number => (counts[0] * grid.pivots[0]) / grid.mass(counts) || 0;
  // What is left of a population that has all but dissolved does not count.
  const remains = grid.mass(final.counts) > tolerance * grid.mass(initial.counts);
  const crowded = Math.max(firstCellShare(initial), remains ? firstCellShare(final) : 0);
  if (crowded > FIRST_CELL_SHARE) {
    const message =
      `${percent(crowded)} of the mass lies in the first cell, below ${show(grid.edges[1])}, so sizes and numbers are ` +
      "not resolved. Try more cells, a lower grid.to or a geometric grid.";
    warnings.push({ code: "coarse-grid", message });
  }
  const inWideCells = (sum: number, count: number, i: number): number =>
    i > 0 && grid.edges[i + 1] > WIDE_CELL * grid.edges[i] ? sum + count * grid.pivots[i] : sum;
  if (remains && final.counts.reduce(inWideCells, 0) > grid.mass(final.counts) / 2) {
    const message =
      "Most of the mass lies in cells that span over a factor of two in size, so sizes are not resolved. Try more cells.";
    warnings.push({ code: "coarse-grid", message });
  }
  const nucleus = model.nucleation?.size ?? Infinity;
  if (grid.from - nucleus > (HEAD_START * grid.moment(final.counts, 1)) / number) {
    const message = `nuclei of size ${show(nucleus)} enter the grid at its start, ${show(grid.from)}, and so come out too large. Lower grid.from.`;
    warnings.push({ code: "coarse-grid", message });
  }
  return grid.classes?.trueCounts ? [...warnings, ...misstatedMass(model, grid, initial)] : warnings;
}

function misstatedMass(model: Model, grid: Grid, initial: CellVector): Warning[] {
  const sources = [{ name: "initial distribution", population: model.initial, placed: initial }];
  const fed = model.feed?.population;
  if (fed) sources.push({ name: "feed", population: fed, placed: placeOnGrid(model, grid, fed) });
  return sources.flatMap(({ name, population, placed }) => {
    const gap = (grid.mass(placed.counts) + placed.all[LOST]) / momentOf(population.points, model.massPower) - 1;
    if (!(Math.abs(gap) > MISSTATED)) return [];
    const message =
      `The classes hold the true counts of the ${name}, but ${percent(Math.abs(gap))} ${gap > 0 ? "more" : "less"} than ` +
      "its mass. Raise q, or set placement to mass.";
    return [{ code: "coarse-grid", message }];
  });
}
