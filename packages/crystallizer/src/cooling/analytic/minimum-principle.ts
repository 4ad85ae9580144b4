// The optimal input of the idealized model: eq 47 to 54 of Bajcinca and Hofmann.
import { findRoot } from "@ostwald/numerics";
import type { MomentModel } from "./moment-model";
import { integralOver, ruleOn } from "./panels";
import type { PowerLaws } from "./power-laws";

const EVEN_PANELS = 32;
/** The input falls like a power of the growth length that is left, so the last panels shrink by this factor. */
const GRADING = 1.6;

/** The paper's input u: the time per unit of growth length, against the growth length. */
export interface Pace {
  at(tau: number): number;
  /** Of panels from 0 to the end, on each of which it is smooth. */
  readonly edges: Float64Array;
}

export interface OptimalPace extends Pace {
  /** psi, in m3 per second and per unit of the basis. */
  readonly costate: number;
  readonly limitedFrom: number;
}

export function evenEdges(end: number): Float64Array {
  return new Float64Array(EVEN_PANELS + 1).map((_, i) => end * (i / EVEN_PANELS));
}

/** The one that takes `duration`, which must be above `fastest` times the model's end. */
export function optimalPace(model: MomentModel, laws: PowerLaws, fastest: number, duration: number): OptimalPace {
  const { end } = model;
  const { growthConstant, growthOrder: g, birthConstant, birthOrder: b, momentPower } = laws;
  const shape = (tau: number): number =>
    Math.max(model.cube(end - tau) * model.seedMoment(tau) ** momentPower, 0) ** (g / b);
  const even = evenEdges(end);
  const heights = even.map(shape);
  const scaled = (factor: number): OptimalPace => {
    const corners: number[] = [];
    for (let i = 1; i < even.length; i++) {
      if (factor * heights[i - 1] > fastest === factor * heights[i] > fastest) continue;
      corners.push(
        findRoot((tau) => factor * shape(tau) - fastest, even[i - 1], even[i], { relativeTolerance: 1e-14 }),
      );
    }
    const limitedFrom = corners.at(-1) ?? 0;
    const graded: number[] = [];
    for (let left = (end - limitedFrom) * GRADING; left > 0 && left < end / 8; left *= GRADING) graded.push(end - left);
    return {
      at: (tau) => Math.max(factor * shape(tau), fastest),
      edges: Float64Array.from(new Set([...even, ...corners, ...graded])).sort(),
      costate: (birthConstant * (b - g)) / g / (factor * growthConstant) ** (b / g),
      limitedFrom,
    };
  };
  const excess = (factor: number): number => {
    const { at, edges } = scaled(factor);
    return integralOver(ruleOn(edges), at) / duration - 1;
  };
  // Without the limit the batch would be shorter, so twice the factor for that case is too large.
  const unlimited = duration / integralOver(ruleOn(even), shape);
  return scaled(findRoot(excess, 0, 2 * unlimited, { relativeTolerance: 1e-12 }));
}
