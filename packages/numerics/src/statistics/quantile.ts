/** Interpolates between order statistics, of which the kth of n has the share k / (n + 1) below it. */
export function quantile(sorted: ArrayLike<number>, share: number): number {
  const place = Math.min(Math.max(share * (sorted.length + 1) - 1, 0), sorted.length - 1);
  const below = sorted[Math.floor(place)];
  return below + (place % 1) * (sorted[Math.ceil(place)] - below);
}
