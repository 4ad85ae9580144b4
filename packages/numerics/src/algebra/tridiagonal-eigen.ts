const EPSILON = 2 ** -52;
const MAX_SWEEPS = 60;

/**
 * The eigenproblem of a symmetric tridiagonal matrix, by implicit QL, in place and without allocating.
 *
 * `offDiagonal[i]` joins rows i and i + 1; its n - 1 entries are destroyed. On return `diagonal` holds the ascending
 * eigenvalues and `firstComponents` (output only) the first component of each unit eigenvector, of either sign.
 * Entries are squared, so they must lie within about 1e±150. Returns false if the iteration fails, as it does on NaN.
 */
export function tridiagonalEigen(
  n: number,
  diagonal: Float64Array,
  offDiagonal: Float64Array,
  firstComponents: Float64Array,
): boolean {
  const d = diagonal;
  const e = offDiagonal;
  const z = firstComponents;
  z[0] = 1;
  for (let i = 1; i < n; i++) z[i] = 0;

  for (let low = 0, sweeps = 0; low < n - 1; ) {
    let high = low;
    while (high < n - 1 && !(Math.abs(e[high]) <= EPSILON * (Math.abs(d[high]) + Math.abs(d[high + 1])))) high++;
    if (high === low) {
      low++;
      sweeps = 0;
      continue;
    }
    const corner = e[low];
    const half = 0.5 * (d[low + 1] - d[low]);
    const radius = Math.sqrt(half * half + corner * corner);
    const tangent = corner / (half < 0 ? half - radius : half + radius);
    if (high === low + 1) {
      // One rotation diagonalizes a 2 × 2 block.
      if (Number.isNaN(tangent)) return false;
      const cosine = 1 / Math.sqrt(1 + tangent * tangent);
      const sine = tangent * cosine;
      const next = z[high];
      d[low] -= tangent * corner;
      d[high] += tangent * corner;
      z[high] = sine * z[low] + cosine * next;
      z[low] = cosine * z[low] - sine * next;
      low += 2;
      sweeps = 0;
      continue;
    }
    if (++sweeps > MAX_SWEEPS) return false;

    let pivot = d[high] - d[low] + tangent * corner;
    let sine = 1;
    let cosine = 1;
    let moved = 0;
    let carried = z[high];
    let i = high - 1;
    for (; i >= low; i--) {
      const bulge = sine * e[i];
      const coupling = cosine * e[i];
      const norm = Math.sqrt(bulge * bulge + pivot * pivot);
      if (i + 1 < high) e[i + 1] = norm;
      // Underflow has split the matrix here.
      if (norm === 0) break;
      sine = bulge / norm;
      cosine = pivot / norm;
      const lower = d[i + 1] - moved;
      const mix = (d[i] - lower) * sine + 2 * cosine * coupling;
      moved = sine * mix;
      d[i + 1] = lower + moved;
      pivot = cosine * mix - coupling;
      z[i + 1] = sine * z[i] + cosine * carried;
      carried = cosine * z[i] - sine * carried;
    }
    z[i + 1] = carried;
    d[i + 1] -= moved;
    if (i < low) e[low] = pivot;
    if (high < n - 1) e[high] = 0;
  }

  for (let i = 1; i < n; i++) {
    const value = d[i];
    const component = z[i];
    let j = i;
    for (; j > 0 && d[j - 1] > value; j--) {
      d[j] = d[j - 1];
      z[j] = z[j - 1];
    }
    d[j] = value;
    z[j] = component;
  }
  return true;
}
