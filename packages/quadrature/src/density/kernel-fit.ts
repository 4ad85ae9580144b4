import { findRoot } from "@ostwald/numerics";
import { writeRuleWithEnds } from "../gauss/golub-welsch";
import { Recurrence } from "../gauss/recurrence";
import { Frame } from "../moment-space/frame";
import { LOWER_END, UPPER_END } from "../moment-space/position";
import { wheeler } from "../moment-space/wheeler";
import { MAX_MOMENTS, MAX_NODES, type Rule } from "../rule";
import type { Kernel } from "./kernels";

/** Kernel centres, their weights and their common width. */
export interface KernelFit extends Rule {
  readonly sigma: number;
}

const centreMoments = new Float64Array(MAX_MOMENTS);
const norms = new Float64Array(MAX_NODES + 1);
const recurrence = new Recurrence(MAX_NODES + 1).place(1, 0, 1);
/** Smooth functions of σ that vanish when the last moment is matched, and when a centre reaches the lower or upper end. */
const margins = new Float64Array(3);

/**
 * The widest `n` kernels that the moments m0 = 1 to m(2n) allow, given that none can be wider than `widest`.
 *
 * The widths at which the centres have realizable moments form an interval from zero. Its end is the smallest root of
 * the error in the last moment, unless a centre reaches an end of the support first. Then that moment stays unmatched.
 */
export function fitKernels(moments: Float64Array, n: number, kernel: Kernel, widest: number): KernelFit | undefined {
  if (!measureMargins(moments, n, kernel, 0) || !margins.every((margin) => margin > 0)) return undefined;
  const [lastAtZero, lowerAtZero, upperAtZero] = margins;
  let sigma = 0;
  let ends = 0;
  const leastMargin = (trial: number): number => {
    if (trial === 0) return 1;
    if (!measureMargins(moments, n, kernel, trial)) return -1;
    const last = margins[0] / lastAtZero;
    const lower = margins[1] / lowerAtZero;
    const least = Math.min(last, lower, margins[2] / upperAtZero);
    if (Number.isNaN(least)) return -1;
    // At `widest` the margins are at most zero, but rounding may hide it.
    if (trial === widest) return Math.min(least, -1e-3);
    if (least >= 0 && trial > sigma) {
      sigma = trial;
      ends = least === last || least > 1e-9 ? 0 : least === lower ? LOWER_END : UPPER_END;
    }
    return least;
  };
  if (n === 1) sigma = widest;
  else findRoot(leastMargin, 0, widest);
  measureMargins(moments, n, kernel, sigma);
  const fit = { nodes: new Float64Array(n), weights: new Float64Array(n), sigma };
  writeRuleWithEnds(n, recurrence, ends, new Frame(kernel.lower, kernel.upper), fit.nodes, fit.weights, 0);
  return fit;
}

/** Finds the recurrence of the centres and the margins. Returns false if already a lower moment is unrealizable. */
function measureMargins(moments: Float64Array, n: number, kernel: Kernel, sigma: number): boolean {
  const count = 2 * n + 1;
  for (let j = 0; j < count; j++) centreMoments[j] = moments[j];
  kernel.deconvolve(centreMoments, count, sigma);
  wheeler(centreMoments, count, false, recurrence, norms);
  const { a, b } = recurrence;
  // |p[k+1] / p[k]| at each end; infinite at an end that is.
  let atLower = Infinity;
  let atUpper = Infinity;
  let lowerProduct = norms[n - 1];
  let upperProduct = norms[n - 1];
  for (let k = 0; k < n; k++) {
    if (!(norms[k] > 0 && atLower > 0 && atUpper > 0)) return false;
    atLower = a[k] - kernel.lower - b[k] / atLower;
    atUpper = kernel.upper - a[k] - b[k] / atUpper;
    lowerProduct *= atLower;
    upperProduct *= atUpper;
  }
  // Each factor cancels a pole of the next, as in a Hankel determinant. An end at infinity never binds.
  margins[0] = norms[n] * norms[n - 1];
  margins[1] = kernel.lower > -Infinity ? lowerProduct : margins[0];
  margins[2] = kernel.upper < Infinity ? upperProduct : margins[0];
  return true;
}

/** Adds the moments of the kernel at `centre`, times `weight`, to `moments`. */
export function addKernelMoments(
  kernel: Kernel,
  centre: number,
  sigma: number,
  weight: number,
  moments: Float64Array,
): void {
  let before = 0;
  let moment = weight;
  for (let k = 0; k < moments.length; k++) {
    moments[k] += moment;
    const next = kernel.nextMoment(k, moment, before, centre, sigma);
    before = moment;
    moment = next;
  }
}
