import { InputError } from "@ostwald/numerics";
import type { CompiledLaw, SizeFunction } from "../../problem/model";
import { isSeparable } from "../../problem/separable";
import type { Instant } from "../../run/instant";
import type { Grid } from "../grid";
import { scale } from "../vectors";
import { CellAverageSum } from "./cell-average-sum";
import { DirectSum } from "./direct-sum";
import { FftSum } from "./fft-sum";
import { evenInMass, type PairSum } from "./pair-sum";

/** The most cells on which all pairs are summed. */
const MAX_DIRECT_CELLS = 20_000;
/** On fewer cells the direct sum is as fast as transforms. */
const LEAST_FFT_CELLS = 256;

/** Aggregation on a fixed grid by the fixed-pivot rule, which keeps number and mass, summed in the fastest way that suits. */
export class AggregationSum {
  /** Whether the kernel has looked at the conditions. */
  varies = false;
  private sum: PairSum;
  private readonly separable: boolean;
  /** For a separable kernel: two sizes at which it was not zero, and its value there, when the sum last took it in. */
  private reference: { x: number; y: number; value: number } | undefined;

  /** `averaged` asks for the cell-average technique, which is the same rule where pivots are even in mass. */
  constructor(
    private readonly law: CompiledLaw,
    private readonly grid: Grid,
    averaged = false,
  ) {
    const byFft = evenInMass(grid) && grid.cells >= LEAST_FFT_CELLS;
    if (averaged && !evenInMass(grid)) this.sum = new CellAverageSum(grid);
    else this.sum = byFft ? new FftSum(grid, law.dependsOnSize) : directSum(grid, law);
    this.separable = law.expression !== undefined && isSeparable(law.expression, ["x", "y"]);
  }

  get byFft(): boolean {
    return this.sum instanceof FftSum;
  }

  /** The rates of the last evaluation. */
  get rates(): Omit<PairSum, "evaluate"> {
    return this.sum;
  }

  /** Sums over the first `used` cells. */
  evaluate(now: Instant, counts: Float64Array, used: number): void {
    const reads = now.reads;
    const kernel = this.law.at(now);
    const { reference } = this;
    const factor = reference ? kernel(reference.x, reference.y) / reference.value : 1;
    // The scale of a kernel that was tiny when it was taken in can be too large to be of use.
    if (reference && factor < 1e30) this.evaluateScaled(kernel, factor, counts, used);
    else {
      this.sumWith(kernel, this.varies, counts, used);
      this.varies ||= now.reads !== reads;
      if (this.varies && this.separable) this.reference = this.findReference(kernel);
    }
  }

  private evaluateScaled(kernel: SizeFunction, factor: number, counts: Float64Array, used: number): void {
    this.sumWith((x, y) => kernel(x, y) / factor, false, counts, factor > 0 ? used : 0);
    scale(this.sum.births, factor);
    scale(this.sum.lossRates, factor);
    this.sum.lostMass *= factor;
  }

  private sumWith(kernel: SizeFunction, changed: boolean, counts: Float64Array, used: number): void {
    if (this.sum.evaluate(kernel, changed, counts, used)) return;
    this.sum = directSum(this.grid, this.law);
    this.sum.evaluate(kernel, changed, counts, used);
  }

  private findReference(kernel: SizeFunction): AggregationSum["reference"] {
    const sizes = this.grid.pivotSizes;
    for (const x of sizes) {
      for (const y of [x, sizes[0]]) {
        const value = kernel(x, y);
        if (value > 1e-250) return { x, y, value };
      }
    }
    return undefined;
  }
}

function directSum(grid: Grid, law: CompiledLaw): DirectSum {
  if (grid.cells <= MAX_DIRECT_CELLS) return new DirectSum(grid, undefined, law.expression);
  const detail =
    `this kernel needs a sum over all pairs of cells, which takes at most ${MAX_DIRECT_CELLS} cells, got ${grid.cells}. ` +
    "Try fewer cells on a geometric grid.";
  throw new InputError("too-many-cells", detail, ["method", "grid", "cells"]);
}
