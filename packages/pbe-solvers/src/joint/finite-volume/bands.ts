// The work on a grid that threads share. A row holds the cells of one value of the second coordinate, and a band is a
// run of rows. Each band is written by one thread from counts that none changes, so threads do not alter the result.
import type { WasmHandle } from "@ostwald/numerics/internal";
import type { Limiter } from "../../finite-volume/limiters";

export const BAND_ROWS = 16;
/** How many cells a sweep can look or carry along. So many empty cells surround the grid. */
export const REACH = 2;
/** The moments of one patch: orders p and q, each up to 3, at 4 p + q. */
export const PATCH_MOMENTS = 16;

/** In the order of assembly/sweeps.ts. */
export const FLUX_CHOICES: readonly Limiter[] = [
  "van-leer",
  "minmod",
  "superbee",
  "mc",
  "upwind",
  "lax-wendroff",
  "beam-warming",
  "fromm",
];

/** Arrays are passed as byte offsets: see assembly/sweeps.ts. */
export interface SweepExports {
  sweepRows(
    choice: number,
    out: number,
    base: number,
    cells: number,
    ahead: number,
    shares: number,
    step: number,
    carried: number,
    bytes: number,
    rows: number,
    pitch: number,
    sharePitch: number,
  ): void;
  addMoments(out: number, cells: number, powers: number, pitch: number, rowPowers: number, bytes: number): void;
}

/** The places of `BandData.job`. */
export const JOB = {
  /** The axis to sweep along, or `CENSUS`. */
  task: 0,
  /** Which of the two layers holds the counts. A sweep writes the other. */
  layer: 1,
  /** The first row of block 0, and the rows of a block. */
  firstRow: 2,
  blockRows: 3,
  choice: 4,
  /** The byte offsets of the shares that leave upwards and downwards; 0 if none does. */
  upward: 5,
  downward: 6,
  /** The bytes between the shares of successive rows, and of successive pairs of columns. */
  rowStep: 7,
  pairStep: 8,
  /** The patches of a census: where they begin, their width, and how many lie side by side. */
  firstColumn: 9,
  patchColumns: 10,
  patchesAcross: 11,
  length: 12,
} as const;
export const CENSUS = 2;

/** All arrays lie in the module's memory. */
export interface BandData {
  readonly kind: "bands";
  readonly wasm: WasmHandle;
  readonly columns: number;
  readonly rows: number;
  /** The distance between rows. */
  readonly pitch: number;
  /** Two sets of counts, each starting at its cell (0, 0). */
  readonly layers: readonly Float64Array[];
  /** For each layer and band, the first column that is not empty and the one after the last. Both are even. */
  readonly spans: readonly Int32Array[];
  readonly job: Int32Array;
  /** Its one entry is the count up to which a cell at the rim of a span is emptied. */
  readonly negligible: Float64Array;
  /** `scratchPitch` entries for each band: room for two rows, and for a pair of cells from each of its own. */
  readonly scratchPitch: number;
  readonly scratch: Float64Array;
  /** The particles that have left the grid, as `[axis][0 below, 1 above][cell of the other axis]`. */
  readonly escaped: readonly (readonly Float64Array[])[];
  /** As `addMoments` takes them. */
  readonly columnPowers: Float64Array;
  readonly rowPowers: Float64Array;
  readonly patches: Float64Array;
}

export function bandWork(data: BandData, exports: SweepExports): (block: number) => void {
  const bands = new Bands(data, exports);
  return (block: number): void => bands.perform(block);
}

class Bands {
  // The block in hand.
  private firstRow = 0;
  private endRow = 0;
  private first = 0;
  private end = 0;

  constructor(
    private readonly data: BandData,
    private readonly exports: SweepExports,
  ) {}

  perform(block: number): void {
    const { job, rows } = this.data;
    this.firstRow = job[JOB.firstRow] + block * job[JOB.blockRows];
    this.endRow = Math.min(this.firstRow + job[JOB.blockRows], rows);
    if (job[JOB.task] === CENSUS) this.census(block);
    else this.sweep(this.firstRow / BAND_ROWS);
  }

  private sweep(band: number): void {
    const { job, layers, spans, pitch } = this.data;
    const layer = job[JOB.layer];
    const target = layers[1 - layer];
    const written = spans[1 - layer];
    this.findColumns(band, spans[layer]);
    const { first, end } = this;
    if (written[2 * band] < first || written[2 * band + 1] > end) {
      for (let at = this.firstRow * pitch; at < this.endRow * pitch; at += pitch) {
        for (let i = written[2 * band]; i < Math.min(first, written[2 * band + 1]); i++) target[at + i] = 0;
        for (let i = Math.max(end, written[2 * band]); i < written[2 * band + 1]; i++) target[at + i] = 0;
      }
    }
    let base = layers[layer];
    for (let side = 1; side >= 0 && first < end; side--) {
      if (job[side ? JOB.upward : JOB.downward] === 0) continue;
      if (job[JOB.task] === 0) this.alongRows(band, side, base, target);
      else this.acrossRows(band, side, base, target);
      base = target;
    }
    while (this.first < this.end && this.dropPair(target, this.first)) this.first += 2;
    while (this.first < this.end && this.dropPair(target, this.end - 2)) this.end -= 2;
    written[2 * band] = this.first < this.end ? this.first : 0;
    written[2 * band + 1] = this.first < this.end ? this.end : 0;
  }

  /** The columns of a band that the sweep can reach. */
  private findColumns(band: number, spans: Int32Array): void {
    const { job, columns } = this.data;
    const across = job[JOB.task];
    const margin = across ? 0 : REACH;
    let first = columns;
    let end = 0;
    for (let k = Math.max(2 * (band - across), 0); k <= 2 * (band + across) && k < spans.length; k += 2) {
      if (spans[k] === spans[k + 1]) continue;
      first = Math.min(first, spans[k] - margin);
      end = Math.max(end, spans[k + 1] + margin);
    }
    this.first = first < end ? Math.max(first, 0) : 0;
    this.end = Math.min(end, columns + (columns & 1));
  }

  /** Writes to `target` what `base` becomes as particles move along the first axis: upwards if `side` is 1. */
  private alongRows(band: number, side: number, base: Float64Array, target: Float64Array): void {
    const { firstRow, endRow } = this;
    const { scratch, scratchPitch, pitch, columns } = this.data;
    const escaped = this.data.escaped[0][side];
    const outermost = side ? columns - 1 : 0;
    this.sweepRows(
      band,
      side,
      base,
      target.byteOffset + 8 * (firstRow * pitch + this.first),
      firstRow,
      endRow - firstRow,
    );
    if (outermost < this.first || outermost >= this.end) return;
    for (let j = firstRow; j < endRow; j++) {
      escaped[j] += scratch[band * scratchPitch + 2 * (j - firstRow) + (outermost & 1)];
      target[j * pitch + columns] = 0;
    }
  }

  /** The same along the second axis. The row before the band is worked out again for what it sends in. */
  private acrossRows(band: number, side: number, base: Float64Array, target: Float64Array): void {
    const { first, end, firstRow, endRow } = this;
    const { job, layers, scratch, scratchPitch, pitch, rows } = this.data;
    const origin = band * scratchPitch;
    const before = side ? firstRow - 1 : endRow;
    const start = side ? firstRow : endRow - 1;
    if (before < 0 || before >= rows) scratch.fill(0, origin, origin + end - first);
    else this.sweepRows(band, side, layers[job[JOB.layer]], scratch.byteOffset + 8 * (origin + pitch), before, 1);
    this.sweepRows(band, side, base, target.byteOffset + 8 * (start * pitch + first), start, endRow - firstRow);
    if (side ? endRow < rows : firstRow > 0) return;
    const escaped = this.data.escaped[1][side];
    for (let i = first; i < end; i++) escaped[i] += scratch[origin + i - first];
  }

  private sweepRows(band: number, side: number, base: Float64Array, out: number, row: number, count: number): void {
    const { job, layers, scratch, scratchPitch, pitch } = this.data;
    const across = job[JOB.task] === 1;
    const direction = side ? 1 : -1;
    const order = across ? direction : 1;
    const step = across ? job[JOB.pairStep] : 16;
    const at = 8 * (row * pitch + this.first);
    this.exports.sweepRows(
      job[JOB.choice],
      out,
      base.byteOffset + at,
      layers[job[JOB.layer]].byteOffset + at,
      8 * direction * (across ? pitch : 1),
      job[side ? JOB.upward : JOB.downward] + row * job[JOB.rowStep] + ((step * this.first) >> 1),
      step,
      scratch.byteOffset + 8 * band * scratchPitch,
      8 * (this.end - this.first),
      count,
      8 * order * pitch,
      order * job[JOB.rowStep],
    );
  }

  /** Empties two columns of the band if all their counts are negligible. */
  private dropPair(counts: Float64Array, column: number): boolean {
    const { pitch, negligible } = this.data;
    const from = this.firstRow * pitch + column;
    const to = this.endRow * pitch;
    for (let at = from; at < to; at += pitch) {
      if (!(Math.abs(counts[at]) + Math.abs(counts[at + 1]) <= negligible[0])) return false;
    }
    for (let at = from; at < to; at += pitch) counts[at] = counts[at + 1] = 0;
    return true;
  }

  /** Sums the moments of one row of patches. */
  private census(block: number): void {
    const { job, layers, spans, pitch, patches, columnPowers, rowPowers } = this.data;
    const counts = layers[job[JOB.layer]].byteOffset;
    const span = spans[job[JOB.layer]];
    const across = job[JOB.patchesAcross];
    patches.fill(0, PATCH_MOMENTS * block * across, PATCH_MOMENTS * (block + 1) * across);
    for (let j = this.firstRow; j < this.endRow; j++) {
      const band = Math.floor(j / BAND_ROWS);
      for (let k = 0; k < across; k++) {
        const left = job[JOB.firstColumn] + k * job[JOB.patchColumns];
        const first = Math.max(left, span[2 * band]);
        const end = Math.min(left + job[JOB.patchColumns], span[2 * band + 1]);
        if (first >= end) continue;
        this.exports.addMoments(
          patches.byteOffset + 8 * PATCH_MOMENTS * (block * across + k),
          counts + 8 * (j * pitch + first),
          columnPowers.byteOffset + 8 * first,
          8 * pitch,
          rowPowers.byteOffset + 32 * j,
          8 * (end - first),
        );
      }
    }
  }
}
