/**
 * What became of a moment set. The batch call stores the index of the status in this list.
 *
 * - `full`: every node asked for.
 * - `boundary`: the moments belong to exactly these atoms, on the boundary of moment space.
 * - `rounding`: the higher moments are lost in rounding, so the rule rests on the lower ones.
 * - `empty`: every moment is zero, and there are no nodes.
 * - `unrealizable`: no distribution has these moments; the rule matches those before the first at fault.
 * - `not-finite`: a moment is NaN or infinite, and there are no nodes. Only the batch call gives this.
 */
export const RULE_STATUSES = ["full", "boundary", "rounding", "empty", "unrealizable", "not-finite"] as const;
export type RuleStatus = (typeof RULE_STATUSES)[number];

export const FULL = 0;
export const BOUNDARY = 1;
export const ROUNDING = 2;
export const EMPTY = 3;
export const UNREALIZABLE = 4;
export const NOT_FINITE = 5;

/** Nodes in ascending order and their weights: the integral of f against the distribution is Σ weights[i] f(nodes[i]). */
export interface Rule {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

export interface MomentRule extends Rule {
  readonly status: RuleStatus;
}

/** As `RuleStatus`, or `unmatched`: the moments are not shown to be impossible, but this closure cannot match them all. */
export type ClosureStatus = RuleStatus | "unmatched";

/** Weighted points in several coordinates: point i is (nodes[0][i], nodes[1][i], …). */
export interface JointRule {
  readonly nodes: readonly Float64Array[];
  readonly weights: Float64Array;
}

export interface JointMomentRule extends JointRule {
  readonly status: ClosureStatus;
}

const BY_SEVERITY: readonly ClosureStatus[] = ["full", "boundary", "rounding", "unmatched", "empty", "unrealizable"];

export function worseStatus(one: ClosureStatus, other: ClosureStatus): ClosureStatus {
  return BY_SEVERITY.indexOf(one) > BY_SEVERITY.indexOf(other) ? one : other;
}

/** The most nodes that a rule from moments may have. */
export const MAX_NODES = 32;
export const MAX_MOMENTS = 2 * MAX_NODES + 1;

/** A copy of the first `length` values. For short arrays this is several times faster than `slice`. */
export function copyOf(values: ArrayLike<number>, length: number): Float64Array {
  const copy = new Float64Array(length);
  for (let i = 0; i < length; i++) copy[i] = values[i];
  return copy;
}
