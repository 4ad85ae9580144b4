// The part of the direct sum that threads share. A row is one cell with itself and all smaller cells.
import type { Expression } from "@ostwald/numerics";
import { compileExpression, type WasmHandle } from "@ostwald/numerics/internal";
import type { SizeFunction } from "../../problem/model";

/** Arrays are passed as byte offsets: see assembly/pair-sums.ts. */
export interface RowExports {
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
  addRange(target: number, values: number, bytes: number): void;
}

/** What some rows add up to. */
export interface RowSums {
  readonly lossRates: Float64Array;
  /** The births; where pivots are even in mass, the mergers by i + j. */
  readonly gains: Float64Array;
  /** Its one entry is the mass of the products beyond the pivot past the grid. */
  readonly lostMass: Float64Array;
}

/** The places of `RowData.job`. */
export const FILLING = 0;
export const FIRST_BOUND = 1;

/** All arrays lie in the module's memory. */
export interface RowData {
  readonly kind: "rows";
  readonly wasm: WasmHandle;
  readonly even: boolean;
  /** The kernel, if it is a formula in the sizes alone. */
  readonly formula?: Expression;
  readonly counts: Float64Array;
  readonly pivots: Float64Array;
  readonly pivotSizes: Float64Array;
  /** For each cell, the kernel with all cells up to it, followed by its runs. */
  readonly table: Float64Array;
  readonly runs: Int32Array;
  /** Where each row starts in the table, and whether it is there. */
  readonly starts: Int32Array;
  readonly filled: Int32Array;
  /** Whether blocks fill their rows or sum them, and then the row at which each block begins and the last ends. */
  readonly job: Int32Array;
  readonly blocks: readonly RowSums[];
}

export function rowWork(data: RowData, exports: RowExports): (block: number) => void {
  const { job, counts, filled, formula } = data;
  const kernel = formula && compileExpression(formula, ["x", "y"]).bind(new Float64Array(0));
  return (block: number): void => {
    const first = job[FIRST_BOUND + block];
    const end = job[FIRST_BOUND + block + 1];
    if (kernel && job[FILLING]) {
      for (let j = first; j < end; j++) if (counts[j] !== 0 && !filled[j]) filled[j] = Number(fillRow(data, kernel, j));
      return;
    }
    const sums = data.blocks[block];
    sums.lossRates.fill(0, 0, end);
    sums.gains.fill(0, first, data.even ? 2 * end : undefined);
    sums.lostMass[0] = 0;
    for (let j = first; j < end; j++) if (counts[j] !== 0) sumRow(data, exports, j, sums);
  };
}

export function sumRow(data: RowData, exports: RowExports, cell: number, sums: RowSums): void {
  const { counts, pivots } = data;
  const row = data.table.byteOffset + 8 * data.starts[cell];
  const lossAt = sums.lossRates.byteOffset;
  const gainsAt = sums.gains.byteOffset;
  if (data.even) exports.sumEvenRow(cell, row, counts.byteOffset, lossAt, gainsAt);
  else {
    const runs = row + 8 * (cell + 1);
    const { byteOffset, length } = counts;
    sums.lostMass[0] += exports.sumRunsRow(cell, row, runs, byteOffset, pivots.byteOffset, length, lossAt, gainsAt);
  }
}

/** False if the kernel gave a value that is not a rate. */
export function fillRow(data: RowData, kernel: SizeFunction, cell: number): boolean {
  const { table, runs, pivotSizes, pivots } = data;
  const cells = pivotSizes.length;
  const start = data.starts[cell];
  for (let i = 0; i <= cell; i++) {
    const value = kernel(pivotSizes[cell], pivotSizes[i]);
    if (!(value >= 0 && value < Infinity)) return false;
    table[start + i] = value;
  }
  table[start + cell] /= 2;
  if (data.even) return true;

  let run = 2 * (start + cell + 1);
  for (let i = 0, target = cell; i <= cell; run += 2) {
    while (target < cells && pivots[target + 1] <= pivots[cell] + pivots[i]) target++;
    const next = target < cells ? pivots[target + 1] : Infinity;
    while (i <= cell && pivots[cell] + pivots[i] < next) i++;
    runs[run] = i;
    runs[run + 1] = target;
  }
  return true;
}
