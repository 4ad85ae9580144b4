import { gaussLegendre } from "@ostwald/numerics/internal";

/** Visits the points of a Gauss rule on [0, `end`], whose panels double in width from `first`. */
export function gradedRule(
  first: number,
  end: number,
  points: number,
  visit: (x: number, weight: number) => void,
): void {
  const { nodes, weights } = gaussLegendre(points);
  for (let from = 0, to = first; from < end; from = to, to *= 2) {
    const half = (Math.min(to, end) - from) / 2;
    for (let i = 0; i < points; i++) visit(from + half * (1 + nodes[i]), half * weights[i]);
  }
}
