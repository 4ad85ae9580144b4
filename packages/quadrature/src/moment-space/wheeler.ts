import type { Recurrence } from "../gauss/recurrence";
import { MAX_MOMENTS } from "../rule";

const evenRow = new Float64Array(MAX_MOMENTS);
const oddRow = new Float64Array(MAX_MOMENTS);

/**
 * Wheeler's algorithm: the recurrence from `count` moments, and norms[k] = ∫ p[k]² n. The moments are those of the
 * powers, or of the monic Laguerre polynomials. Nothing is tested: past a norm that is not positive the terms mean nothing.
 */
export function wheeler(
  moments: Float64Array,
  count: number,
  laguerre: boolean,
  { a, b }: Recurrence,
  norms: Float64Array,
): void {
  let old = moments;
  let older = moments;
  let norm = moments[0];
  let ratio = moments[1] / norm;
  let diagonal = laguerre ? ratio + 1 : ratio;
  let coupling = 0;
  norms[0] = norm;
  a[0] = diagonal;
  b[0] = 0;
  for (let k = 1; 2 * k < count; k++) {
    const row = k & 1 ? oddRow : evenRow;
    if (laguerre) {
      for (let j = k; j < count - k; j++) {
        row[j] = old[j + 1] - (diagonal - (2 * j + 1)) * old[j] - coupling * older[j] + j * j * old[j - 1];
      }
    } else {
      for (let j = k; j < count - k; j++) row[j] = old[j + 1] - diagonal * old[j] - coupling * older[j];
    }
    coupling = row[k] / norm;
    norm = row[k];
    const nextRatio = row[k + 1] / norm;
    diagonal = nextRatio - ratio + (laguerre ? 2 * k + 1 : 0);
    ratio = nextRatio;
    norms[k] = norm;
    a[k] = diagonal;
    b[k] = coupling;
    older = old;
    old = row;
  }
}
