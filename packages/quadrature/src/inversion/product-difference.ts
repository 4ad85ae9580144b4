import type { Recurrence } from "../gauss/recurrence";

/**
 * The first `n` terms of the recurrence by the product-difference algorithm, from ordinary moments on x ≥ 0.
 * Each column is divided by its first entry, which keeps the table within the range of doubles.
 */
export function productDifference(moments: Float64Array, n: number, { a, b }: Recurrence): void {
  let older = new Float64Array(2 * n);
  let old = moments.slice(0, 2 * n).map((moment, j) => (j & 1 ? -moment : moment) / moments[0]);
  older[0] = 1;
  let lastZeta = 0;
  for (let j = 1; j < 2 * n; j++) {
    const column = new Float64Array(2 * n - j);
    for (let i = 0; i < column.length; i++) column[i] = older[i + 1] - old[i + 1];
    const zeta = column[0];
    if (j & 1) a[j >> 1] = lastZeta + zeta;
    else b[j >> 1] = lastZeta * zeta;
    lastZeta = zeta;
    older = old;
    old = column.map((entry) => entry / zeta);
  }
}
