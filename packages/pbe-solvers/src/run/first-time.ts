/** A step is looked into this often, since a condition may hold for a short while only. */
export const LOOKS = 4;

/** The first time after `from`, and up to `to`, at which a condition holds. */
export function firstTime(from: number, to: number, holds: (t: number) => boolean): number | undefined {
  for (let look = 1; look <= LOOKS; look++) {
    let after = look === LOOKS ? to : from + ((to - from) * look) / LOOKS;
    if (!holds(after)) continue;
    let before = from + ((to - from) * (look - 1)) / LOOKS;
    for (let i = 0; i < 60 && after - before > 1e-14 * after; i++) {
      const middle = (before + after) / 2;
      if (holds(middle)) after = middle;
      else before = middle;
    }
    return after;
  }
  return undefined;
}
