import { Recurrence } from "../gauss/recurrence";
import { FULL, MAX_MOMENTS, MAX_NODES } from "../rule";

/** The ends of the support that are nodes, as bits. */
export const LOWER_END = 1;
export const UPPER_END = 2;
export const BOTH_ENDS = LOWER_END | UPPER_END;

/** What is wrong with the moment at fault: below its least value, above its greatest, or not the one value left to it. */
export type Fault = "low" | "high" | "fixed";

/** Where a moment set lies in moment space. `locate` fills it in. */
export class Position {
  readonly recurrence: Recurrence = new Recurrence(MAX_NODES + 1);
  /** The moments in the coordinate of the recurrence, up to a common factor. */
  readonly moments: Float64Array = new Float64Array(MAX_MOMENTS);
  /** ∫ p[k]² n, with the same factor. */
  readonly norms: Float64Array = new Float64Array(MAX_NODES + 1);
  status: number = FULL;
  /** How many leading moments lie strictly inside moment space, beyond doubt from rounding. */
  interior: number = 0;
  /** Whether the next moment lies on the boundary, and if so which ends of the support carry an atom. */
  onBoundary: boolean = false;
  ends: number = 0;
  /** The first moment at fault, or −1. */
  faultIndex: number = -1;
  fault: Fault = "low";
  /** The nearest value that this moment may take; NaN for Laguerre moments. */
  faultLimit: number = Number.NaN;
}

/** The nodes of a rule that matches `moments` moments with the given ends among its nodes. */
export function nodesFor(moments: number, ends: number): number {
  return (moments + (ends & 1) + (ends >> 1)) >> 1;
}
