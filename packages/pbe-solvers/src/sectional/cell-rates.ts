import type { CompiledLaw } from "../problem/model";
import type { Instant } from "../run/instant";
import type { Grid } from "./grid";

/** A difference between two cells counts as a jump if it is this many times those beside it together. */
const JUMP = 4;
const POINTS_AT_JUMP = 64;

/** A law of one size, for each cell of a grid. One that never looks at the conditions is evaluated once. */
export class CellRates {
  readonly values: Float64Array;
  /** Whether the law has looked at the conditions. */
  varies = false;
  private known = 0;

  constructor(
    private readonly law: CompiledLaw,
    private readonly grid: Grid,
    private readonly sizes: Float64Array,
  ) {
    this.values = new Float64Array(grid.cells);
  }

  /** Brings the first `used` values up to date. */
  update(now: Instant, used: number): void {
    if (!this.varies && used <= this.known) return;
    const { values, sizes, grid } = this;
    const reads = now.reads;
    const rate = this.law.at(now);
    const count = Math.min(used + 2, grid.cells);
    if (this.law.dependsOnSize) for (let i = 0; i < count; i++) values[i] = rate(sizes[i], 0);
    else values.fill(rate(0, 0), 0, count);

    // A cut size inside a cell would otherwise act as if it lay on an edge.
    for (let i = 1; i + 2 < count; i++) {
      const jump = Math.abs(values[i + 1] - values[i]);
      const beside = Math.abs(values[i] - values[i - 1]) + Math.abs(values[i + 2] - values[i + 1]);
      if (jump <= JUMP * beside + 1e-9 * values[i]) continue;
      for (let cell = i; cell <= i + 1; cell++) {
        const step = grid.widths[cell] / POINTS_AT_JUMP;
        let sum = 0;
        for (let q = 0.5; q < POINTS_AT_JUMP; q++) sum += rate(grid.edges[cell] + q * step, 0);
        values[cell] = sum / POINTS_AT_JUMP;
      }
      i += 2;
    }
    this.known = used;
    this.varies ||= now.reads !== reads;
  }
}
