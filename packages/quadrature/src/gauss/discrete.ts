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

/**
 * Lanczos' process by rotations (the RKPW algorithm), which takes in one point at a time. It is as stable as full
 * reorthogonalization, and needs no vectors. Returns the number of terms that it found.
 */
function lanczos(points: ArrayLike<number>, weights: ArrayLike<number>, recurrence: Recurrence): number {
  const { a, b, mass, origin, unit } = recurrence;
  let rows = 0;
  for (let i = 0; i < points.length; i++) {
    let carried = weights[i] / mass;
    if (carried === 0) continue;
    const y = (points[i] - origin) / unit;
    if (rows < a.length) a[rows++] = y;
    // The squares of the cosine and the sine of each rotation.
    for (let k = 0, kept = 1, turned = 0, shift = 0; k < rows; k++) {
      const old = b[k];
      const sum = old + carried;
      const lastTurned = turned;
      b[k] = kept * sum;
      kept = sum > 0 ? old / sum : 1;
      turned = sum > 0 ? carried / sum : 0;
      const nextShift = turned * (a[k] - y) - kept * shift;
      a[k] -= nextShift - shift;
      shift = nextShift;
      carried = turned > 0 ? (shift * shift) / turned : lastTurned * old;
    }
  }
  b[0] = 0;
  let terms = 1;
  while (terms < rows && b[terms] > 1e-300) terms++;
  return terms;
}
