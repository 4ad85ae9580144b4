import type { SharedWork } from "@ostwald/numerics/internal";
import { sharedWasm, wasm } from "../../generated/sweeps";
import { Workshop } from "../../threads/with-threads";
import type { Orders } from "../orders";
import { type Axes, type Box, type Counts, isEmpty, momentOn, NO_CELLS, union } from "./axis";
import { BAND_ROWS, type BandData, bandWork, CENSUS, JOB, PATCH_MOMENTS, REACH, type SweepExports } from "./bands";

export const MOST_PATCHES = 64;
const SECONDS_PER_CELL = 1e-9;
/** A cell is negligible if it adds less than this share to the number, and to the third moments wherever it lies. */
const NEGLIGIBLE = 1e-20;
/** A population that dwindles is followed that closely down to this share of its peak. */
const DECAYED = 1e-6;

/** The share of each cell that leaves it along one axis in a sweep. */
export interface Shares {
  readonly axis: number;
  /** The place in `FLUX_CHOICES`. */
  readonly choice: number;
  /** Whether the tables have an entry for every cell. If not, they have one for each column, or two for each row. */
  readonly full: boolean;
  /** At least one of the two. */
  readonly upward?: Float64Array;
  readonly downward?: Float64Array;
}

/** The counts of a grid in two coordinates, and the operations that visit all of them. Empty regions are skipped. */
export class Cells {
  readonly pitch: number;
  readonly data: BandData;
  /** The cells that sweeps have visited. */
  visited = 0;

  private readonly shop: Workshop<SweepExports>;
  private readonly shared: SharedWork;
  private readonly totals = new Float64Array(PATCH_MOMENTS);
  private layer = 0;
  private leastNegligible = 0;

  /** Leaves room for `fullTables` tables of shares that have an entry for every cell, and for eight that do not. */
  constructor(
    readonly axes: Axes,
    fullTables: number,
  ) {
    const [columns, rows] = axes.map(({ cells }) => cells);
    const pitch = columns + (columns & 1) + REACH;
    const bands = Math.ceil(rows / BAND_ROWS);
    const scratchPitch = 2 * Math.max(pitch, BAND_ROWS);
    const area = pitch * (rows + 2);
    const patches = PATCH_MOMENTS * Math.min(MOST_PATCHES, columns) * Math.min(MOST_PATCHES, rows);
    const length = (2 + fullTables) * area + bands * scratchPitch + patches + 24 * (pitch + rows) + 128;
    const shop = new Workshop<SweepExports>({ wasm, sharedWasm }, 8 * length, SECONDS_PER_CELL * columns * rows);
    const twice = <Item>(make: () => Item): Item[] => [make(), make()];
    this.data = {
      kind: "bands",
      wasm: shop.handle,
      columns,
      rows,
      pitch,
      layers: twice(() => shop.float64(area).subarray(pitch)),
      spans: twice(() => shop.int32(2 * bands)),
      job: shop.int32(JOB.length),
      negligible: shop.float64(1),
      scratchPitch,
      scratch: shop.float64(bands * scratchPitch),
      escaped: [rows, columns + 1].map((count) => twice(() => shop.float64(count))),
      columnPowers: shop.float64(3 * pitch),
      rowPowers: shop.float64(4 * rows),
      patches: shop.float64(patches),
    };
    for (let order = 0; order < 4; order++) {
      if (order > 0) this.data.columnPowers.set(axes[0].meanPower(order), (order - 1) * pitch);
      for (const [j, mean] of axes[1].meanPower(order).entries()) this.data.rowPowers[4 * j + order] = mean;
    }
    this.pitch = pitch;
    this.shop = shop;
    this.shared = { data: this.data, perform: bandWork(this.data, shop.exports) };
  }

  /** Valid until the next sweep. */
  get present(): Counts {
    return { box: this.boxOf(this.layer), counts: this.data.layers[this.layer], origin: 0, pitch: this.pitch };
  }

  /** As in `BandData`, for the present counts. */
  get spans(): Int32Array {
    return this.data.spans[this.layer];
  }

  /** A table for `Shares`. */
  table(axis: number, full: boolean): Float64Array {
    const { rows } = this.data;
    return this.shop.float64(full ? this.pitch * rows : axis === 0 ? this.pitch : 2 * rows);
  }

  add({ box, counts, origin, pitch }: Counts, factor: number): void {
    if (factor === 0 || isEmpty(box)) return;
    const target = this.data.layers[this.layer];
    const { spans } = this;
    const [first, end] = [box.first[0], box.end[0]];
    for (let j = box.first[1]; j < box.end[1]; j++) {
      for (let i = first; i < end; i++) target[j * this.pitch + i] += factor * counts[origin + j * pitch + i];
      const k = 2 * Math.floor(j / BAND_ROWS);
      spans[k] = Math.min(spans[k] < spans[k + 1] ? spans[k] : first, first & ~1);
      spans[k + 1] = Math.max(spans[k + 1], end + (end & 1));
    }
  }

  sweep({ axis, choice, full, upward, downward }: Shares): void {
    const { job, rows } = this.data;
    // What the other layer still holds from the sweep before must be overwritten too.
    const { first, end } = union(this.boxOf(0), this.boxOf(1));
    if (end[1] === 0) return;
    const firstRow = Math.max(first[1] - axis * BAND_ROWS, 0);
    const endRow = Math.min(end[1] + axis * BAND_ROWS, rows);
    job[JOB.choice] = choice;
    job[JOB.upward] = upward?.byteOffset ?? 0;
    job[JOB.downward] = downward?.byteOffset ?? 0;
    job[JOB.rowStep] = full ? 8 * this.pitch : 16 * axis;
    job[JOB.pairStep] = full ? 16 : 0;
    this.visited += this.run(axis, firstRow, BAND_ROWS, Math.ceil((endRow - firstRow) / BAND_ROWS));
    this.layer = 1 - this.layer;
  }

  /** The moments of patches that tile the particles: about `perSide` squared, each at least `leastSide` cells across. */
  census(perSide: number, leastSide: number): Float64Array {
    const { job, patches, negligible } = this.data;
    const { first, end } = this.boxOf(this.layer);
    const [width, height] = end.map((last, d) => Math.max(Math.ceil((last - first[d]) / perSide), leastSide));
    job[JOB.firstColumn] = first[0];
    job[JOB.patchColumns] = width + (width & 1);
    job[JOB.patchesAcross] = Math.ceil((end[0] - first[0]) / job[JOB.patchColumns]);
    const blocks = Math.ceil((end[1] - first[1]) / height);
    this.run(CENSUS, first[1], height, blocks);
    const found = patches.subarray(0, PATCH_MOMENTS * blocks * job[JOB.patchesAcross]);
    const { totals, axes } = this;
    totals.fill(0);
    for (let k = 0; k < found.length; k++) totals[k % PATCH_MOMENTS] += found[k];
    const least = NEGLIGIBLE * Math.min(totals[12] / axes[0].to ** 3, totals[3] / axes[1].to ** 3);
    this.leastNegligible = Math.max(this.leastNegligible, DECAYED * least);
    negligible[0] = Math.max(least, this.leastNegligible);
    return found;
  }

  /** The counts must not have changed since the last census. */
  moment(orders: Orders): number {
    const [p, q] = orders;
    return p < 4 && q < 4 ? this.totals[4 * p + q] : momentOn(this.axes, this.present, orders);
  }

  /** Returns the number of cells that held particles. */
  private run(task: number, firstRow: number, blockRows: number, blocks: number): number {
    const { job } = this.data;
    const { spans } = this;
    let cells = 0;
    for (let k = 0; k < spans.length; k += 2) cells += BAND_ROWS * (spans[k + 1] - spans[k]);
    job[JOB.task] = task;
    job[JOB.layer] = this.layer;
    job[JOB.firstRow] = firstRow;
    job[JOB.blockRows] = blockRows;
    this.shop.team.run(this.shared, blocks, SECONDS_PER_CELL * cells);
    return cells;
  }

  private boxOf(layer: number): Box {
    const { spans, columns, rows } = this.data;
    const span = spans[layer];
    let [left, right, bottom, top] = [columns, 0, -1, 0];
    for (let band = 0; 2 * band < span.length; band++) {
      if (span[2 * band] === span[2 * band + 1]) continue;
      left = Math.min(left, span[2 * band]);
      right = Math.max(right, span[2 * band + 1]);
      if (bottom < 0) bottom = band * BAND_ROWS;
      top = (band + 1) * BAND_ROWS;
    }
    return bottom < 0 ? NO_CELLS : { first: [left, bottom], end: [Math.min(right, columns), Math.min(top, rows)] };
  }
}
