import { InputError } from "@ostwald/numerics";
import { requireKnownKeys, requireOneOf } from "@ostwald/numerics/internal";
import { writePositionRule } from "../inversion/position-rule";
import { copyOf, MAX_MOMENTS, MAX_NODES, UNREALIZABLE } from "../rule";
import { requireInRange, requireNumbers } from "../validate";
import { unrealizableError } from "./fault";
import { type Frame, type MomentOptions, readFrame } from "./frame";
import { locate } from "./locate";
import { BOTH_ENDS, LOWER_END, Position, UPPER_END } from "./position";

export interface CorrectionOptions extends Omit<MomentOptions, "basis"> {
  /**
   * `"boundary"` (the default) keeps the moments before the first at fault, moves that one to its nearest valid value,
   * and takes the rest from the one distribution that is then left. `"lognormal"` keeps m0 and m3, the number and the
   * volume on a length basis, and takes the others from a lognormal distribution whose width is fitted to m1 and m2.
   */
  readonly method?: "boundary" | "lognormal";
}

export interface Correction {
  readonly moments: Float64Array;
  /** The first moment at fault, or `null` if the set was realizable and is unchanged. */
  readonly firstBadMoment: number | null;
  /** The largest change of a moment, relative to the larger of its old and new sizes. */
  readonly largestChange: number;
}

const position = new Position();

/** A realizable set in place of one that is not, as advection or a loose time step may leave it. */
export function correctMoments(moments: ArrayLike<number>, options: CorrectionOptions = {}): Correction {
  requireNumbers(moments, "moments", 1, MAX_MOMENTS);
  requireKnownKeys(options, [], ["support", "precision", "method"]);
  const frame = readFrame(options);
  const method = requireOneOf(options.method ?? "boundary", ["method"], ["boundary", "lognormal"]);
  if (method === "lognormal" && (!frame.plain || moments.length < 4)) {
    throw new InputError("invalid-value", '"lognormal" needs at least m0 to m3 on x ≥ 0. Use "boundary".', ["method"]);
  }
  locate(moments, 0, moments.length, frame, position);
  if (position.status !== UNREALIZABLE) {
    return { moments: copyOf(moments, moments.length), firstBadMoment: null, largestChange: 0 };
  }
  const corrected = requireInRange(method === "boundary" ? onBoundary(moments, frame) : lognormal(moments, frame));
  const change = (m: number, j: number): number =>
    m === moments[j] ? 0 : Math.abs(m - moments[j]) / Math.max(Math.abs(m), Math.abs(moments[j]));
  return { moments: corrected, firstBadMoment: position.faultIndex, largestChange: Math.max(...corrected.map(change)) };
}

function onBoundary(moments: ArrayLike<number>, frame: Frame): Float64Array {
  const { interior, fault } = position;
  if (fault !== "fixed") {
    position.onBoundary = true;
    position.ends = interior & 1 ? (fault === "low" ? LOWER_END : UPPER_END) : fault === "low" ? 0 : BOTH_ENDS;
  }
  const nodes = new Float64Array(MAX_NODES + 1);
  const terms = new Float64Array(MAX_NODES + 1);
  // Where rounding hides the boundary, the rule must still match every moment before that place.
  const ends = interior & 1 && frame.lower > -Infinity ? LOWER_END : 0;
  const n = writePositionRule(position, frame, ends, MAX_NODES + 1, nodes, terms, 0);
  const kept = Math.min(interior, 2 * n);
  return new Float64Array(moments.length).map((_, j) => {
    let sum = 0;
    for (let i = 0; i < n; i++) {
      sum += terms[i];
      terms[i] *= nodes[i];
    }
    return j < kept ? moments[j] : sum;
  });
}

function lognormal(moments: ArrayLike<number>, frame: Frame): Float64Array {
  if (!(moments[0] > 0 && moments[3] > 0)) {
    throw unrealizableError(moments, frame, position, '"lognormal" needs m0 and m3 to be positive. Use "boundary".');
  }
  // ln(m_k / m_0) = k ln L + k (k − 3) σ² / 2, where L³ = m3 / m0. So m1 and m2 each give a σ².
  const logOf = (k: number): number => Math.log(moments[k]) - Math.log(moments[0]);
  const logSize = logOf(3) / 3;
  const fits = [1, 2].filter((k) => moments[k] > 0).map((k) => Math.max(0, k * logSize - logOf(k)));
  const variance = fits.reduce((sum, fit) => sum + fit / fits.length, 0);
  const size = Math.cbrt(moments[3] / moments[0]);
  const result = new Float64Array(moments.length);
  result[0] = moments[0];
  for (let k = 1; k < result.length; k++) {
    result[k] = k === 3 ? moments[3] : result[k - 1] * size * Math.exp((k - 2) * variance);
  }
  return result;
}
