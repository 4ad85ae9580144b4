import { requireInteger, requireNonNegative } from "@ostwald/numerics/internal";
import type { MomentRule } from "../rule";
import { requireNumbers } from "../validate";
import { gaussRule } from "./golub-welsch";
import { MAX_TERMS, Recurrence } from "./recurrence";

/**
 * The Gauss rule of `nodeCount` nodes for weights at points, such as a histogram or a fine quadrature of a density.
 * It never forms moments, so it stays accurate for many nodes and narrow distributions. If no more than `nodeCount`
 * distinct points carry weight, they are the rule, and the status is `boundary`.
 */
export function discreteGaussRule(
  points: ArrayLike<number>,
  weights: ArrayLike<number>,
  nodeCount: number,
): MomentRule {
  requireNumbers(points, "points", 0, Infinity);
  requireNumbers(weights, "weights", points.length, points.length);
  requireInteger(nodeCount, ["nodeCount"], 1, MAX_TERMS);
  const atoms = new Map<number, number>();
  let mass = 0;
  let least = Infinity;
  let greatest = -Infinity;
  for (let i = 0; i < points.length; i++) {
    if (weights[i] < 0) requireNonNegative(weights[i], ["weights", i]);
    if (weights[i] === 0) continue;
    if (atoms.size <= nodeCount) atoms.set(points[i], (atoms.get(points[i]) ?? 0) + weights[i]);
    mass += weights[i];
    least = Math.min(least, points[i]);
    greatest = Math.max(greatest, points[i]);
  }
  if (atoms.size <= nodeCount) {
    const nodes = Float64Array.from(atoms.keys()).sort();
    return { nodes, weights: nodes.map((x) => atoms.get(x) ?? 0), status: mass > 0 ? "boundary" : "empty" };
  }
  let mean = 0;
  for (let i = 0; i < points.length; i++) mean += (weights[i] / mass) * points[i];
  const recurrence = new Recurrence(nodeCount).place(mass, mean, greatest - least);
  const terms = lanczos(points, weights, recurrence);
  const rule = gaussRule(terms, recurrence);
  const nodes = rule.nodes.map((x) => Math.min(greatest, Math.max(least, x)));
  return { nodes, weights: rule.weights, status: terms === nodeCount ? "full" : "rounding" };
}

/** Lanczos' process with full reorthogonalization. Returns the number of terms that it found. */
function lanczos(points: ArrayLike<number>, weights: ArrayLike<number>, recurrence: Recurrence): number {
  const { a, b, mass, origin, unit } = recurrence;
  const y = Float64Array.from(points, (x, i) => (weights[i] > 0 ? (x - origin) / unit : 0));
  const basis = [Float64Array.from(weights, (w) => Math.sqrt(w) / Math.sqrt(mass))];
  for (let k = 0; ; k++) {
    const next = basis[k].map((value, i) => value * y[i]);
    a[k] = dot(next, basis[k]);
    if (k + 1 === a.length) return k + 1;
    for (let pass = 0; pass < 2; pass++) {
      for (let j = k; j >= 0; j--) {
        const vector = basis[j];
        const overlap = dot(next, vector);
        for (let i = 0; i < y.length; i++) next[i] -= overlap * vector[i];
      }
    }
    b[k + 1] = dot(next, next);
    if (!(b[k + 1] > 1e-300)) return k + 1;
    const length = Math.sqrt(b[k + 1]);
    basis.push(next.map((value) => value / length));
  }
}

function dot(u: Float64Array, v: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < u.length; i++) sum += u[i] * v[i];
  return sum;
}
