/** The share of an amount that lies below each of the ascending `x`. */
export interface Cumulative {
  readonly x: number[];
  readonly y: number[];
}

/** A point at each edge. Empty if the classes hold nothing. */
export function accumulate(lower: readonly number[], upper: readonly number[], amount: readonly number[]): Cumulative {
  const curve: Cumulative = { x: [], y: [] };
  let sum = 0;
  let edge = Number.NaN;
  for (let i = 0; i < amount.length; i++) {
    if (Number.isNaN(lower[i] + upper[i] + amount[i])) continue;
    if (lower[i] !== edge) {
      curve.x.push(lower[i]);
      curve.y.push(sum);
    }
    edge = upper[i];
    sum += amount[i];
    curve.x.push(edge);
    curve.y.push(sum);
  }
  for (let i = 0; i < curve.y.length; i++) curve.y[i] /= sum;
  return sum > 0 ? curve : { x: [], y: [] };
}

/** The edges between which all lies but a `tail` of the amount at each end. */
export function bulk({ x, y }: Cumulative, tail: number): [number, number] {
  return [x[Math.max(0, y.findIndex((share) => share > tail) - 1)], x[y.findIndex((share) => share >= 1 - tail)]];
}

/**
 * The outline of the histogram from `from` to `to`, as share per unit of x or per decade. What is narrower than
 * `finest`, in those same units, is averaged over that width, which keeps the area and bounds the number of steps.
 */
export function densityOutline(curve: Cumulative, from: number, to: number, log: boolean, finest: number): Cumulative {
  const knots = log ? curve.x.map(Math.log10) : curve.x;
  const end = Math.min(log ? Math.log10(to) : to, knots[knots.length - 1]);
  let next = 0;

  /** The share strictly below `u`, which may only grow from call to call. */
  function shareBelow(u: number): number {
    while (next < knots.length && knots[next] < u) next++;
    if (next === 0 || next === knots.length) return next === 0 ? curve.y[0] : 1;
    if (knots[next] === u) return curve.y[next];
    const part = (u - knots[next - 1]) / (knots[next] - knots[next - 1]);
    return curve.y[next - 1] + part * (curve.y[next] - curve.y[next - 1]);
  }

  // A class that starts at zero has no density per decade, even where another curve takes the axis into it.
  let left = Math.max(log ? Math.log10(from) : from, knots.find(Number.isFinite) ?? knots[0]);
  let below = shareBelow(left);
  const outline: Cumulative = { x: [left], y: [0] };
  do {
    let ahead = next;
    while (ahead < knots.length && knots[ahead] <= left) ahead++;
    const single = ahead > next && curve.y[ahead - 1] > below;
    const right = Math.max(left + finest, single ? left : Math.min(knots[ahead] ?? end, end));
    const share = shareBelow(right) - below;
    outline.x.push(left, right);
    outline.y.push(share / (right - left), share / (right - left));
    below += share;
    left = right;
  } while (left < end || (left === end && knots[knots.length - 2] === end));
  outline.x.push(left);
  outline.y.push(0);
  return log ? { x: outline.x.map((u) => 10 ** u), y: outline.y } : outline;
}
