import { ComputationError } from "../errors";
import { wasm } from "../generated/dense";
import { WasmWorkspace } from "../wasm";

/** The functions of assembly/dense.ts. Arrays are byte offsets; flags are 0 or 1. */
export interface Kernels {
  dot(n: number, x: number, y: number): number;
  addScaled(n: number, factor: number, x: number, y: number): void;
  addProduct(
    m: number,
    n: number,
    k: number,
    factor: number,
    a: number,
    aDown: number,
    aAcross: number,
    b: number,
    bDown: number,
    bAcross: number,
    c: number,
    stride: number,
    upper: number,
  ): void;
  solveTriangle(
    n: number,
    columns: number,
    t: number,
    down: number,
    across: number,
    lower: number,
    unit: number,
    b: number,
    stride: number,
  ): void;
  factorLu(n: number, a: number, first: number, width: number, pivots: number): number;
  factorCholesky(n: number, a: number, stride: number): number;
  householder(n: number, x: number): number;
  reflectRows(rows: number, n: number, tau: number, v: number, a: number, stride: number): void;
  reflectColumns(columns: number, n: number, tau: number, v: number, a: number, stride: number, sums: number): void;
  reflectShort(
    x: number,
    count: number,
    stride: number,
    gap: number,
    hasThird: number,
    tau: number,
    v1: number,
    v2: number,
  ): void;
  rotate(n: number, x: number, y: number, cosine: number, sine: number): void;
}

/** Work of up to 16 MB shares one memory, of which only the pages touched are ever resident. */
const SHARED_ENTRIES = 2 ** 21;
const MOST_ENTRIES = 5e8;
let idle: Scratch | undefined;

/** WebAssembly memory from which one computation takes its arrays. */
export class Scratch {
  readonly kernels: Kernels;
  private readonly memory: Float64Array;
  private used = 0;

  constructor(entries: number) {
    if (entries > MOST_ENTRIES) {
      throw new ComputationError(
        "out-of-memory",
        `needs ${Math.ceil(entries / 125e3)} MB, of 4000 at most. Try a smaller problem.`,
      );
    }
    const workspace = new WasmWorkspace<Kernels>(wasm, 8 * entries + 16);
    this.kernels = workspace.exports;
    this.memory = workspace.float64(entries);
  }

  /** Runs `work` with room for `entries` numbers. What it takes is valid only until it returns. */
  static use<Result>(entries: number, work: (scratch: Scratch) => Result): Result {
    if (entries > SHARED_ENTRIES) return work(new Scratch(entries));
    const scratch = idle ?? new Scratch(SHARED_ENTRIES);
    idle = undefined;
    try {
      return work(scratch);
    } finally {
      scratch.used = 0;
      idle = scratch;
    }
  }

  zeros(length: number): Float64Array {
    return this.take(length).fill(0);
  }

  copy(values: Float64Array): Float64Array {
    const array = this.take(values.length);
    array.set(values);
    return array;
  }

  /** An array with whatever the memory held. */
  take(length: number): Float64Array {
    this.used += length;
    if (this.used > this.memory.length) throw new RangeError("the scratch memory was sized too small");
    return this.memory.subarray(this.used - length, this.used);
  }
}
