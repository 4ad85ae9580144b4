import type { MeasuredClasses, Problem, SizeClasses } from "@ostwald/pbe-solvers";

type Coordinate = Problem["coordinate"];

const POWERS = { number: 0, length: 1, area: 2, volume: 3 } as const;

export const BASES = Object.keys(POWERS) as MeasuredClasses["basis"][];

/** A volume stands for the sphere that has it. */
export function diameterOf(size: number, coordinate: Coordinate): number {
  return coordinate === "length" ? size : Math.cbrt((6 / Math.PI) * size);
}

/** The sum of diameter^power over each class, from its number and its mass. */
export function classMoments({ count, mass }: SizeClasses, power: number, coordinate: Coordinate): Float64Array {
  const cubes = coordinate === "length" ? mass : mass.map((volume) => (6 / Math.PI) * volume);
  if (power === 0 || power === 3) return power === 0 ? count : cubes;
  return count.map((number, i) => (number > 0 ? number * (cubes[i] / number) ** (power / 3) : 0));
}

/** The amount below a size, by a monotone cubic, so that it changes smoothly as the solver's classes move. */
function undersizeCurve(edges: readonly number[], amounts: Float64Array): (size: number) => number {
  const below = [0];
  for (const amount of amounts) below.push(below[below.length - 1] + amount);
  const widths = amounts.map((_, i) => edges[i + 1] - edges[i]);
  const densities = amounts.map((amount, i) => amount / widths[i]);
  const slopeAt = (edge: number): number => {
    const [a, b] = [Math.max(edge - 1, 0), Math.min(edge, amounts.length - 1)];
    const between = (densities[a] * widths[b] + densities[b] * widths[a]) / (widths[a] + widths[b]);
    return Math.min(between, 3 * densities[a], 3 * densities[b]);
  };
  return (size: number): number => {
    const i = edges.findLastIndex((edge) => edge <= size);
    if (i < 0 || i === amounts.length) return below[Math.max(i, 0)];
    const s = (size - edges[i]) / widths[i];
    const bend = s * (1 - s) * ((1 - s) * slopeAt(i) - s * slopeAt(i + 1));
    return below[i] + s * s * (3 - 2 * s) * amounts[i] + widths[i] * bend;
  };
}

/** Each amount over the sum of all. Zeros if there is nothing. */
export function sharesOf(amounts: ArrayLike<number>): Float64Array {
  const parts = Float64Array.from(amounts);
  const total = parts.reduce((sum, part) => sum + part, 0);
  return parts.map((part) => (total > 0 ? part / total : 0));
}

/** What an instrument with these classes and this basis would report of a computed distribution. */
export function classShares(
  solved: SizeClasses,
  coordinate: Coordinate,
  { edges, basis }: MeasuredClasses,
): Float64Array {
  const own = [solved.lower[0], ...solved.upper].map((edge) => diameterOf(edge, coordinate));
  const below = Array.from(edges, undersizeCurve(own, classMoments(solved, POWERS[basis], coordinate)));
  return sharesOf(below.slice(1).map((amount, i) => amount - below[i]));
}
