import { InputError } from "@ostwald/numerics";
import { requireKnownKeys, requireOneOf } from "@ostwald/numerics/internal";
import { type FixedEnds, readFixedEnds } from "../gauss/fixed-ends";
import { type OnUnrealizable, readThrows, unrealizableError } from "../moment-space/fault";
import { type Frame, HALF_LINE, MOMENT_KEYS, type MomentOptions, readFrame } from "../moment-space/frame";
import { locate } from "../moment-space/locate";
import { BOTH_ENDS, LOWER_END, nodesFor, Position, UPPER_END } from "../moment-space/position";
import { copyOf, MAX_MOMENTS, MAX_NODES, type MomentRule, RULE_STATUSES, UNREALIZABLE } from "../rule";
import { requireInRange, requireNumbers } from "../validate";
import { closedFormRule } from "./closed-form";
import { writePositionRule } from "./position-rule";
import { productDifference } from "./product-difference";

const ALGORITHMS = ["wheeler", "product-difference", "closed-form"] as const;
type Algorithm = (typeof ALGORITHMS)[number];

export interface InversionOptions extends MomentOptions {
  /**
   * Default `"wheeler"`. The other two are for comparison with published work, and give Gauss rules from ordinary
   * moments on x ≥ 0: `"closed-form"` those of up to three nodes.
   */
  readonly algorithm?: Algorithm;
  /** Makes ends of the support nodes. Each one saves a moment: N nodes then take 2N − 1 or 2N − 2. Default: none. */
  readonly fixedEnds?: FixedEnds;
  /** Default `"throw"`. */
  readonly onUnrealizable?: OnUnrealizable;
}

const KEYS = [...MOMENT_KEYS, "algorithm", "fixedEnds", "onUnrealizable"];
const position = new Position();
const nodes = new Float64Array(MAX_NODES + 1);
const weights = new Float64Array(MAX_NODES + 1);

/**
 * The Gauss rule of N nodes from the moments m0 to m(2N−1), in any units. It has fewer nodes if the moments hold
 * fewer, and `status` says why. An odd moment at the end is tested, but not matched.
 *
 * @throws InputError `unrealizable-moments` if no distribution on the support has these moments.
 */
export function invertMoments(moments: ArrayLike<number>, options?: InversionOptions): MomentRule {
  requireNumbers(moments, "moments", 2, MAX_MOMENTS);
  if (options === undefined) return invertInFrame(moments, HALF_LINE, true);
  requireKnownKeys(options, [], KEYS);
  const frame = readFrame(options);
  const ends = readFixedEnds(options.fixedEnds, frame);
  const algorithm = requireOneOf(options.algorithm ?? "wheeler", ["algorithm"], ALGORITHMS);
  if (algorithm !== "wheeler" && (!frame.plain || ends !== 0)) {
    const detail = `"${algorithm}" takes no support, basis or fixed ends of your own. Use "wheeler".`;
    throw new InputError("invalid-value", detail, ["algorithm"]);
  }
  if (algorithm === "closed-form" && moments.length > 7) {
    const detail = `"closed-form" gives at most three nodes, got ${moments.length} moments. Use "wheeler".`;
    throw new InputError("invalid-value", detail, ["algorithm"]);
  }
  const rule = invertInFrame(moments, frame, readThrows(options.onUnrealizable), ends, algorithm);
  requireInRange(rule.nodes);
  requireInRange(rule.weights);
  return rule;
}

/**
 * On an interval, the rule of a set whose first moment at fault is moved to its nearest possible value. Unlike the
 * smaller rule that leaves that moment out, it varies continuously as a set crosses the edge of moment space.
 */
export function invertToNearest(moments: ArrayLike<number>, frame: Frame): MomentRule {
  locate(moments, 0, moments.length, frame, position);
  const { status, fault, faultIndex, interior } = position;
  if (status === UNREALIZABLE && fault !== "fixed" && faultIndex === interior) {
    const odd = interior % 2 === 1;
    position.onBoundary = true;
    position.ends = fault === "low" ? (odd ? LOWER_END : 0) : odd ? UPPER_END : BOTH_ENDS;
  }
  const n = writePositionRule(position, frame, 0, nodesFor(moments.length, 0), nodes, weights, 0);
  return { nodes: copyOf(nodes, n), weights: copyOf(weights, n), status: RULE_STATUSES[position.status] };
}

/** `invertMoments` for checked arguments. */
export function invertInFrame(
  moments: ArrayLike<number>,
  frame: Frame,
  throws: boolean,
  ends: number = 0,
  algorithm: Algorithm = "wheeler",
): MomentRule {
  locate(moments, 0, moments.length, frame, position);
  if (throws && position.status === UNREALIZABLE) throw unrealizableError(moments, frame, position);
  // An atom at zero is set exactly, whatever the algorithm.
  const gaussNodes = position.ends === 0 ? position.interior >> 1 : 0;
  if (algorithm === "product-difference" && gaussNodes > 0) {
    productDifference(position.moments, gaussNodes, position.recurrence);
  }
  const n = writePositionRule(position, frame, ends, nodesFor(moments.length, ends), nodes, weights, 0);
  if (algorithm === "closed-form" && gaussNodes > 0) {
    closedFormRule(position.moments, n, nodes, weights);
    for (let i = 0; i < n; i++) {
      nodes[i] *= position.recurrence.unit;
      weights[i] *= position.recurrence.mass;
    }
  }
  return { nodes: copyOf(nodes, n), weights: copyOf(weights, n), status: RULE_STATUSES[position.status] };
}
