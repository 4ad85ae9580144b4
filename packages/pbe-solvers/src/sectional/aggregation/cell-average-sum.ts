import { massOf } from "../../population/population";
import type { SizeFunction } from "../../problem/model";
import type { Grid } from "../grid";
import { KERNEL_WORK, type PairSum } from "./pair-sum";

/**
 * The cell-average technique. All products that fall in a cell are pooled, and only the pool's mean mass is shared between
 * pivots. Products on either side of a pivot then offset each other, which smears far less than the fixed-pivot rule.
 */
export class CellAverageSum implements PairSum {
  readonly births: Float64Array;
  readonly lossRates: Float64Array;
  lostMass = 0;
  work = 0;

  /** The mass at each cell's upper edge. A product within round-off of an edge counts as past it. */
  private readonly tops: Float64Array;
  /** How much more each cell's products weigh than as many particles at its pivot. */
  private readonly excess: Float64Array;
  /** For each cell, the kernel with all cells up to it. */
  private readonly rows: Float64Array[] = [];
  private readonly filled: Uint8Array;

  constructor(private readonly grid: Grid) {
    const { cells, edges, massPower } = grid;
    this.tops = new Float64Array(cells + 1).map((_, i) =>
      i < cells ? (1 - 1e-13) * massOf(edges[i + 1], massPower) : Infinity,
    );
    this.births = new Float64Array(cells + 1);
    this.excess = new Float64Array(cells + 1);
    this.lossRates = new Float64Array(cells);
    this.filled = new Uint8Array(cells);
  }

  evaluate(kernel: SizeFunction, changed: boolean, counts: Float64Array, used: number): boolean {
    if (changed) this.filled.fill(0);
    this.births.fill(0);
    this.excess.fill(0);
    this.lossRates.fill(0);
    for (let cell = 0; cell < used; cell++) {
      if (counts[cell] === 0) continue;
      if (!this.filled[cell]) this.fillRow(kernel, cell);
      this.sumRow(cell, counts);
      this.work += 2 * cell;
    }
    this.shareExcess();
    return true;
  }

  private fillRow(kernel: SizeFunction, cell: number): void {
    const sizes = this.grid.pivotSizes;
    this.rows[cell] ??= new Float64Array(cell + 1);
    const row = this.rows[cell];
    for (let i = 0; i <= cell; i++) row[i] = kernel(sizes[cell], sizes[i]);
    row[cell] /= 2;
    this.filled[cell] = 1;
    this.work += KERNEL_WORK * cell;
  }

  private sumRow(cell: number, counts: Float64Array): void {
    const { births, excess, lossRates, tops } = this;
    const { pivots } = this.grid;
    const row = this.rows[cell];
    const count = counts[cell];
    const own = pivots[cell];
    for (let i = 0, target = cell; i <= cell; target++) {
      const room = tops[target] - own;
      let number = 0;
      let mass = 0;
      for (; i <= cell && pivots[i] < room; i++) {
        const meetings = row[i] * counts[i];
        number += meetings;
        mass += meetings * pivots[i];
        lossRates[i] += row[i] * count;
      }
      excess[target] += count * (mass - number * (pivots[target] - own));
      // A particle that sweeps up small ones and stays in its cell is neither lost nor born.
      if (target === cell) continue;
      births[target] += count * number;
      lossRates[cell] += number;
    }
  }

  /** No product is lighter than the first pivot, so nothing is passed below it. */
  private shareExcess(): void {
    const { births, excess } = this;
    const { pivots, cells } = this.grid;
    for (let i = 0; i < cells; i++) {
      const neighbour = excess[i] >= 0 ? i + 1 : i - 1;
      const moved = excess[i] / (pivots[neighbour] - pivots[i]);
      births[i] -= moved;
      births[neighbour] += moved;
    }
    this.lostMass = births[cells] * pivots[cells] + excess[cells];
  }
}
