import { WasmWorkspace } from "@ostwald/numerics/internal";
import { wasm } from "../generated/fragments";
import { sizeOf } from "../population/population";
import type { Breakage } from "../problem/model";
import type { Instant } from "../run/instant";
import { CellRates } from "./cell-rates";
import type { Grid } from "./grid";
import { Projection } from "./projection";
import { addScaled } from "./vectors";

/** What one event in a cell makes. */
interface Fragments {
  /** The first cell that gets any. */
  readonly first: number;
  /** From that cell to the last below the parent's that gets any. */
  readonly counts: Float64Array;
  /** The parent's cell loses this much: one particle, less the fragments that stay in it. */
  readonly netLoss: number;
  readonly lostNumber: number;
  readonly lostMass: number;
}

/** Arrays are passed as byte offsets: see assembly/fragments.ts. */
interface Exports {
  addFragments(length: number, fragments: number, events: number, births: number): void;
}

/** Breakage on a fixed grid. Each cell's fragments keep their number and mass. */
export class BreakageSum {
  /** The rates at which fragments fall below the grid, after `addBirths`. */
  lostNumber = 0;
  lostMass = 0;
  private readonly rates: CellRates;
  private readonly workspace: WasmWorkspace<Exports>;
  private readonly births: Float64Array;
  private readonly fragments: (Fragments | undefined)[];

  constructor(
    private readonly breakage: Breakage,
    private readonly grid: Grid,
  ) {
    this.rates = new CellRates(breakage.rate, grid, grid.pivotSizes);
    this.workspace = new WasmWorkspace(wasm, 4 * grid.cells ** 2 + 32 * grid.cells);
    this.births = this.workspace.float64(grid.cells);
    this.fragments = new Array(grid.cells).fill(undefined);
  }

  get varies(): boolean {
    return this.rates.varies;
  }

  /** Evaluates the law, and adds the share of each of the first `used` cells that leaves it per unit time. */
  addLossRates(now: Instant, used: number, lossRates: Float64Array): void {
    this.rates.update(now, used);
    const rates = this.rates.values;
    for (let j = 0; j < used; j++) if (rates[j] > 0) lossRates[j] += rates[j] * this.fragmentsOf(j).netLoss;
  }

  /** Adds the fragments made per unit time, at the rates of the last `addLossRates`. */
  addBirths(counts: Float64Array, used: number, births: Float64Array): void {
    const rates = this.rates.values;
    const { addFragments } = this.workspace.exports;
    const birthsAt = this.births.fill(0).byteOffset;
    this.lostNumber = 0;
    this.lostMass = 0;
    for (let j = 0; j < used; j++) {
      const events = rates[j] * counts[j];
      if (events === 0) continue;
      const { first, counts: made, lostNumber, lostMass } = this.fragmentsOf(j);
      addFragments(made.length, made.byteOffset, events, birthsAt + 8 * first);
      this.lostNumber += events * lostNumber;
      this.lostMass += events * lostMass;
    }
    addScaled(births, 1, this.births);
  }

  private fragmentsOf(cell: number): Fragments {
    this.fragments[cell] ??= this.project(cell);
    return this.fragments[cell];
  }

  private project(cell: number): Fragments {
    const { spread, pieces, smallestParent } = this.breakage;
    const { pivots, pivotSizes, massPower } = this.grid;
    if (pivotSizes[cell] <= smallestParent) {
      return { first: cell, counts: new Float64Array(0), netLoss: 0, lostNumber: 0, lostMass: 0 };
    }
    const projection = new Projection(this.grid, cell + 1);
    if (spread) projection.addPopulation(spread, pivotSizes[cell]);
    for (const { count, fraction, offset } of pieces) {
      projection.addParticles(sizeOf(Math.max(fraction * pivots[cell] + offset, 0), massPower), count);
    }
    const all = projection.counts(pivots[cell]);
    const { numberBelow, massBelow } = projection.outside;
    let first = 0;
    while (first < cell && all[first] === 0) first++;
    let last = cell;
    while (last > first && all[last - 1] === 0) last--;
    // From the mass that leaves, which keeps its digits when nearly all of the parent stays.
    let leaving = massBelow;
    for (let i = first; i < last; i++) leaving += all[i] * pivots[i];
    const netLoss = leaving / pivots[cell];
    const counts = this.workspace.float64(last - first);
    counts.set(all.subarray(first, last));
    return { first, counts, netLoss, lostNumber: numberBelow, lostMass: massBelow };
  }
}
