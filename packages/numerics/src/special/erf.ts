const SERIES_LIMIT = 0.5;
const SPACING = 0.5;
const SQUARES = Float64Array.from({ length: 13 }, (_, k) => ((k + 1) * SPACING) ** 2);
const GAUSSIANS = SQUARES.map((square) => Math.exp(-square));

export function erf(x: number): number {
  if (!(Math.abs(x) < SERIES_LIMIT)) return Math.sign(x) * (1 - erfc(Math.abs(x)));
  let term = x;
  let sum = x;
  for (let k = 1; k <= 12; k++) {
    term *= (-x * x) / k;
    sum += term / (2 * k + 1);
  }
  return (2 / Math.sqrt(Math.PI)) * sum;
}

/** 1 - erf(x), to full relative accuracy in the tail. */
export function erfc(x: number): number {
  if (Math.abs(x) < SERIES_LIMIT) return 1 - erf(x);
  if (x < 0) return 2 - erfc(-x);
  if (x > 28) return 0;
  // The trapezoidal rule for (x/π) exp(-x²) ∫ exp(-u²)/(u² + x²) du, less the residue of its pole, is exact to 1e-17.
  const square = x * x;
  let sum = 0;
  for (let k = SQUARES.length - 1; k >= 0; k--) sum += GAUSSIANS[k] / (SQUARES[k] + square);
  const pole = x < Math.PI / SPACING ? 2 / Math.expm1((2 * Math.PI * x) / SPACING) : 0;
  // The head squares exactly, so that the exponential does not magnify the rounding of x².
  const head = Math.fround(x);
  const gaussian = Math.exp(-head * head) * Math.exp((head - x) * (head + x));
  return ((SPACING * x) / Math.PI) * (2 * sum + 1 / square) * gaussian - pole;
}
