import { show } from "@ostwald/numerics/internal";
import { faultAt } from "../table/sheet";
import type { Edge, SizeRecord } from "./record";

/** The relative half-width of the class that stands for one exact size. It changes a third moment by 1.5e-8. */
const SLIVER = 1e-4;

/** The record with its sizes ascending. Refuses sizes that repeat or turn back. */
export function ascending(record: SizeRecord): SizeRecord {
  const { sizes, lines } = record;
  const direction = Math.sign(sizes[sizes.length - 1] - sizes[0]) || 1;
  sizes.forEach((size, i) => {
    if (!(size >= 0 && size < 1e15 && (size === 0 || size > 1e-15)))
      throw faultAt(lines[i], `${show(size)} cannot be a size.`);
    if (i === 0 || direction * (size - sizes[i - 1]) > 1e-12 * size) return;
    throw faultAt(
      lines[i],
      `the size ${show(size)} follows ${show(sizes[i - 1])}, but sizes must all rise or all fall. Correct or sort them. If a new sample starts here, add a column "sample".`,
    );
  });
  if (direction > 0) return record;
  return {
    ...record,
    sizes: sizes.toReversed(),
    uppers: record.uppers?.toReversed(),
    values: record.values.toReversed(),
    lines: lines.toReversed(),
  };
}

/** Whether the sizes are spaced more evenly in their logarithm than in themselves. */
export function isGeometric(sizes: readonly number[]): boolean {
  const stride = Math.ceil(sizes.length / 200);
  const positive = sizes.filter((size, i) => i % stride === 0 && size > 0);
  const unevenness = (points: readonly number[]): number => {
    const steps = points.slice(1).map((point, i) => point - points[i]);
    const mean = (points[points.length - 1] - points[0]) / steps.length;
    return steps.reduce((sum, step) => sum + Math.abs(step / mean - 1), 0);
  };
  return positive.length > 2 && unevenness(positive.map(Math.log)) < unevenness(positive);
}

/** The size one step beyond `last`, going on from `before`. */
export function stepBeyond(before: number | undefined, last: number, geometric: boolean): number {
  if (before === undefined || (geometric && before === 0)) return 2 * last;
  return geometric ? last * (last / before) : Math.max(0, 2 * last - before);
}

/** The bounds of the class of each of two or more ascending sizes. The outermost class is as wide as its neighbour. */
export function classBounds(sizes: readonly number[], edge: Edge): { lower: number[]; upper: number[] } {
  if (edge === "exact") {
    const reach = sizes.map((size, i) =>
      Math.min(SLIVER * size, (size - (sizes[i - 1] ?? 0)) / 2, ((sizes[i + 1] ?? Infinity) - size) / 2),
    );
    return { lower: sizes.map((size, i) => size - reach[i]), upper: sizes.map((size, i) => size + reach[i]) };
  }
  const geometric = isGeometric(sizes);
  const below = sizes[0] === 0 ? 0 : stepBeyond(sizes[1], sizes[0], geometric);
  const points = [below].concat(sizes, stepBeyond(sizes.at(-2), sizes[sizes.length - 1], geometric));
  const between = (a: number, b: number): number => (geometric && a > 0 ? Math.sqrt(a * b) : (a + b) / 2);
  const edges =
    edge === "lower"
      ? points.slice(1)
      : edge === "upper"
        ? points.slice(0, -1)
        : points.slice(1).map((point, i) => between(points[i], point));
  if (edge === "centre" && !geometric) edges[0] = Math.max(0, 2 * sizes[0] - edges[1]);
  return { lower: edges.slice(0, -1), upper: edges.slice(1) };
}

/** One list of edges for classes, with an empty class in each real gap. A gap or an overlap from rounding is closed. */
export function joinClasses(
  lower: readonly number[],
  upper: readonly number[],
  amounts: readonly number[],
  lines: readonly number[],
): { edges: number[]; amounts: number[] } {
  const range = (i: number): string => `the class from ${show(lower[i])} to ${show(upper[i])}`;
  const joined = { edges: [lower[0]], amounts: [] as number[] };
  amounts.forEach((amount, i) => {
    if (upper[i] === lower[i] && amount === 0) return;

    if (!(upper[i] > lower[i])) throw faultAt(lines[i], `${range(i)} has no width. Check it, or set edge.`);
    const next = lower[i + 1] ?? upper[i];
    const gap = next === upper[i] ? 0 : (next - upper[i]) / (Math.min(upper[i], next) - lower[i]);
    if (gap < -0.2) throw faultAt(lines[i], `${range(i)} overlaps the next, which starts at ${show(next)}.`);
    joined.edges.push(gap > 0.2 ? upper[i] : next);
    joined.amounts.push(amount);
    if (gap <= 0.2) return;
    joined.edges.push(next);
    joined.amounts.push(0);
  });
  return joined;
}
