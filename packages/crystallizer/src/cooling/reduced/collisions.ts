// Aggregation and breakage between the nodes of the groups.
import type { Model } from "@ostwald/pbe-solvers";
import { type GroupNodes, groupMoments, ORDERS } from "./groups";

type SizeFunction = (x: number, y: number) => number;
type Breakage = NonNullable<Model["breakage"]>;

/** An aggregate joins the earlier of its two groups, and so counts as a seed if either partner does. */
export function addAggregation(nodes: GroupNodes, kernel: SizeFunction, rates: Float64Array, first: number): void {
  const { sizes, numbers, powers } = nodes;
  for (let i = 0; i < sizes.length; i++) {
    if (!(numbers[i] > 0 && sizes[i] > 0)) continue;
    const into = first + (i >> 1) * ORDERS;
    for (let j = i; j < sizes.length; j++) {
      if (!(numbers[j] > 0 && sizes[j] > 0)) continue;
      const from = first + (j >> 1) * ORDERS;
      const events = (i === j ? 0.5 : 1) * numbers[i] * numbers[j] * kernel(sizes[i], sizes[j]);
      const size = Math.cbrt(powers[i * ORDERS + 3] + powers[j * ORDERS + 3]);
      for (let k = 0, merged = 1, own = 1, other = 1; k < ORDERS; k++) {
        const moved = events * powers[j * ORDERS + k];
        rates[into + k] += events * (merged - own - other) + moved;
        rates[from + k] -= moved;
        merged *= size;
        own *= sizes[i];
        other *= sizes[j];
      }
    }
  }
}

/** Fragments stay in the group of their parent. */
export function breakageTerm({
  spread,
  pieces,
}: Breakage): (nodes: GroupNodes, rate: SizeFunction, rates: Float64Array, first: number) => void {
  const spreadMoments = spread ? groupMoments(spread.points, 1) : new Float64Array(ORDERS);
  return ({ sizes, numbers, powers }, rate, rates, first) => {
    for (let i = 0; i < sizes.length; i++) {
      const events = numbers[i] > 0 && sizes[i] > 0 ? numbers[i] * rate(sizes[i], 0) : 0;
      if (events === 0) continue;
      const at = first + (i >> 1) * ORDERS;
      for (let k = 0; k < ORDERS; k++) rates[at + k] += events * powers[i * ORDERS + k] * (spreadMoments[k] - 1);
      for (const { count, fraction, offset } of pieces) {
        const ratio = Math.cbrt(Math.max(fraction + offset / sizes[i] ** 3, 0));
        for (let k = 0, made = events * count; k < ORDERS; k++, made *= ratio) {
          rates[at + k] += made * powers[i * ORDERS + k];
        }
      }
    }
  };
}
