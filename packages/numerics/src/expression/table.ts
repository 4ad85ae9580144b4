export interface Table {
  readonly knots: Float64Array;
  readonly values: Float64Array;
}

/** How many knots lie at or below `x`. */
export function knotsPassed(knots: Float64Array, x: number): number {
  let low = 0;
  let high = knots.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (knots[middle] <= x) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** At a jump, the value is the one after it. */
export function lookUp({ knots, values }: Table, x: number): number {
  if (Number.isNaN(x)) return x;
  const i = knotsPassed(knots, x);
  if (i === 0) return values[0];
  if (i === knots.length) return values[i - 1];
  return values[i - 1] + (values[i] - values[i - 1]) * ((x - knots[i - 1]) / (knots[i] - knots[i - 1]));
}
