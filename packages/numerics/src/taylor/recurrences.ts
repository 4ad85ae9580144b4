// Each function gives coefficient k of a result `c` from coefficients 0 to k of its operands and 0 to k - 1 of itself.

/** The coefficients of a function of time: f(t0 + s) = Σ series[k] s^k. */
export type Series = Float64Array;

export function productCoefficient(a: Series, b: Series, k: number): number {
  let sum = 0;
  for (let j = 0; j <= k; j++) sum += a[j] * b[k - j];
  return sum;
}

export function quotientCoefficient(a: Series, b: Series, c: Series, k: number): number {
  let sum = a[k];
  for (let j = 1; j <= k; j++) sum -= b[j] * c[k - j];
  return sum / b[0];
}

/** From c' = `derivative` × a', for k ≥ 1. It needs `derivative` to order k - 1 only, so that may depend on c. */
export function chainCoefficient(a: Series, derivative: Series, k: number): number {
  let sum = 0;
  // A function that has underflowed, such as exp(-1/x) at 0, stays flat however steep its argument.
  for (let j = 1; j <= k; j++) if (derivative[k - j] !== 0) sum += j * a[j] * derivative[k - j];
  return sum / k;
}

/** c = a^p, from a c' = p a' c. Leading zeros of `a` are factored out; where c has no series, the result is NaN. */
export function powerCoefficient(a: Series, p: number, c: Series, k: number): number {
  if (k === 0) return a[0] ** p;
  if (p === 0) return 0;
  let lead = 0;
  while (lead <= k && a[lead] === 0) lead++;
  if (lead > k) return p > 0 ? 0 : NaN;
  const shift = lead * p;
  if (lead > 0 && (p < 1 || !Number.isInteger(shift))) return p > 1 && k < shift && a[lead] > 0 ? 0 : NaN;
  const i = k - shift;
  if (i <= 0) return i === 0 ? a[lead] ** p : 0;
  let sum = 0;
  for (let j = 1; j <= i; j++) sum += (p * j - (i - j)) * a[lead + j] * c[k - j];
  return sum / (i * a[lead]);
}

export function isConstantUpTo(a: Series, k: number): boolean {
  for (let j = 1; j <= k; j++) if (a[j] !== 0) return false;
  return true;
}

/** The value of the series, cut after `order`, at a time `s` after its origin. */
export function seriesValue(series: Series, order: number, s: number): number {
  let value = 0;
  for (let k = order; k >= 0; k--) value = value * s + series[k];
  return value;
}
