import { Frame } from "../moment-space/frame";
import type { Rule } from "../rule";

/** The moments of the later coordinates at one node of the first, with m0 = 1. */
export interface Conditional {
  readonly moments: Float64Array;
  /** By how much cancellation has magnified the relative error of the moments. */
  readonly magnification: number;
}

/**
 * Solves the Vandermonde systems Σ w x^i c = m[i] for node `at`, by its Lagrange polynomial. Row r of the mixed moments
 * starts at `offset + r * stride`, and gives conditional moment r + 1.
 */
export function conditionalAt(
  at: number,
  { nodes, weights }: Rule,
  mixed: ArrayLike<number>,
  offset: number,
  stride: number,
): Conditional {
  const lagrange = new Float64Array(nodes.length);
  lagrange[0] = 1 / weights[at];
  for (let j = 0; j < nodes.length; j++) {
    if (j === at) continue;
    for (let i = nodes.length - 1; i >= 0; i--) {
      lagrange[i] = ((i > 0 ? lagrange[i - 1] : 0) - nodes[j] * lagrange[i]) / (nodes[at] - nodes[j]);
    }
  }
  const moments = new Float64Array(1 + (mixed.length - offset) / stride);
  moments[0] = 1;
  let magnification = 1;
  for (let r = 1, start = offset; r < moments.length; r++, start += stride) {
    let size = 0;
    for (let i = 0; i < nodes.length; i++) {
      const term = lagrange[i] * mixed[start + i];
      moments[r] += term;
      size += Math.abs(term);
    }
    // A sum that cancels to within rounding is zero, as when the particles at this node have y = 0.
    if (Math.abs(moments[r]) < 1e-13 * size) moments[r] = 0;
    else if (size > 0) magnification = Math.max(magnification, size / Math.abs(moments[r]));
  }
  return { moments, magnification };
}

/** The frame for conditional moments. The cap keeps a moment that is small by chance from hiding real nodes. */
export function conditionalFrame(frame: Frame, magnification: number): Frame {
  return new Frame(frame.lower, frame.upper, Math.min(1e-2, frame.precision * Math.min(magnification, 1e4)));
}

/** The part of a support within `reach` deviations of the mean of conditional moments, if they have a spread. */
export function withinReach(frame: Frame, [, mean, second]: Float64Array, reach: number): Frame {
  const width = reach * Math.max(Math.sqrt(second - mean * mean), 1e-6 * Math.abs(mean));
  if (!(width > 0 && width < Infinity && mean > frame.lower && mean < frame.upper)) return frame;
  return new Frame(Math.max(frame.lower, mean - width), Math.min(frame.upper, mean + width), frame.precision);
}

/** The point of the support nearest to the mean, for conditional moments that give no node. */
export function nearestToMean(moments: ArrayLike<number>, frame: Frame): number {
  return Math.min(frame.upper, Math.max(frame.lower, Number.isFinite(moments[1]) ? moments[1] : 0));
}
