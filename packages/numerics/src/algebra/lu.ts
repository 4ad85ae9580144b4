/**
 * Replaces the row-major n × n matrix `a` by its LU factors, with partial pivoting. Step k swapped rows k and
 * `pivots[k]`. Returns false if a pivot is zero or not finite.
 */
export function factorLu(n: number, a: Float64Array, pivots: Int32Array): boolean {
  for (let k = 0; k < n; k++) {
    let best = k;
    let largest = Math.abs(a[k * n + k]);
    for (let i = k + 1; i < n; i++) {
      const size = Math.abs(a[i * n + k]);
      if (size > largest) {
        largest = size;
        best = i;
      }
    }
    if (!(largest > 0 && largest < Infinity)) return false;
    pivots[k] = best;
    const top = k * n;
    if (best !== k) {
      for (let j = 0, other = best * n; j < n; j++) {
        const held = a[top + j];
        a[top + j] = a[other + j];
        a[other + j] = held;
      }
    }
    const pivot = a[top + k];
    for (let row = top + n; row < n * n; row += n) {
      const factor = a[row + k] / pivot;
      a[row + k] = factor;
      if (factor === 0) continue;
      for (let j = k + 1; j < n; j++) a[row + j] -= factor * a[top + j];
    }
  }
  return true;
}

/** Replaces `b` by the solution of A x = b, given what `factorLu` made of A. */
export function solveLu(n: number, lu: Float64Array, pivots: Int32Array, b: Float64Array): void {
  for (let i = 0; i < n; i++) {
    let sum = b[pivots[i]];
    b[pivots[i]] = b[i];
    for (let j = 0, row = i * n; j < i; j++) sum -= lu[row + j] * b[j];
    b[i] = sum;
  }
  for (let i = n - 1; i >= 0; i--) {
    const row = i * n;
    let sum = b[i];
    for (let j = i + 1; j < n; j++) sum -= lu[row + j] * b[j];
    b[i] = sum / lu[row + i];
  }
}
