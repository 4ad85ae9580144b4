/** The first output time is resolved as if it were no earlier than this share of the run. */
const EARLIEST = 1e-4;

/**
 * The times at which one stage hands its product to the next. They include `rowTimes` and `corners`. Intervals are at
 * most 1/`density` of the time that has passed, since moments start as high powers of time, and are even up to the first.
 * Each `level` halves every interval.
 */
export function knotsOf(
  rowTimes: Float64Array,
  corners: readonly number[],
  end: number,
  density: number,
  level: number,
): Float64Array {
  const fixed = Float64Array.from(new Set([0, ...rowTimes, end]));
  const apart = corners.filter((t) => fixed.every((other) => Math.abs(other - t) > 1e-9 * end));
  const stops = Float64Array.from(new Set([...fixed, ...apart])).sort();
  const knots = [0];
  for (let i = 1; i < stops.length; i++) {
    const [from, to] = [stops[i - 1], stops[i]];
    const span = from === 0 ? 1 : Math.log(Math.max(to, EARLIEST * end) / Math.max(from, EARLIEST * end));
    const parts = Math.max(Math.ceil(density * span), 1) * 2 ** level;
    for (let part = 1; part < parts; part++) {
      knots.push(from === 0 ? (to * part) / parts : from * (to / from) ** (part / parts));
    }
    knots.push(to);
  }
  return Float64Array.from(knots).filter((t, i) => i === 0 || t > knots[i - 1]);
}
