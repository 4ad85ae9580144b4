import { massOf } from "../population/population";
import type { Grid } from "../sectional/grid";
import type { LimiterFunction } from "./limiters";

/** A step in the density lies no further up its cell than this, and counts if it holds this share of the cell. */
const LATEST_STEP = 0.995;
const LEAST_STEP = 0.01;

/** How far growth has carried the particles that are now at each edge: `values[first + stride * edge]`. */
export interface Shifts {
  readonly first: number;
  /** 0 if all edges share one shift. */
  readonly stride: 0 | 1;
}

/** Counts on the grid, and the numbers that have passed its ends. */
export interface Moved {
  counts: Float64Array;
  below: number;
  above: number;
}

/** The share of a linear density that lies in the first `s` of its extent. `tilt`, from -1 to 1, is half its relative rise. */
export function shareBelow(s: number, tilt: number): number {
  return s * (1 + tilt * (s - 1));
}

/**
 * The limited, piecewise linear density of a set of counts, and its conservative remap: a cell's new count is the integral
 * between the points from which its edges' particles set out. For one growth rate and a Courant number up to 1 this is the
 * high-resolution scheme of Gunawan, Fusman and Braatz (2008); it stays positive at any Courant number.
 */
export class Profile {
  private readonly counts: Float64Array;
  private readonly tilts: Float64Array;
  /** The cell in which the density steps up, where in its width, and the share of its particles that the step holds. */
  private stepCell = -1;
  private stepPlace = 0;
  private stepShare = 0;

  constructor(
    private readonly grid: Grid,
    private readonly limiter: LimiterFunction,
    private readonly shifts: Shifts,
  ) {
    this.counts = new Float64Array(grid.cells);
    this.tilts = new Float64Array(grid.cells);
  }

  /** The two end cells stay level. */
  fit(counts: Float64Array): void {
    const { widths, centres, cells } = this.grid;
    const { tilts, limiter } = this;
    this.counts.set(counts);
    this.stepCell = -1;
    let density = counts[1] / widths[1];
    let behind = density - counts[0] / widths[0];
    for (let i = 1; i < cells - 1; i++) {
      const next = counts[i + 1] / widths[i + 1];
      const ahead = next - density;
      if ((behind > 0 && ahead > 0) || (behind < 0 && ahead < 0)) {
        const [a, b] = [Math.abs(behind), Math.abs(ahead)];
        const rise = limiter(
          a * (widths[i] / (centres[i] - centres[i - 1])),
          b * (widths[i] / (centres[i + 1] - centres[i])),
        );
        // On uneven cells a limiter alone would let an edge's value pass the neighbour's mean.
        const tilt = Math.min(rise / 2, a, b, density) / density;
        tilts[i] = ahead > 0 ? tilt : -tilt;
      } else tilts[i] = 0;
      behind = ahead;
      density = next;
    }
  }

  /**
   * After `fit`: nuclei that grow from `size` raise the density there by `jump`. Spread over their whole cell they would
   * fall behind by a part of its width, which is an error of first order.
   */
  addStep(size: number, jump: number): void {
    const { counts, grid } = this;
    const { edges, widths } = grid;
    const cell = grid.cellOf(size);
    if (cell < 0 || cell >= grid.cells || size === edges[cell]) return;
    const place = Math.min((size - edges[cell]) / widths[cell], LATEST_STEP);
    const level = cell > 0 ? (counts[cell - 1] / widths[cell - 1]) * widths[cell] : 0;
    const share = Math.min(counts[cell] - level, jump * (1 - place) * widths[cell]) / counts[cell];
    if (!(share > LEAST_STEP)) return;
    [this.stepCell, this.stepPlace, this.stepShare] = [cell, place, share];
  }

  private shareOf(cell: number, s: number): number {
    if (cell !== this.stepCell) return shareBelow(s, this.tilts[cell]);
    return s + this.stepShare * (Math.max(s - this.stepPlace, 0) / (1 - this.stepPlace) - s);
  }

  /** Moves the particles by the shifts in `y`. Those that set out below `floor` are gone, wherever they would be now. */
  remap(y: Float64Array, floor: number, out: Moved): void {
    const { uniform, from, to, cells } = this.grid;
    const shift = y[this.shifts.first];
    if (uniform && this.shifts.stride === 0 && floor === from) this.translate((shift * cells) / (to - from), out);
    else this.integrate(y, floor, out);
  }

  /** Every cell moves by `courant` widths, and so is cut in the same place. */
  private translate(courant: number, out: Moved): void {
    const { counts } = this;
    const moved = out.counts;
    const cells = counts.length;
    const nearest = Math.round(courant);
    const exact = nearest !== 0 && Math.abs(courant - nearest) < 1e-11;
    const whole = Math.min(Math.max(exact ? nearest : Math.floor(courant), -cells - 1), cells) | 0;
    const staying = exact ? 1 : 1 - (courant - Math.floor(courant));
    out.below = 0;
    out.above = 0;
    moved.fill(0);
    let carried = 0;
    for (let cell = 0; cell <= cells; cell++) {
      const count = cell < cells ? counts[cell] : 0;
      const kept = cell < cells ? count * this.shareOf(cell, staying) : 0;
      const target = cell + whole;
      if (target < 0) out.below += carried + kept;
      else if (target < cells) moved[target] = carried + kept;
      else out.above += carried + kept;
      carried = count > kept ? count - kept : 0;
    }
  }

  private integrate(y: Float64Array, floor: number, out: Moved): void {
    const { counts } = this;
    const { edges, widths, cells } = this.grid;
    const { first, stride } = this.shifts;
    const moved = out.counts;
    let cell = 0;
    let taken = 0;
    for (let edge = 0; edge <= cells; edge++) {
      const origin = Math.max(edges[edge] - y[first + stride * edge], floor);
      let sum = 0;
      for (; cell < cells && edges[cell + 1] <= origin; cell++) {
        sum += counts[cell] - taken;
        taken = 0;
      }
      if (cell < cells && origin > edges[cell]) {
        const share = this.shareOf(cell, (origin - edges[cell]) / widths[cell]);
        const upTo = share < 1 ? share * counts[cell] : counts[cell];
        if (upTo > taken) {
          sum += upTo - taken;
          taken = upTo;
        }
      }
      if (edge > 0) moved[edge - 1] = sum;
      else out.below = sum;
    }
    out.above = this.numberFrom(cell) - taken;
  }

  private numberFrom(first: number): number {
    let number = 0;
    for (let cell = first; cell < this.counts.length; cell++) number += this.counts[cell];
    return number;
  }

  massRate(y: Float64Array, dydt: Float64Array, floor: number): number {
    return massRateOf(this.grid, this.shifts, y, dydt, floor, this);
  }

  /** The density at the share `s` of a cell's width, times that width. */
  heightAt(cell: number, s: number): number {
    if (cell !== this.stepCell) return this.counts[cell] * (1 + this.tilts[cell] * (2 * s - 1));
    return this.counts[cell] * (1 + this.stepShare * (s > this.stepPlace ? 1 / (1 - this.stepPlace) - 1 : -1));
  }
}

/** How fast the mass of a remap's result changes. Particles past an end weigh what they did as they passed it. */
export function massRateOf(
  { edges, widths, pivots, cells, massPower }: Grid,
  { first, stride }: Shifts,
  y: Float64Array,
  dydt: Float64Array,
  floor: number,
  profile: { heightAt(cell: number, s: number, speed: number): number },
): number {
  let rate = 0;
  let cell = 0;
  for (let edge = 0; edge <= cells; edge++) {
    const speed = dydt[first + stride * edge];
    // A sweep starts and ends with origins on edges, where the density jumps: take the side that it passes over.
    const origin = edges[edge] * (speed > 0 ? 1 - 1e-14 : 1 + 1e-14) - (1 - 1e-6) * y[first + stride * edge];
    while (cell < cells && edges[cell + 1] <= origin) cell++;
    if (cell === cells) break;
    if (origin < floor || (origin === floor && speed > 0)) continue;
    const s = Math.max(origin - edges[cell], 0) / widths[cell];
    const above = edge < cells ? pivots[edge] : massOf(edges[cells], massPower);
    const below = edge > 0 ? pivots[edge - 1] : massOf(edges[0], massPower);
    rate += speed * (above - below) * (profile.heightAt(cell, s, speed) / widths[cell]);
  }
  return rate;
}
