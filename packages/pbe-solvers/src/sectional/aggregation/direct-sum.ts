import type { Expression } from "@ostwald/numerics";
import { compileExpression, type SharedWork, type Team } from "@ostwald/numerics/internal";
import { sharedWasm, wasm } from "../../generated/pair-sums";
import { lastAtMost } from "../../population/search";
import type { SizeFunction } from "../../problem/model";
import { Workshop } from "../../threads/with-threads";
import type { Grid } from "../grid";
import { evenInMass, KERNEL_WORK, type PairSum, shareMergers } from "./pair-sum";
import {
  FILLING,
  FIRST_BOUND,
  fillRow,
  type RowData,
  type RowExports,
  type RowSums,
  rowWork,
  sumRow,
} from "./row-blocks";

/** The memory for stored rows of the kernel, which holds all of 8000 cells. Further rows are evaluated at every use. */
const TABLE_BYTES = 272e6;
/** Blocks depend on the number of rows alone, and are added in order, so that threads do not change the round-off. */
const MOST_BLOCKS = 20;
const ROWS_PER_BLOCK = 400;
const SECONDS_PER_PAIR = 4e-10;

/** The sum over all pairs, for any kernel on any grid. Its cost rises as the square of the populated cells. */
export class DirectSum implements PairSum {
  readonly births: Float64Array;
  readonly lossRates: Float64Array;
  lostMass = 0;
  work = 0;

  private readonly exports: RowExports;
  private readonly data: RowData;
  private readonly team: Team;
  private readonly shared: SharedWork;
  private readonly total: RowSums;
  /** The rows past these share one place in the table. */
  private readonly storedRows: number;

  /** With the kernel's `formula`, threads can share the making of its table too. */
  constructor(
    private readonly grid: Grid,
    tableBytes: number = TABLE_BYTES,
    formula?: Expression,
  ) {
    const { cells, pivots } = grid;
    const even = evenInMass(grid);
    const starts = new Int32Array(cells);
    let length = 0;
    let stored = 0;
    for (; stored < cells && 8 * length < tableBytes; stored++) {
      starts[stored] = length;
      length += stored + 1 + (even ? 0 : lastAtMost(pivots, 2 * pivots[stored], cells) - stored + 1);
    }
    this.storedRows = stored;
    starts.fill(length, stored);
    length += 2 * cells;

    const blocks = blocksOf(stored);
    const bytes = 8 * (length + (3 * blocks + 7) * (cells + 8)) + 256;
    const shop = new Workshop<RowExports>({ wasm, sharedWasm }, bytes, (SECONDS_PER_PAIR * stored ** 2) / 2);
    const sums = (): RowSums => ({
      lossRates: shop.float64(cells),
      gains: shop.float64(even ? 2 * cells : cells + 1),
      lostMass: shop.float64(1),
    });
    const table = shop.float64(length);
    const data: RowData = {
      kind: "rows",
      wasm: shop.handle,
      even,
      formula:
        formula && blocks > 1 && compileExpression(formula, ["x", "y"]).inputs.length === 0 ? formula : undefined,
      counts: shop.float64(cells),
      pivots: shop.float64(cells + 1),
      pivotSizes: shop.float64(cells),
      table,
      runs: new Int32Array(table.buffer, table.byteOffset, 2 * length),
      starts: shop.int32(cells),
      filled: shop.int32(cells),
      job: shop.int32(FIRST_BOUND + blocks + 1),
      blocks: Array.from({ length: blocks }, sums),
    };
    data.pivots.set(pivots);
    data.pivotSizes.set(grid.pivotSizes);
    data.starts.set(starts);
    this.data = data;
    this.exports = shop.exports;
    this.team = shop.team;
    this.shared = { data, perform: rowWork(data, shop.exports) };
    this.total = sums();
    this.lossRates = this.total.lossRates;
    this.births = even ? new Float64Array(cells + 1) : this.total.gains;
  }

  evaluate(kernel: SizeFunction, changed: boolean, counts: Float64Array, used: number): boolean {
    const { data, total, births, grid } = this;
    const rows = Math.min(used, this.storedRows);
    if (changed) data.filled.fill(0);
    data.counts.set(counts);
    const blocks = this.divide(rows);
    const pairs = this.fill(kernel, rows, blocks);
    data.job[FILLING] = 0;
    this.team.run(this.shared, blocks, SECONDS_PER_PAIR * pairs);
    this.addBlocks(blocks);
    this.work += pairs;
    for (let j = rows; j < used; j++) {
      if (counts[j] === 0) continue;
      fillRow(data, kernel, j);
      sumRow(data, this.exports, j, total);
      this.work += (KERNEL_WORK + 1) * j;
    }
    this.lostMass = data.even
      ? shareMergers(grid, total.gains, 2 * used, births)
      : total.lostMass[0] + births[grid.cells] * grid.pivots[grid.cells];
    return true;
  }

  /** Blocks of equal height grow in pairs. They are taken from the last, so the small ones even out the threads' ends. */
  private divide(rows: number): number {
    const blocks = blocksOf(rows);
    for (let k = 0; k <= blocks; k++) this.data.job[FIRST_BOUND + k] = Math.round((rows * k) / blocks);
    return blocks;
  }

  /** Brings the populated rows into the table, and returns their number of pairs. */
  private fill(kernel: SizeFunction, rows: number, blocks: number): number {
    const { data } = this;
    const { counts, filled } = data;
    let pairs = 0;
    let missing = 0;
    for (let j = 0; j < rows; j++) {
      if (counts[j] === 0) continue;
      pairs += j;
      if (!filled[j]) missing += j + 1;
    }
    if (missing === 0) return pairs;
    this.work += KERNEL_WORK * missing;
    data.job[FILLING] = 1;
    if (data.formula) this.team.run(this.shared, blocks, SECONDS_PER_PAIR * KERNEL_WORK * missing);
    // A row of a formula is still missing if it has a bad value, which `kernel` then names.
    for (let j = 0; j < rows; j++) if (counts[j] !== 0 && !filled[j]) filled[j] = Number(fillRow(data, kernel, j));
    return pairs;
  }

  private addBlocks(blocks: number): void {
    const { job, even } = this.data;
    const { lossRates, gains, lostMass } = this.total;
    lossRates.fill(0);
    gains.fill(0);
    lostMass[0] = 0;
    for (let k = 0; k < blocks; k++) {
      const part = this.data.blocks[k];
      const end = job[FIRST_BOUND + k + 1];
      this.addTo(lossRates, part.lossRates, 0, end);
      this.addTo(gains, part.gains, job[FIRST_BOUND + k], even ? 2 * end : gains.length);
      lostMass[0] += part.lostMass[0];
    }
  }

  private addTo(target: Float64Array, values: Float64Array, first: number, end: number): void {
    this.exports.addRange(target.byteOffset + 8 * first, values.byteOffset + 8 * first, 8 * (end - first));
  }
}

function blocksOf(rows: number): number {
  return Math.min(Math.max(Math.floor(rows / ROWS_PER_BLOCK), 1), MOST_BLOCKS);
}
