import type { Grid } from "../sectional/grid";
import type { LimiterFunction } from "./limiters";
import { type Moved, massRateOf, type Shifts } from "./profile";

/** The counterpart of `Profile` for the unlimited schemes: the same remap, with slopes and counts of any sign. */
export class LinearProfile {
  private readonly counts: Float64Array;
  /** Half the rise of the density across each cell, times its width: for growing particles, and for shrinking ones. */
  private readonly growing: Float64Array;
  private readonly shrinking: Float64Array;

  constructor(
    private readonly grid: Grid,
    private readonly slope: LimiterFunction,
    private readonly shifts: Shifts,
  ) {
    this.counts = new Float64Array(grid.cells);
    this.growing = new Float64Array(grid.cells);
    this.shrinking = new Float64Array(grid.cells);
  }

  /** The two end cells stay level. */
  fit(counts: Float64Array): void {
    const { widths, centres, cells } = this.grid;
    this.counts.set(counts);
    for (let i = 1; i < cells - 1; i++) {
      const density = counts[i] / widths[i];
      const below = (density - counts[i - 1] / widths[i - 1]) / (centres[i] - centres[i - 1]);
      const above = (counts[i + 1] / widths[i + 1] - density) / (centres[i + 1] - centres[i]);
      this.growing[i] = (this.slope(below, above) * widths[i] ** 2) / 2;
      this.shrinking[i] = (this.slope(above, below) * widths[i] ** 2) / 2;
    }
  }

  remap(y: Float64Array, floor: number, out: Moved): void {
    const { counts } = this;
    const { edges, widths, cells } = this.grid;
    const { first, stride } = this.shifts;
    let [cell, taken, origin] = [0, 0, floor];
    for (let edge = 0; edge <= cells; edge++) {
      const shift = y[first + stride * edge];
      origin = Math.max(edges[edge] - shift, origin);
      let sum = -taken;
      for (; cell < cells && edges[cell + 1] <= origin; cell++) sum += counts[cell];
      const s = cell < cells ? (origin - edges[cell]) / widths[cell] : 0;
      taken = s > 0 ? s * (counts[cell] + (shift > 0 ? this.growing : this.shrinking)[cell] * (s - 1)) : 0;
      if (edge > 0) out.counts[edge - 1] = sum + taken;
      else out.below = sum + taken;
    }
    out.above = -taken;
    for (; cell < cells; cell++) out.above += counts[cell];
  }

  massRate(y: Float64Array, dydt: Float64Array, floor: number): number {
    return massRateOf(this.grid, this.shifts, y, dydt, floor, this);
  }

  heightAt(cell: number, s: number, speed: number): number {
    return this.counts[cell] + (speed > 0 ? this.growing : this.shrinking)[cell] * (2 * s - 1);
  }
}
