import type { Scratch } from "./scratch";

/**
 * Replaces the n × n matrix `a`, with entries near 1, by a similar one that is zero below its subdiagonal. The same
 * Householder reflections are applied to `basis` from the left. Both lie in `scratch`, of which 2 n more is taken.
 */
export function reduceToHessenberg(scratch: Scratch, n: number, a: Float64Array, basis?: Float64Array): void {
  const { kernels } = scratch;
  const column = scratch.take(n);
  const [v, sums] = [column.byteOffset, scratch.take(n).byteOffset];
  for (let first = 1; first + 1 < n; first++) {
    const top = first * n + first - 1;
    // The reflection spans the column only down to its last entry that is not zero.
    let span = n - first;
    while (span > 1 && a[top + (span - 1) * n] === 0) span--;
    if (span === 1) continue;
    for (let i = 0; i < span; i++) {
      column[i] = a[top + i * n];
      a[top + i * n] = 0;
    }
    const tau = kernels.householder(span, v);
    a[top] = column[0];
    kernels.reflectColumns(n - first, span, tau, v, a.byteOffset + 8 * (top + 1), n, sums);
    kernels.reflectRows(n, span, tau, v, a.byteOffset + 8 * first, n);
    if (basis) kernels.reflectColumns(n, span, tau, v, basis.byteOffset + 8 * first * n, n, sums);
  }
}
