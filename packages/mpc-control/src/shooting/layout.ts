import type { Setup } from "../problem/setup";

/**
 * Where things stand in the program. The variables are the step length, if that is free, and then the inputs of each
 * block. The rows are the limits on each block's move, the path constraints of each step, and the terminal ones.
 */
export class Layout {
  readonly n: number;
  readonly m: number;
  readonly linearRows: number;
  /** The first step of each block. */
  readonly firstSteps: readonly number[];
  /** The first variable of each step's inputs. */
  readonly offsets: Int32Array;
  /** For each row after the linear ones: its step, its entry of `limits`, and its level. */
  readonly rows: readonly { readonly step: number; readonly limit: number; readonly level: number }[];
  /** Levels rank the constraints: the start of step k is 2k + 1, its end 2k + 2, and the terminal ones come last. */
  readonly topLevel: number;

  constructor(
    setup: Setup,
    readonly steps: number,
    readonly freeLength: boolean,
  ) {
    const { blocks, limits, pathCount, moves } = setup;
    const { inputCount } = setup.dynamics;
    const firstSteps: number[] = [];
    this.offsets = new Int32Array(steps);
    let n = freeLength ? 1 : 0;
    for (let k = 0; k < steps && firstSteps.length < (blocks?.length ?? steps); n += inputCount) {
      this.offsets.fill(n, k);
      firstSteps.push(k);
      k += blocks?.[firstSteps.length - 1] ?? 1;
    }
    this.topLevel = 2 * steps + 1;
    const rows: Layout["rows"][number][] = [];
    for (let step = 0; step < steps; step++) {
      for (let limit = 0; limit < (step === steps - 1 ? limits.length : pathCount); limit++) {
        rows.push({ step, limit, level: 2 * step + { start: 1, end: 2, terminal: 3 }[limits[limit].at] });
      }
    }
    this.n = n;
    this.firstSteps = firstSteps;
    this.rows = rows;
    this.linearRows = firstSteps.length * moves.length;
    this.m = this.linearRows + rows.length;
  }
}
