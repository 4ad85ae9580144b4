import { ComputationError, InputError, type Warning } from "@ostwald/numerics";
import { requireKnownKeys, show } from "@ostwald/numerics/internal";
import { gaussRule } from "../gauss/golub-welsch";
import { unrealizableError } from "../moment-space/fault";
import { type Frame, type MomentOptions, readFrame } from "../moment-space/frame";
import { locate } from "../moment-space/locate";
import { normalizedMoments } from "../moment-space/normalize";
import { Position } from "../moment-space/position";
import { FULL, ROUNDING, UNREALIZABLE } from "../rule";
import { requireNumbers } from "../validate";
import { type DualSolution, solveDual } from "./entropy-dual";

/** The density exp(Σ coefficients[k] z^k), with z = (x − origin) / unit, on `support`. */
export interface EntropyDensity {
  readonly kind: "maximum-entropy";
  readonly coefficients: Float64Array;
  readonly origin: number;
  readonly unit: number;
  /** The support given, with an infinite end cut where the density has died out. */
  readonly support: readonly [lower: number, upper: number];
  /** The largest relative error in the moments about the mean. */
  readonly momentError: number;
  readonly warnings: readonly Warning[];
}

const MAX_ENTROPY_MOMENTS = 13;
/** How far beyond the outer Gauss nodes an end is tried, in deviations. */
const MARGINS = [2, 4, 8, 16, 32, 64];
/** The cut if the density never dies out. A wider one only moves the last moment into a far, thin spike. */
const CUT_MARGIN = 4;
const position = new Position();

/**
 * The density of greatest entropy that has the moments m0, m1, …. On an infinite support there may be none, as for a
 * lognormal's moments: the result is then that on a finite part, with the warning `support-cut`.
 */
export function maximumEntropy(moments: ArrayLike<number>, options: Omit<MomentOptions, "basis"> = {}): EntropyDensity {
  requireKnownKeys(options, [], ["support", "precision"]);
  const frame = readFrame(options);
  requireNumbers(moments, "moments", frame.lower === -Infinity ? 3 : 2, MAX_ENTROPY_MOMENTS);
  requireInterior(moments, frame);
  const { recurrence } = position;
  const origin = moments[1] / moments[0];
  const unit =
    moments.length > 2
      ? recurrence.unit * Math.sqrt(recurrence.b[1])
      : Math.min(origin - frame.lower, frame.upper - origin);
  const standardized = normalizedMoments(moments, origin, unit);
  const { nodes } = gaussRule(moments.length >> 1, recurrence);
  // The Gauss rule leaves out a last even moment, which may reach further than its nodes.
  const last = (moments.length - 1) & ~1;
  const reach = last > 2 ? unit * Math.sqrt(standardized[last] / standardized[last - 2]) : 0;
  const cold = new Float64Array(moments.length);
  if (moments.length > 2) cold[2] = -0.5;

  let best: (DualSolution & { support: [number, number]; settled: boolean }) | undefined;
  for (const margin of MARGINS) {
    const lower = Math.max(frame.lower, Math.min(nodes[0], origin - reach) - margin * unit);
    const upper = Math.min(frame.upper, Math.max(nodes[nodes.length - 1], origin + reach) + margin * unit);
    // A finite end is the caller's choice, and is never cut.
    const support: [number, number] = [
      frame.lower > -Infinity ? frame.lower : lower,
      frame.upper < Infinity ? frame.upper : upper,
    ];
    const [from, to] = support.map((x) => (x - origin) / unit);
    const solution = solveDual(standardized, from, to, cold);
    if (!solution && (best || frame.upper < Infinity)) break;
    if (!solution) continue;
    const diedOut = (z: number): boolean =>
      Math.exp(solution.multipliers.reduceRight((sum, value) => sum * z + value, 0)) * Math.abs(z) ** moments.length <
      1e-11;
    const settled = (frame.lower > -Infinity || diedOut(from)) && (frame.upper < Infinity || diedOut(to));
    if (settled || !best || margin <= CUT_MARGIN) best = { ...solution, support, settled };
    if (settled) break;
  }
  if (!best) {
    const advice =
      "They may lie too near the boundary of moment space. Try fewer moments, a tighter support, or eqmom.";
    throw new ComputationError("not-converged", `no maximum-entropy density was found. ${advice}`, ["moments"]);
  }
  const { multipliers: coefficients, support, error: momentError } = best;
  coefficients[0] += Math.log(moments[0]) - Math.log(unit);
  const message = `the density has not died out where the support was cut, at [${support.map(show).join(", ")}], so it depends on that cut. Give a finite support, or use eqmom.`;
  const warnings = best.settled ? [] : [{ code: "support-cut", message }];
  return { kind: "maximum-entropy", coefficients, origin, unit, support, momentError, warnings };
}

function requireInterior(moments: ArrayLike<number>, frame: Frame): void {
  locate(moments, 0, moments.length, frame, position);
  if (position.status === FULL) return;
  if (position.status === UNREALIZABLE) {
    throw unrealizableError(moments, frame, position, "Check the moments and their support, or give fewer.");
  }
  const detail =
    position.status === ROUNDING
      ? `from here on the moments are lost in rounding. Give only the first ${position.interior}.`
      : "the moments belong to a few exact sizes or to none, so they have no density. Use invertMoments.";
  throw new InputError("degenerate-moments", detail, ["moments", position.interior]);
}
