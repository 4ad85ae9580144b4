// The dual of the maximum-entropy problem: minimize ∫ exp(Σ λ[k] z^k) dz − Σ λ[k] m[k], which is convex in λ.
import { factorLu, gaussLegendre, solveLu } from "@ostwald/numerics/internal";
import type { Rule } from "../rule";

const MAX_ITERATIONS = 400;
const PANEL_NODES = 12;
/** How often the panel at each end is halved, since the density may have a thin layer there. */
const END_HALVINGS = 16;
const MAX_PANELS = 1024;
const SOLVED = 1e-12;
const ACCEPTED = 1e-9;

export interface DualSolution {
  readonly multipliers: Float64Array;
  /** The largest error of a moment, relative to the integral of |z|^k, on a finer grid than that of the fit. */
  readonly error: number;
}

/** The multipliers of the density on [lower, upper] with these moments, by Newton's method from `start`. */
export function solveDual(
  moments: Float64Array,
  lower: number,
  upper: number,
  start: Float64Array,
): DualSolution | undefined {
  const multipliers = start.slice();
  const fitted = new Float64Array(2 * moments.length - 1);
  for (let panels = 32; panels <= MAX_PANELS; panels *= 2) {
    if (!(minimize(moments, grid(lower, upper, panels), multipliers) < ACCEPTED)) return undefined;
    integratePowers(grid(lower, upper, 2 * panels), multipliers, fitted, fitted.length);
    const error = errorOf(moments, fitted);
    if (error < ACCEPTED) return { multipliers, error };
  }
  return undefined;
}

function minimize(moments: Float64Array, rule: Rule, multipliers: Float64Array): number {
  const n = moments.length;
  const fitted = new Float64Array(2 * n - 1);
  const hessian = new Float64Array(n * n);
  const pivots = new Int32Array(n);
  const trialMass = new Float64Array(1);
  for (let iteration = 0, lastError = Infinity; ; iteration++) {
    integratePowers(rule, multipliers, fitted, fitted.length);
    const error = errorOf(moments, fitted);
    const stalled = error < ACCEPTED && error > 0.5 * lastError;
    if (error < SOLVED || stalled || iteration === MAX_ITERATIONS) return error;
    lastError = error;
    const scales = moments.map((_, k) => 1 / Math.sqrt(fitted[2 * k]));
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) hessian[i * n + j] = fitted[i + j] * scales[i] * scales[j];
    }
    if (!factorLu(n, hessian, pivots)) return error;
    const step = moments.map((moment, k) => (moment - fitted[k]) * scales[k]);
    solveLu(n, hessian, pivots, step);
    let gain = 0;
    let descent = 0;
    for (let k = 0; k < n; k++) {
      step[k] *= scales[k];
      gain += step[k] * moments[k];
      descent += step[k] * (moments[k] - fitted[k]);
    }
    for (let length = 1; ; length /= 2) {
      if (length < 1e-14) return error;
      const trial = multipliers.map((value, k) => value + length * step[k]);
      integratePowers(rule, trial, trialMass, 1);
      // Armijo's test, with room for the rounding of the integral.
      if (!(trialMass[0] - fitted[0] - length * gain < 1e-13 - 1e-4 * length * descent)) continue;
      multipliers.set(trial);
      break;
    }
  }
}

function integratePowers({ nodes, weights }: Rule, multipliers: Float64Array, sums: Float64Array, count: number): void {
  sums.fill(0);
  for (let i = 0; i < nodes.length; i++) {
    const z = nodes[i];
    let exponent = 0;
    for (let k = multipliers.length - 1; k >= 0; k--) exponent = exponent * z + multipliers[k];
    if (exponent < -300) continue;
    for (let k = 0, term = weights[i] * Math.exp(exponent); k < count; k++, term *= z) sums[k] += term;
  }
}

function errorOf(moments: Float64Array, fitted: Float64Array): number {
  const size = (k: number): number => (k & 1 ? Math.sqrt(fitted[k - 1] * fitted[k + 1]) : moments[k]);
  return Math.max(...moments.map((moment, k) => Math.abs(fitted[k] - moment) / size(k)));
}

/** Gauss-Legendre panels, even in asinh z so that the bulk is resolved however far the ends lie. */
function grid(lower: number, upper: number, panels: number): Rule {
  const from = Math.asinh(lower);
  const width = (Math.asinh(upper) - from) / panels;
  const halvings = Array.from({ length: END_HALVINGS }, (_, i) => 2 ** (i - END_HALVINGS));
  const whole = Array.from({ length: panels - 1 }, (_, i) => i + 1);
  const places = [...halvings, ...whole, ...halvings.map((part) => panels - part).reverse()];
  const edges = [lower, ...places.map((place) => Math.sinh(from + width * place)), upper];
  const panel = gaussLegendre(PANEL_NODES);
  const nodes = new Float64Array((edges.length - 1) * PANEL_NODES);
  const weights = new Float64Array(nodes.length);
  for (let i = 0; i < nodes.length; i++) {
    const p = Math.floor(i / PANEL_NODES);
    const half = (edges[p + 1] - edges[p]) / 2;
    nodes[i] = edges[p] + half * (1 + panel.nodes[i % PANEL_NODES]);
    weights[i] = half * panel.weights[i % PANEL_NODES];
  }
  return { nodes, weights };
}
