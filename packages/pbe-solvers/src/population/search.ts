/** The last index from 0 to `last` whose entry of the ascending `values` is at most `x`; -1 if there is none. */
export function lastAtMost(values: ArrayLike<number>, x: number, last: number): number {
  let below = -1;
  for (let above = last + 1; above - below > 1; ) {
    const middle = (below + above) >> 1;
    if (values[middle] <= x) below = middle;
    else above = middle;
  }
  return below;
}
