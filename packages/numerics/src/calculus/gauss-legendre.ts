import { requireInteger } from "../validate";

export interface GaussRule {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

const rules = new Map<number, GaussRule>();

/** The n-point Gauss-Legendre rule on [-1, 1], ascending. The arrays are shared between callers: never change them. */
export function gaussLegendre(n: number): GaussRule {
  const known = rules.get(n);
  if (known) return known;
  requireInteger(n, ["n"], 1, 10_000);
  const rule = { nodes: new Float64Array(n), weights: new Float64Array(n) };
  for (let i = 0; 2 * i < n; i++) {
    let x = 2 * i + 1 === n ? 0 : Math.cos((Math.PI * (i + 0.75)) / (n + 0.5));
    let slope = 1;
    // Newton's method doubles the digits of a guess that already has two.
    for (let iteration = 0; iteration < 6; iteration++) {
      let previous = 1;
      let value = x;
      for (let k = 2; k <= n; k++) [previous, value] = [value, ((2 * k - 1) * x * value - (k - 1) * previous) / k];
      slope = (n * (previous - x * value)) / ((1 - x) * (1 + x));
      x -= value / slope;
    }
    rule.nodes[i] = -x;
    rule.nodes[n - 1 - i] = x;
    rule.weights[i] = rule.weights[n - 1 - i] = 2 / ((1 - x) * (1 + x) * slope * slope);
  }
  rules.set(n, rule);
  return rule;
}
