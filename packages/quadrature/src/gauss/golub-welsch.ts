import { tridiagonalEigen } from "@ostwald/numerics/internal";
import type { Frame } from "../moment-space/frame";
import { BOTH_ENDS, LOWER_END, UPPER_END } from "../moment-space/position";
import type { Rule } from "../rule";
import { FEW_NODES, fewNodeRule } from "./few-nodes";
import { MAX_TERMS, type Recurrence } from "./recurrence";

const diagonal = new Float64Array(MAX_TERMS);
const offDiagonal = new Float64Array(MAX_TERMS);
const firstComponents = new Float64Array(MAX_TERMS);
const downPivots = new Float64Array(MAX_TERMS);
const upPivots = new Float64Array(MAX_TERMS);
const SMALL_COMPONENT = 1e-3;

/** Writes the Gauss rule of `n` ≥ 1 nodes from `offset` on. */
function writeGaussRule(
  n: number,
  recurrence: Recurrence,
  nodes: Float64Array,
  weights: Float64Array,
  offset: number,
): void {
  if (n <= FEW_NODES && fewNodeRule(n, recurrence, nodes, weights, offset)) return;
  const { a, b, mass, origin, unit } = recurrence;
  for (let k = 0; k < n; k++) {
    diagonal[k] = a[k] - a[0];
    offDiagonal[k] = k + 1 < n ? Math.sqrt(b[k + 1]) : 0;
  }
  tridiagonalEigen(n, diagonal, offDiagonal, firstComponents);
  for (let i = 0; i < n; i++) {
    if (Math.abs(firstComponents[i]) < SMALL_COMPONENT) refineComponent(n, recurrence, i);
    nodes[offset + i] = origin + unit * (a[0] + diagonal[i]);
    weights[offset + i] = mass * firstComponents[i] * firstComponents[i];
  }
}

/**
 * The eigensolver's components are accurate only beside 1, yet a tiny weight far out can carry a high moment.
 * A twisted factorization gives the component as a product, to full relative accuracy.
 */
function refineComponent(n: number, { a, b }: Recurrence, i: number): void {
  const node = diagonal[i];
  const tiny = 1e-30 * Math.sqrt(b[1]);
  for (let k = 0; k < n; k++) downPivots[k] = a[k] - a[0] - node - (k > 0 ? b[k] / downPivots[k - 1] : 0) || tiny;
  let twist = 0;
  let least = Infinity;
  for (let k = n - 1; k >= 0; k--) {
    const fromBelow = k + 1 < n ? b[k + 1] / upPivots[k + 1] : 0;
    upPivots[k] = a[k] - a[0] - node - fromBelow || tiny;
    const residual = Math.abs(downPivots[k] - fromBelow);
    if (residual < least) {
      least = residual;
      twist = k;
    }
  }
  let sum = 1;
  for (let k = twist + 1, square = 1; k < n; k++) {
    square *= b[k] / upPivots[k] / upPivots[k];
    sum += square;
  }
  let first = 1;
  for (let k = twist - 1; k >= 0; k--) {
    first *= Math.sqrt(b[k + 1]) / Math.abs(downPivots[k]);
    sum += first * first;
  }
  first /= Math.sqrt(sum);
  // Within a cluster of nodes only the eigensolver's weights add up correctly.
  if (Math.abs(first - Math.abs(firstComponents[i])) < 1e-12) firstComponents[i] = first;
}

export function gaussRule(n: number, recurrence: Recurrence): Rule {
  const rule = { nodes: new Float64Array(n), weights: new Float64Array(n) };
  writeGaussRule(n, recurrence, rule.nodes, rule.weights, 0);
  return rule;
}

/**
 * The Gauss, Radau or Lobatto rule, by which `ends` of the support are to be nodes. Changes the last term of the
 * recurrence so that p[n] vanishes there.
 */
export function writeRuleWithEnds(
  n: number,
  recurrence: Recurrence,
  ends: number,
  frame: Frame,
  nodes: Float64Array,
  weights: Float64Array,
  offset: number,
): void {
  if (ends !== 0) fixEnds(n, recurrence, ends, frame);
  writeGaussRule(n, recurrence, nodes, weights, offset);
  // In exact arithmetic no node lies outside the support, so this only undoes rounding.
  if (ends & LOWER_END || nodes[offset] < frame.lower) nodes[offset] = frame.lower;
  if (ends & UPPER_END || nodes[offset + n - 1] > frame.upper) nodes[offset + n - 1] = frame.upper;
}

function fixEnds(n: number, { a, b, origin, unit }: Recurrence, ends: number, frame: Frame): void {
  const lower = (frame.lower - origin) / unit;
  const upper = (frame.upper - origin) / unit;
  // p[n−2] / p[n−1] at each end.
  let atLower = 0;
  let atUpper = 0;
  for (let k = 0; k < n - 1; k++) {
    atLower = 1 / (lower - a[k] - b[k] * atLower);
    atUpper = 1 / (upper - a[k] - b[k] * atUpper);
  }
  if (ends === BOTH_ENDS) b[n - 1] = (upper - lower) / (atUpper - atLower);
  a[n - 1] = ends === UPPER_END ? upper - b[n - 1] * atUpper : lower - b[n - 1] * atLower;
}
