/** Replaces the row-major n × n matrix `a` by a similar one that is zero below its subdiagonal, by Householder reflections. */
export function reduceToHessenberg(n: number, a: Float64Array): void {
  const v = new Float64Array(n);
  const sums = new Float64Array(n);
  for (let k = 0; k + 2 < n; k++) {
    const first = k + 1;
    // The reflection spans the column only down to its last entry that is not zero.
    let end = n;
    while (end > first && a[(end - 1) * n + k] === 0) end--;
    if (end <= first + 1) continue;
    let largest = 0;
    for (let i = first; i < end; i++) largest = Math.max(largest, Math.abs(a[i * n + k]));
    let squares = 0;
    for (let i = first; i < end; i++) {
      v[i] = a[i * n + k] / largest;
      squares += v[i] * v[i];
      a[i * n + k] = 0;
    }
    const norm = v[first] < 0 ? -Math.sqrt(squares) : Math.sqrt(squares);
    v[first] += norm;
    a[first * n + k] = -norm * largest;
    const beta = 1 / (norm * v[first]);

    sums.fill(0);
    for (let i = first; i < end; i++) {
      const weight = beta * v[i];
      for (let j = first, row = i * n; j < n; j++) sums[j] += weight * a[row + j];
    }
    for (let i = 0; i < n; i++) {
      const row = i * n;
      const own = i >= first && i < end ? v[i] : 0;
      if (own !== 0) for (let j = first; j < n; j++) a[row + j] -= own * sums[j];
      let sum = 0;
      for (let j = first; j < end; j++) sum += a[row + j] * v[j];
      sum *= beta;
      if (sum !== 0) for (let j = first; j < end; j++) a[row + j] -= sum * v[j];
    }
  }
}
