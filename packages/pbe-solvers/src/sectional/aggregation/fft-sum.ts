import { WasmWorkspace } from "@ostwald/numerics/internal";
import { wasm } from "../../generated/convolution";
import type { SizeFunction } from "../../problem/model";
import type { Grid } from "../grid";
import { addScaled, dot, multiply, scale, zeroNegatives } from "../vectors";
import { factorKernel, type KernelTerm } from "./low-rank";
import { KERNEL_WORK, type PairSum, shareMergers } from "./pair-sum";

const MOST_TERMS = 40;
/** The kernel's factors are checked on about this many entries, and on no fewer rows than this. */
const CHECKED_ENTRIES = 1e6;
const CHECKED_ROWS = 32;
/** A transform's round-off, relative to the largest value that it can give. */
const NOISE = 1e-15;

/** Arrays are passed as byte offsets: see assembly/convolution.ts. */
interface Exports {
  addSquare(size: number, values: number, weight: number, spectrum: number, work: number, roots: number): void;
  takeProduct(size: number, spectrum: number, noise: number, product: number, roots: number): void;
}

function transformSize(cells: number): number {
  return 2 ** Math.max(Math.ceil(Math.log2(cells)), 2);
}

/** The first root is that of i. The two below a root w are those of w and of -w. */
function fillRoots(roots: Float64Array): void {
  const angles = new Float64Array(roots.length / 2);
  for (let node = 1; node < angles.length; node++) {
    angles[node] = (angles[node >> 1] + (node & 1) * (node > 1 ? Math.PI : Math.PI / 2)) / 2;
    roots[2 * node] = Math.cos(angles[node]);
    roots[2 * node + 1] = Math.sin(angles[node]);
  }
}

/** The sum as convolutions, for a kernel of low rank on pivots evenly spaced in mass. It costs rank * n log n. */
export class FftSum implements PairSum {
  readonly births: Float64Array;
  readonly lossRates: Float64Array;
  lostMass = 0;
  work = 0;

  private readonly exports: Exports;
  private readonly values: Float64Array;
  private readonly spectrum: Float64Array;
  private readonly mergers: Float64Array;
  private readonly roots: Float64Array;
  private terms: KernelTerm[] | undefined;

  constructor(
    private readonly grid: Grid,
    private readonly dependsOnSize: boolean,
  ) {
    const size = transformSize(grid.cells);
    const workspace = new WasmWorkspace<Exports>(wasm, 8 * 6 * size + 64);
    this.exports = workspace.exports;
    this.values = workspace.float64(size);
    this.spectrum = workspace.float64(2 * size);
    this.mergers = workspace.float64(2 * size);
    this.roots = workspace.float64(size);
    this.births = new Float64Array(grid.cells);
    this.lossRates = new Float64Array(grid.cells);
    fillRoots(this.roots);
  }

  evaluate(kernel: SizeFunction, changed: boolean, counts: Float64Array, used: number): boolean {
    if (changed || !this.terms) this.terms = this.factor(kernel);
    if (!this.terms) return false;
    const { values, spectrum, mergers, roots, lossRates, exports } = this;
    const size = transformSize(used);
    lossRates.fill(0);
    values.fill(0, used, size);
    const populated = counts.subarray(0, used);
    let largest = 0;
    for (const { weight, values: factors } of this.terms) {
      multiply(values, populated, factors);
      addScaled(lossRates, weight * dot(populated, factors), factors);
      largest += Math.abs(weight / 2) * dot(values.subarray(0, used), values);
      exports.addSquare(size, values.byteOffset, weight / 2, spectrum.byteOffset, mergers.byteOffset, roots.byteOffset);
    }
    exports.takeProduct(size, spectrum.byteOffset, NOISE * largest, mergers.byteOffset, roots.byteOffset);
    this.lostMass = shareMergers(this.grid, mergers, 2 * used, this.births);
    this.closeBalance(populated);
    this.work += (this.terms.length + 1) * size * Math.log2(size);
    return true;
  }

  /** Births as small as the noise were dropped. The others make up for their mass. */
  private closeBalance(counts: Float64Array): void {
    const { births, lossRates, values, grid } = this;
    zeroNegatives(lossRates);
    multiply(values, counts, lossRates);
    const leaving = grid.mass(values.subarray(0, counts.length));
    const arriving = grid.mass(births) + this.lostMass;
    if (arriving === 0) {
      lossRates.fill(0);
      return;
    }
    const correction = leaving / arriving;
    scale(births, correction);
    this.lostMass *= correction;
  }

  private factor(kernel: SizeFunction): KernelTerm[] | undefined {
    const { cells, pivotSizes } = this.grid;
    if (!this.dependsOnSize) {
      return [{ weight: kernel(0, 0), values: this.terms?.[0].values ?? new Float64Array(cells).fill(1) }];
    }
    // Past this many terms the direct sum is the faster.
    const mostTerms = Math.min(Math.floor(cells / (4 * Math.log2(cells))), MOST_TERMS);
    const rows = this.terms ? CHECKED_ROWS : Math.max(Math.ceil(CHECKED_ENTRIES / cells), CHECKED_ROWS);
    this.work += KERNEL_WORK * rows * cells;
    return factorKernel(kernel, pivotSizes, mostTerms, rows);
  }
}
