/**
 * How the contents follow a steady jacket over a step: `end` and `mean` are what is left of a gap at the start, at the end
 * and on average. Of heat released evenly, `mean` is left at the end, and `meanHeat` on average.
 */
export function lagOver(step: number, timeConstant: number): { end: number; mean: number; meanHeat: number } {
  const z = step / timeConstant;
  if (z < 1e-6) return { end: 1 - z, mean: 1 - z / 2, meanHeat: 0.5 };
  const mean = -Math.expm1(-z) / z;
  return { end: Math.exp(-z), mean, meanHeat: (1 - mean) / z };
}
