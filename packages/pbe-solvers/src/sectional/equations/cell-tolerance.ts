import { momentOf } from "../../population/population";
import type { Model } from "../../problem/model";
import { HeadTolerance, headLength } from "../../run/ledger";
import type { Grid } from "../grid";

/** What is left of a population counts against this share of its peak. */
const DECAYED = 1e-10;
/** A negligible share of the time so far. */
const MOMENT = 1e-6;
/** A typical cell holds this share of what the fullest does. */
const OF_FULLEST = 0.2;
/** With dispersion, `auto` compares grids. Young nuclei magnify an error of a state, which finer cells would not mend. */
const STATE_SHARE = 0.01;

/** The error that a step may make in a count: a share of it, or of what a typical cell holds of the number and of m3. */
export class CellTolerance {
  private readonly head: HeadTolerance;
  private readonly first: number;
  private readonly peaks = [0, 0];
  /** Those that arrive in a moment at the latest rate. As an inflow sets in, no error can be small against fewer. */
  private few = 0;
  /** One in the cells where particles arrive and below them, and falling as their mass above. */
  private readonly arrivals: Float64Array;

  constructor(
    private readonly model: Model,
    private readonly grid: Grid,
    private readonly tolerance: number,
  ) {
    this.head = new HeadTolerance(model, model.dispersion ? Math.max(STATE_SHARE * tolerance, 1e-13) : tolerance);
    this.first = headLength(model) + 2;
    const { feed, nucleation } = model;
    const points = feed?.population.points;
    const fedCube = (points && momentOf(points, 3) / momentOf(points, 0)) || 0;
    const cubes = grid.meanPower(3);
    const cube = Math.max(nucleation ? Math.max(nucleation.size ** 3, cubes[0]) : 0, fedCube);
    this.arrivals = cubes.map((own) => Math.min(cube / own, 1));
  }

  noteInflow(t: number, numberRate: number): void {
    this.few = numberRate * MOMENT * Math.max(t, 1e-3 * this.model.end);
  }

  write(before: Float64Array, after: Float64Array, allowed: Float64Array): void {
    const { grid, first, tolerance } = this;
    allowed.fill(Infinity);
    this.head.write(before, after, allowed);
    const cubes = grid.meanPower(3);
    const number = this.scaleOf(0, grid.meanPower(0), before, after);
    const volume = this.scaleOf(1, cubes, before, after);
    for (let i = 0; i < grid.cells; i++) {
      const floor = Math.max(Math.min(number, volume / cubes[i]), this.few * this.arrivals[i]);
      allowed[first + i] = tolerance * Math.max(Math.abs(before[first + i]), Math.abs(after[first + i]), floor, 1e-200);
    }
  }

  private scaleOf(which: number, weights: Float64Array, before: Float64Array, after: Float64Array): number {
    const { first, peaks } = this;
    let [start, end, largest] = [0, 0, 0];
    for (let i = 0; i < weights.length; i++) {
      start += Math.abs(before[first + i]) * weights[i];
      const part = Math.abs(after[first + i]) * weights[i];
      end += part;
      if (part > largest) largest = part;
    }
    peaks[which] = Math.max(peaks[which], start);
    const typicalShare = Math.max((OF_FULLEST * largest) / end || 0, 1 / weights.length);
    return typicalShare * Math.max(start, end, DECAYED * peaks[which]);
  }
}
