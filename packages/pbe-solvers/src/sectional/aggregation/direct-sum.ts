import { WasmWorkspace } from "@ostwald/numerics/internal";
import { wasm } from "../../generated/pair-sums";
import type { SizeFunction } from "../../problem/model";
import { type Grid, lastAtMost } from "../grid";
import { evenInMass, KERNEL_WORK, type PairSum, shareMergers } from "./pair-sum";

/** The memory for stored rows of the kernel, which holds all of 8000 cells. Further rows are evaluated at every use. */
const TABLE_BYTES = 272e6;

/** Arrays are passed as byte offsets: see assembly/pair-sums.ts. */
interface Exports {
  sumEvenRow(cell: number, row: number, counts: number, lossRates: number, mergers: number): void;
  sumRunsRow(
    cell: number,
    row: number,
    runs: number,
    counts: number,
    pivots: number,
    cells: number,
    lossRates: number,
    births: number,
  ): number;
}

/** The sum over all pairs, for any kernel on any grid. Its cost rises as the square of the populated cells. */
export class DirectSum implements PairSum {
  readonly births: Float64Array;
  readonly lossRates: Float64Array;
  lostMass = 0;
  work = 0;

  private readonly exports: Exports;
  private readonly even: boolean;
  private readonly counts: Float64Array;
  private readonly pivots: Float64Array;
  private readonly mergers: Float64Array;
  /** For each cell, the kernel with all cells up to it, followed by its runs. */
  private readonly table: Float64Array;
  private readonly runs: Int32Array;
  /** Where each row starts in the table. Those past `storedRows` share one place. */
  private readonly starts: Int32Array;
  private readonly filled: Uint8Array;
  private readonly storedRows: number;

  constructor(
    private readonly grid: Grid,
    tableBytes: number = TABLE_BYTES,
  ) {
    const { cells, pivots } = grid;
    this.even = evenInMass(grid);
    this.starts = new Int32Array(cells);
    this.filled = new Uint8Array(cells);
    let length = 0;
    let stored = 0;
    for (; stored < cells && 8 * length < tableBytes; stored++) {
      this.starts[stored] = length;
      length += stored + 1 + (this.even ? 0 : lastAtMost(pivots, 2 * pivots[stored], cells) - stored + 1);
    }
    this.storedRows = stored;
    this.starts.fill(length, stored);
    length += 2 * cells;

    const workspace = new WasmWorkspace<Exports>(wasm, 8 * (length + 6 * cells) + 256);
    this.exports = workspace.exports;
    this.counts = workspace.float64(cells);
    this.lossRates = workspace.float64(cells);
    this.births = workspace.float64(cells + 1);
    this.mergers = workspace.float64(2 * cells);
    this.pivots = workspace.float64(cells + 1);
    this.pivots.set(pivots);
    this.table = workspace.float64(length);
    this.runs = new Int32Array(this.table.buffer, this.table.byteOffset, 2 * length);
  }

  evaluate(kernel: SizeFunction, changed: boolean, counts: Float64Array, used: number): boolean {
    const { births, lossRates, mergers, filled, exports, even } = this;
    const { cells, pivots } = this.grid;
    if (changed) filled.fill(0);
    this.counts.set(counts);
    lossRates.fill(0);
    (even ? mergers : births).fill(0);
    const [table, countsAt, lossAt] = [this.table.byteOffset, this.counts.byteOffset, lossRates.byteOffset];
    const [mergersAt, pivotsAt, birthsAt] = [mergers.byteOffset, this.pivots.byteOffset, births.byteOffset];
    let lostMass = 0;
    for (let j = 0; j < used; j++) {
      if (counts[j] === 0) continue;
      if (!filled[j]) this.fillRow(kernel, j);
      const row = table + 8 * this.starts[j];
      if (even) exports.sumEvenRow(j, row, countsAt, lossAt, mergersAt);
      else lostMass += exports.sumRunsRow(j, row, row + 8 * (j + 1), countsAt, pivotsAt, cells, lossAt, birthsAt);
      this.work += j;
    }
    this.lostMass = even
      ? shareMergers(this.grid, mergers, 2 * used, births)
      : lostMass + births[cells] * pivots[cells];
    return true;
  }

  private fillRow(kernel: SizeFunction, cell: number): void {
    const { table, runs } = this;
    const { pivotSizes, pivots, cells } = this.grid;
    const start = this.starts[cell];
    for (let i = 0; i <= cell; i++) table[start + i] = kernel(pivotSizes[cell], pivotSizes[i]);
    table[start + cell] /= 2;
    this.filled[cell] = cell < this.storedRows ? 1 : 0;
    this.work += KERNEL_WORK * cell;
    if (this.even) return;

    let run = 2 * (start + cell + 1);
    for (let i = 0, target = cell; i <= cell; run += 2) {
      while (target < cells && pivots[target + 1] <= pivots[cell] + pivots[i]) target++;
      const next = target < cells ? pivots[target + 1] : Infinity;
      while (i <= cell && pivots[cell] + pivots[i] < next) i++;
      runs[run] = i;
      runs[run + 1] = target;
    }
  }
}
