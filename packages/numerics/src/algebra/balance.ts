/**
 * Replaces the row-major n × n matrix `a` by D⁻¹ A D, whose rows and columns have like norms, and returns the diagonal
 * of D. Those are powers of two, so nothing is rounded. The norms include the diagonal: without it, a matrix that is
 * nearly triangular would be scaled until its eigenvalues were far more sensitive than before.
 */
export function balance(n: number, a: Float64Array): Float64Array {
  const scales = new Float64Array(n).fill(1);
  for (let changed = true; changed; ) {
    changed = false;
    for (let i = 0; i < n; i++) {
      let column = 0;
      let row = 0;
      for (let j = 0; j < n; j++) {
        column += Math.abs(a[j * n + i]);
        row += Math.abs(a[i * n + j]);
      }
      const factor = 2 ** Math.round((Math.log2(row) - Math.log2(column)) / 2);
      if (!(column * factor + row / factor < 0.95 * (column + row))) continue;
      changed = true;
      scales[i] *= factor;
      for (let j = 0; j < n; j++) {
        if (j === i) continue;
        a[j * n + i] *= factor;
        a[i * n + j] /= factor;
      }
    }
  }
  return scales;
}
