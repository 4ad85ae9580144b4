import type { SizeFunction } from "../../problem/model";

/** The kernel of cells i and j is the sum, over the terms, of weight * values[i] * values[j]. */
export interface KernelTerm {
  readonly weight: number;
  readonly values: Float64Array;
}

/** The relative error to which the terms are fitted on the sample, and that allowed anywhere. */
const FIT = 1e-11;
const ALLOWED = 1e-8;
/** Where the kernel vanishes, its terms cancel only to this share of their sizes. */
const ROUND_OFF = 1e-13;
/** Cells of the sample: this many evenly spaced, and as many in a constant ratio. */
const SAMPLE = 48;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/**
 * Writes a symmetric kernel as a short sum of products, by cross approximation on a sample of the cells. The result is
 * checked, entry by entry, on the diagonal and on `checkedRows` whole rows. `undefined` if more terms would be needed.
 */
export function factorKernel(
  kernel: SizeFunction,
  sizes: Float64Array,
  mostTerms: number,
  checkedRows: number,
): KernelTerm[] | undefined {
  const crosses = chooseCrosses(kernel, sizes, mostTerms);
  if (!crosses) return undefined;
  const terms: KernelTerm[] = [];
  for (const cells of crosses) {
    // Taking (Rz)(Rz)' / z'Rz from the residual R, with z the sum of one or two unit vectors, lowers its rank by one.
    const values = new Float64Array(sizes.length);
    for (const j of cells) {
      for (let i = 0; i < sizes.length; i++) values[i] += kernel(sizes[j], sizes[i]);
      for (const term of terms) {
        const factor = term.weight * term.values[j];
        for (let i = 0; i < sizes.length; i++) values[i] -= factor * term.values[i];
      }
    }
    const pivot = cells.reduce((sum, j) => sum + values[j], 0);
    for (let i = 0; i < sizes.length; i++) values[i] /= pivot;
    terms.push({ weight: pivot, values });
  }
  return reproduces(terms, kernel, sizes, checkedRows) ? terms : undefined;
}

/** The cells whose rows span the kernel on the sample: one at a time, or two where the diagonal is too small. */
function chooseCrosses(kernel: SizeFunction, sizes: Float64Array, mostTerms: number): number[][] | undefined {
  const last = sizes.length - 1;
  const places = Array.from({ length: SAMPLE }, (_, k) => k / (SAMPLE - 1));
  const sample = [...new Set(places.flatMap((s) => [Math.round(s * last), Math.round((last + 1) ** s) - 1]))];
  const size = sample.length;
  const exact = new Float64Array(size * size).map((_, k) =>
    kernel(sizes[sample[k % size]], sizes[sample[(k / size) | 0]]),
  );
  const residual = exact.slice();
  const magnitude = new Float64Array(exact.length);
  const crosses: number[][] = [];
  for (;;) {
    let largest = -1;
    for (let k = 0; k < residual.length; k++) {
      const misfit = Math.abs(residual[k]);
      if (misfit <= FIT * exact[k] + (ROUND_OFF / 10) * magnitude[k]) continue;
      if (largest < 0 || misfit > Math.abs(residual[largest])) largest = k;
    }
    if (largest < 0) return crosses;
    if (crosses.length === mostTerms) return undefined;
    const [i, j] = [largest % size, (largest / size) | 0];
    const pivotOf = (rows: number[]): number =>
      rows.reduce((sum, a) => rows.reduce((inner, b) => inner + residual[a * size + b], sum), 0);
    const single = [Math.abs(pivotOf([i])) > Math.abs(pivotOf([j])) ? i : j];
    const rows = Math.abs(pivotOf(single)) >= 0.5 * Math.abs(residual[largest]) ? single : [i, j];
    const pivot = pivotOf(rows);
    const values = sample.map((_, a) => rows.reduce((sum, b) => sum + residual[a * size + b], 0));
    for (let k = 0; k < residual.length; k++) {
      const term = values[k % size] * (values[(k / size) | 0] / pivot);
      residual[k] -= term;
      magnitude[k] += Math.abs(term);
    }
    crosses.push(rows.map((a) => sample[a]));
  }
}

function reproduces(terms: readonly KernelTerm[], kernel: SizeFunction, sizes: Float64Array, rows: number): boolean {
  const cells = sizes.length;
  const fitted = new Float64Array(cells);
  const magnitude = new Float64Array(cells);
  // Row -1 stands for the diagonal. The golden ratio keeps the rows off any period that the kernel may have.
  for (let k = -1; k < Math.min(rows, cells); k++) {
    const row = k < 0 || rows >= cells ? k : Math.floor((cells * (k + ((k * GOLDEN) % 1))) / rows);
    fitted.fill(0);
    magnitude.fill(0);
    for (const { weight, values } of terms) {
      for (let i = 0; i < cells; i++) {
        const term = weight * values[row < 0 ? i : row] * values[i];
        fitted[i] += term;
        magnitude[i] += Math.abs(term);
      }
    }
    for (let i = 0; i < cells; i++) {
      const exact = kernel(sizes[row < 0 ? i : row], sizes[i]);
      if (!(Math.abs(fitted[i] - exact) <= ALLOWED * exact + ROUND_OFF * magnitude[i])) return false;
    }
  }
  return true;
}
