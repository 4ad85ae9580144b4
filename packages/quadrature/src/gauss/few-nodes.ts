// Rules of a few nodes from the roots of the orthogonal polynomial, which is several times faster than the eigenproblem.
import type { Recurrence } from "./recurrence";

export const FEW_NODES = 8;
const MAX_ITERATIONS = 12;
/** A root is accepted if its residual is below 1e-8 of the gap to the next, since the polish squares the error. */
const RESIDUAL_SQUARED = 1e-16;

const workspace = (): Float64Array => new Float64Array(FEW_NODES + 2);
// The recurrence about the mean, in units of the standard deviation, and 1 / ∫ p[k]².
const diagonal = workspace();
const coupling = workspace();
const inverseNorm = workspace();
/** From the leading coefficient down. */
const polynomial = workspace();
const lowerPolynomial = workspace();
/** From index 1, between two sentinels. */
const roots = workspace();

/** The Gauss rule of 1 to `FEW_NODES` nodes. Returns false if it cannot vouch for full accuracy. */
export function fewNodeRule(
  n: number,
  recurrence: Recurrence,
  nodes: Float64Array,
  weights: Float64Array,
  offset: number,
): boolean {
  const { a, b, mass, origin, unit } = recurrence;
  if (n === 1) {
    nodes[offset] = origin + unit * a[0];
    weights[offset] = mass;
    return true;
  }
  if (n === 2) {
    const half = 0.5 * (a[1] - a[0]);
    const radius = Math.sqrt(half * half + b[1]);
    const push = b[1] / (Math.abs(half) + radius);
    const minor = (0.5 * push) / radius;
    nodes[offset] = origin + unit * (Math.min(a[0], a[1]) - push);
    nodes[offset + 1] = origin + unit * (Math.max(a[0], a[1]) + push);
    weights[offset] = mass * (half < 0 ? minor : 1 - minor);
    weights[offset + 1] = mass * (half < 0 ? 1 - minor : minor);
    return radius < Infinity;
  }
  const deviation = Math.sqrt(b[1]);
  const perDeviation = 1 / deviation;
  let norm = 1;
  for (let k = 1; k < n; k++) {
    diagonal[k] = (a[k] - a[0]) * perDeviation;
    coupling[k] = b[k] * perDeviation * perDeviation;
    norm *= coupling[k];
    inverseNorm[k] = 1 / norm;
  }
  findRoots(n);
  // One Newton step on the recurrence, applied also to the Christoffel sum Σ p[k]² / ∫ p[k]², which is 1 / weight.
  for (let i = 0; i < n; i++) {
    const x = roots[i + 1];
    let value = x;
    let slope = 1;
    let oldValue = 1;
    let oldSlope = 0;
    let sum = 1;
    let sumSlope = 0;
    for (let k = 1; k < n; k++) {
      const term = value * inverseNorm[k];
      sum += term * value;
      sumSlope += term * slope;
      const shifted = x - diagonal[k];
      const nextValue = shifted * value - coupling[k] * oldValue;
      const nextSlope = shifted * slope + (value - coupling[k] * oldSlope);
      oldValue = value;
      oldSlope = slope;
      value = nextValue;
      slope = nextSlope;
    }
    const gap = Math.min(x - roots[i], roots[i + 2] - x);
    if (!(gap > 0 && sum < 1e200 && value * value * inverseNorm[n - 1] < RESIDUAL_SQUARED * gap * gap * sum))
      return false;
    const step = value / slope;
    nodes[offset + i] = origin + unit * (a[0] + deviation * (x - step));
    weights[offset + i] = mass / (sum - 2 * step * sumSlope);
  }
  return true;
}

/** Approximates the roots of p[n]: the outer two at a time, until a cubic or a quadratic is left. */
function findRoots(n: number): void {
  const c = polynomial;
  const old = lowerPolynomial;
  roots[0] = -Infinity;
  roots[n + 1] = Infinity;
  c[0] = 1;
  c[1] = -diagonal[1] - diagonal[2];
  c[2] = diagonal[1] * diagonal[2] - coupling[1] - coupling[2];
  c[3] = coupling[1] * diagonal[2];
  old[0] = 1;
  old[1] = -diagonal[1];
  old[2] = -coupling[1];
  for (let k = 3; k < n; k++) {
    c[k + 1] = 0;
    for (let i = k + 1; i >= 2; i--) {
      old[i] = c[i];
      c[i] -= diagonal[k] * c[i - 1] + coupling[k] * old[i - 2];
    }
    old[1] = c[1];
    c[1] -= diagonal[k];
  }
  let first = 1;
  let degree = n;
  for (; degree > 3; degree -= 2, first++) removeOuterRoots(degree, first);
  if (degree === 3) {
    cubicRoots(c, roots, first);
  } else {
    const radius = Math.sqrt(0.25 * c[1] * c[1] - c[2]);
    roots[first] = -0.5 * c[1] - radius;
    roots[first + 1] = -0.5 * c[1] + radius;
  }
}

/** Laguerre's iteration from Samuelson's bounds, which converges monotonically. Both ends at once, to hide latency. */
function removeOuterRoots(n: number, first: number): void {
  const c = polynomial;
  const mean = -c[1] / n;
  const radius = Math.sqrt((n - 1) * ((c[1] * c[1] - 2 * c[2]) / n - mean * mean));
  const sign = n & 1 ? 1 : -1;
  let low = mean - radius;
  let high = mean + radius;
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    // The value, the slope and half the curvature at each end.
    let low0 = low + c[1];
    let low1 = 1;
    let low2 = 0;
    let high0 = high + c[1];
    let high1 = 1;
    let high2 = 0;
    for (let i = 2; i <= n; i++) {
      low2 = low2 * low + low1;
      low1 = low1 * low + low0;
      low0 = low0 * low + c[i];
      high2 = high2 * high + high1;
      high1 = high1 * high + high0;
      high0 = high0 * high + c[i];
    }
    const lowStep = (n * low0) / (low1 + sign * Math.sqrt((n - 1) * ((n - 1) * low1 * low1 - 2 * n * low0 * low2)));
    const highStep = (n * high0) / (high1 + Math.sqrt((n - 1) * ((n - 1) * high1 * high1 - 2 * n * high0 * high2)));
    low -= lowStep;
    high -= highStep;
    if (!(Math.abs(lowStep) + Math.abs(highStep) > 3e-4)) break;
  }
  roots[first] = low;
  roots[first + n - 1] = high;
  c[1] += low + high;
  for (let i = 2; i <= n - 2; i++) c[i] += (low + high) * c[i - 1] - low * high * c[i - 2];
}

/** The three real roots of x³ + c[1] x² + c[2] x + c[3], ascending, by the trigonometric formula. */
export function cubicRoots(c: Float64Array, out: Float64Array, offset: number): void {
  const mean = c[1] * (-1 / 3);
  const radiusSquared = mean * mean - c[2] * (1 / 3);
  const radius = Math.sqrt(radiusSquared);
  const triple = (mean * (2 * mean * mean - c[2]) - c[3]) / (2 * radius * radiusSquared);
  // cos θ from |cos 3θ|: Newton's steps from a parabola cost less than acos and cos.
  const target = Math.abs(triple);
  let cosine = 0.8660254 + target * (0.1617 - 0.0277254 * target);
  for (let i = 0; i < 3; i++) cosine = (8 * cosine * cosine * cosine + target) / (12 * cosine * cosine - 3);
  const far = (triple < 0 ? -radius : radius) * cosine;
  const split = radius * Math.sqrt(3 * (1 - cosine) * (1 + cosine));
  const pair = triple < 0 ? offset + 1 : offset;
  out[triple < 0 ? offset : offset + 2] = mean + 2 * far;
  out[pair] = mean - far - split;
  out[pair + 1] = mean - far + split;
}
