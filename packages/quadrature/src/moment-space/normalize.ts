/** The moments of (x − origin) / unit, divided by `total`. */
export function normalizedMoments(
  moments: ArrayLike<number>,
  origin: number,
  unit: number,
  total: number = moments[0],
): Float64Array {
  const count = moments.length;
  const result = new Float64Array(count);
  for (let j = 0, size = total; j < count; j++, size *= unit) result[j] = moments[j] === 0 ? 0 : moments[j] / size;
  const shift = origin / unit;
  for (let pass = 1; shift !== 0 && pass < count; pass++) {
    for (let j = count - 1; j >= pass; j--) result[j] -= shift * result[j - 1];
  }
  return result;
}
