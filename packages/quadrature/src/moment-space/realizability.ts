import { requireKnownKeys } from "@ostwald/numerics/internal";
import { gaussRule } from "../gauss/golub-welsch";
import { MAX_MOMENTS, RULE_STATUSES, type RuleStatus, UNREALIZABLE } from "../rule";
import { requireNumbers } from "../validate";
import { conditionNumber } from "./conditioning";
import { describeFault } from "./fault";
import { type Frame, MOMENT_KEYS, type MomentOptions, readFrame } from "./frame";
import { locate } from "./locate";
import { nodesFor, Position } from "./position";

export interface Realizability {
  /** Whether some distribution on the support has these moments, to within their precision. */
  readonly realizable: boolean;
  /** `full` here means strictly inside moment space. */
  readonly status: RuleStatus;
  /** The index of the first moment at fault and what is wrong with it, or `null`. */
  readonly firstBadMoment: number | null;
  readonly reason: string | null;
  /** How many nodes the moments determine. */
  readonly nodeCount: number;
  /** Entry N − 1 times the relative error of the moments bounds the relative error of the N-node Gauss rule. */
  readonly conditionNumbers: Float64Array;
  /** ζ1, ζ2, … about the lower end of the support, up to the first that is not clearly positive. `null` on the line. */
  readonly zeta: Float64Array | null;
  /** The canonical moments p1, p2, …, up to the first that is not clearly between 0 and 1. `null` but on an interval. */
  readonly canonicalMoments: Float64Array | null;
  /**
   * The Hankel determinants det(m[i+j]) of orders 1, 2, … for the distribution scaled to unit mass and variance, up
   * to the first that is not clearly positive. Without a positive variance, the second is its sign.
   */
  readonly hankelDeterminants: Float64Array;
}

const position = new Position();

/** Tests whether some distribution has the moments m0, m1, …, and says how much of one they determine. */
export function checkRealizability(moments: ArrayLike<number>, options: MomentOptions = {}): Realizability {
  requireNumbers(moments, "moments", 1, MAX_MOMENTS);
  requireKnownKeys(options, [], MOMENT_KEYS);
  const frame = readFrame(options);
  locate(moments, 0, moments.length, frame, position);
  const realizable = position.status !== UNREALIZABLE;
  const lastTested = Math.min(position.interior, moments.length - 1);
  const zeta = frame.lower > -Infinity ? zetaChain(lastTested, frame) : null;
  return {
    realizable,
    status: RULE_STATUSES[position.status],
    firstBadMoment: realizable ? null : position.faultIndex,
    reason: realizable ? null : describeFault(moments, frame, position),
    nodeCount: nodesFor(position.interior, position.ends),
    conditionNumbers: conditionNumbers(frame),
    zeta,
    canonicalMoments: zeta && frame.upper < Infinity ? canonicalMoments(zeta, frame.upper - frame.lower) : null,
    hankelDeterminants: hankelDeterminants(position.interior > 0 ? (lastTested >> 1) + 1 : 0),
  };
}

/** From a[k] = ζ(2k) + ζ(2k+1) and b[k] = ζ(2k−1) ζ(2k). */
function zetaChain(length: number, frame: Frame): Float64Array {
  const { a, b, origin, unit } = position.recurrence;
  const lower = (frame.lower - origin) / unit;
  let zeta = 0;
  return new Float64Array(length).map((_, i) => {
    zeta = i & 1 ? b[(i + 1) >> 1] / zeta : a[i >> 1] - lower - zeta;
    return zeta * unit;
  });
}

/** From ζ(j) = width (1 − p(j−1)) p(j). */
function canonicalMoments(zeta: Float64Array, width: number): Float64Array {
  let canonical = 0;
  return zeta.map((value) => {
    canonical = value / (width * (1 - canonical));
    return canonical;
  });
}

function hankelDeterminants(length: number): Float64Array {
  const { b } = position.recurrence;
  let norm = 1;
  let determinant = 1;
  return new Float64Array(length).map((_, k) => {
    if (k > 0) norm *= k > 1 ? b[k] / b[1] : position.interior === 2 && position.ends === 0 ? signAtFault() : 1;
    determinant *= norm;
    return determinant;
  });
}

function signAtFault(): number {
  return position.faultIndex === 2 ? Math.sign(position.recurrence.b[1]) : 0;
}

/** Works in the coordinate of the recurrence, and leaves the recurrence as it was. */
function conditionNumbers(frame: Frame): Float64Array {
  const { recurrence, moments } = position;
  const { mass, origin, unit } = recurrence;
  const laguerre = frame.laguerreScale > 0;
  let factorial = 1;
  const sizes = moments.slice(0, position.interior).map((moment, j) => {
    factorial *= Math.max(j, 1);
    return Math.max(Math.abs(moment / moments[0]), laguerre ? factorial : 0);
  });
  recurrence.place(1, 0, 1);
  const numbers = new Float64Array(position.interior >> 1).map((_, k) => {
    const rule = gaussRule(k + 1, recurrence);
    // A node that may pass through zero has its error measured against the deviation.
    const floor = frame.lower < 0 && k > 0 ? Math.sqrt(recurrence.b[1]) : 0;
    const nodeSizes = rule.nodes.map((y) => Math.max(Math.abs(y + origin / unit), floor));
    return conditionNumber(rule, sizes, nodeSizes, laguerre);
  });
  recurrence.place(mass, origin, unit);
  return numbers;
}
