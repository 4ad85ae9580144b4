import { ComputationError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { massOf } from "../population/population";
import type { Model } from "../problem/model";
import { gelation, kernelGels } from "../run/gelation";
import { Instant } from "../run/instant";
import type { CellVector } from "../sectional/cell-vector";
import { Grid, geometricEdges, gradedEdges, uniformEdges } from "../sectional/grid";
import { GONE } from "../sectional/grid-warnings";

/** A grid in a few numbers. */
export interface Layout {
  readonly from: number;
  readonly to: number;
  readonly cells: number;
  /** For a geometric grid, its first edge above zero. */
  readonly smallest?: number;
  /** For a graded grid, how far from its start the cells have doubled in width. */
  readonly knee?: number;
}

/** Higher moments of larger sizes would overflow. */
const LARGEST_SIZE = 1e45;
const MOST_EXTENSIONS = 40;

export function gridOf({ from, to, cells, smallest, knee }: Layout, massPower: 1 | 3): Grid {
  if (knee !== undefined) return new Grid(gradedEdges(from, knee, to, cells), massPower);
  const edges =
    smallest === undefined ? uniformEdges(from, to, cells) : geometricEdges(smallest, to, cells, from === 0);
  return new Grid(edges, massPower);
}

/** Whether what has passed the end of the grid makes up more than `share` of m3, or of `least` if that is more. */
export function overflows(grid: Grid, state: CellVector, share: number, least: number = 0): boolean {
  const lost = state.lostAbove * (grid.to ** 3 / massOf(grid.to, grid.massPower));
  return lost > 0 && lost > share * Math.max(grid.moment(state.counts, 3), least);
}

/** Follows a run, and gives the m3 that counts as none. Without it, any loss would outweigh a population that has gone. */
export function negligibleOn(grid: Grid): (state: CellVector) => number {
  let peak = 0;
  return ({ counts }) => {
    peak = Math.max(peak, grid.moment(counts, 3));
    return GONE * peak;
  };
}

/** Keeps the times at which ever larger grids overflowed, and throws once they show that none will do. */
export class Overflows {
  private readonly times: number[] = [];

  constructor(private readonly model: Model) {}

  add(t: number, to: number): void {
    const { times, model } = this;
    times.push(t);
    const [first, second] = times.slice(-3);
    const exhausted = times.length >= MOST_EXTENSIONS || to > LARGEST_SIZE;
    // Before a gel point the times close in on it as a geometric series.
    const ratio = Math.max((t - second) / Math.abs(second - first), 0) || 0;
    const gelTime = t + (Math.max(t - second, 0) * ratio) / (1 - ratio);
    const converged = times.length >= 3 && first > 0 && ratio < 0.8 && gelTime < model.end && !model.stopWhen;
    if ((converged || exhausted) && kernelGels(model, new Instant(model), massOf(to, model.massPower))) {
      throw gelation(converged ? gelTime : t);
    }
    if (!exhausted) return;
    const detail =
      `the particles outgrow every grid: they pass the size ${show(to)} at t = ${show(t)}. ` +
      "Check the rates and their units, end the run earlier, or allow more cells if they are few.";
    throw new ComputationError("unbounded-growth", detail);
  }
}
