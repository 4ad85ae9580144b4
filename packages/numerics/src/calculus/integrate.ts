import { ComputationError, type Warning } from "../errors";
import { invalidValue, requireFinite, requireInteger, requireKnownKeys, requireNonNegative, show } from "../validate";
import { kronrodPanel, type Panel } from "./kronrod";

export interface IntegralOptions {
  /** Default 1e-10. */
  relativeTolerance?: number;
  /** Default 0. */
  absoluteTolerance?: number;
  /** Jumps, corners and the flanks of narrow peaks, in any order. Those outside the limits have no effect. */
  breakpoints?: ArrayLike<number>;
  /** Default 100 000. */
  maxEvaluations?: number;
}

export interface Integral {
  readonly value: number;
  /** Absolute. */
  readonly errorEstimate: number;
  readonly evaluations: number;
  readonly warnings: readonly Warning[];
}

type Integrand = (x: number) => number;

const OPTIONS = ["relativeTolerance", "absoluteTolerance", "breakpoints", "maxEvaluations"];
const ROUND_OFF = 20 * Number.EPSILON;
/** A result that misses its tolerance comes with a warning up to this relative error, and is refused beyond it. */
const USABLE_ERROR = 1e-4;

/**
 * The integral of `f`, by adaptive Gauss-Kronrod quadrature. Either limit may be infinite: the scale of `f` is then
 * searched for between 1e-30 and 1e30. `f` is not evaluated at the limits, so it may be singular there.
 */
export function integrate(f: Integrand, lower: number, upper: number, options: IntegralOptions = {}): Integral {
  if (typeof f !== "function") throw invalidValue(["f"], "a function", f);
  if (typeof lower !== "number" || Number.isNaN(lower)) throw invalidValue(["lower"], "a number", lower);
  if (typeof upper !== "number" || Number.isNaN(upper)) throw invalidValue(["upper"], "a number", upper);
  requireKnownKeys(options, [], OPTIONS);
  const relative = requireNonNegative(options.relativeTolerance ?? 1e-10, ["relativeTolerance"]);
  const absolute = requireNonNegative(options.absoluteTolerance ?? 0, ["absoluteTolerance"]);
  const maxEvaluations = requireInteger(options.maxEvaluations ?? 100_000, ["maxEvaluations"], 15, 1e6);
  const given = options.breakpoints ?? [];
  if (typeof given.length !== "number") throw invalidValue(["breakpoints"], "a list of numbers", given);
  const breakpoints = Array.from(given, (x, i) => requireFinite(x, ["breakpoints", i]));
  if (lower === upper) return { value: 0, errorEstimate: 0, evaluations: 0, warnings: [] };

  let evaluations = 0;
  const counted = (x: number): number => {
    evaluations++;
    return f(x);
  };
  const samples = new Float64Array(15);
  const panels = firstPanels(counted, Math.min(lower, upper), Math.max(lower, upper), breakpoints, samples);
  for (;;) {
    let value = 0;
    let error = 0;
    let magnitude = 0;
    let reducible = 0;
    let worst = -1;
    for (let i = 0; i < panels.length; i++) {
      const panel = panels[i];
      value += panel.value;
      error += panel.error;
      magnitude += panel.magnitude;
      if (!canSplit(panel)) continue;
      reducible += panel.error;
      if (worst < 0 || panel.error > panels[worst].error) worst = i;
    }
    const allowed = Math.max(absolute, relative * Math.abs(value), ROUND_OFF * magnitude);
    if (error <= allowed || !(reducible > 0.01 * error) || evaluations + 30 > maxEvaluations) {
      const warnings = judge(value, error, magnitude, allowed);
      const errorEstimate = Math.max(error, ROUND_OFF * magnitude);
      return { value: lower < upper ? value : -value, errorEstimate, evaluations, warnings };
    }
    const parent = panels[worst];
    const middle = parent.lower / 2 + parent.upper / 2;
    panels[worst] = kronrodPanel(parent.f, parent.lower, middle, samples, parent.atLower, parent.atCentre);
    panels.push(kronrodPanel(parent.f, middle, parent.upper, samples, parent.atCentre, parent.atUpper));
  }
}

function canSplit({ lower, upper }: Panel): boolean {
  return upper - lower > Math.max(500 * Number.EPSILON * Math.max(-lower, upper), 1e-250);
}

function judge(value: number, error: number, magnitude: number, allowed: number): Warning[] {
  if (magnitude === 0) {
    const message = "The integrand was zero wherever it was sampled. If it has a narrow peak, give breakpoints there.";
    return [{ code: "zero-integrand", message }];
  }
  const finite = magnitude < Infinity;
  if (finite && error <= allowed) return [];
  const reached = `reached ${show(value)} ± ${show(error)}`;
  if (finite && error <= USABLE_ERROR * magnitude) {
    return [{ code: "tolerance-not-met", message: `The integral only ${reached}.` }];
  }
  const advice = "It may diverge; if not, give breakpoints or raise maxEvaluations.";
  throw new ComputationError("not-converged", `the integral ${reached} and did not settle. ${advice}`);
}

function firstPanels(f: Integrand, from: number, to: number, breakpoints: number[], samples: Float64Array): Panel[] {
  const checked = (x: number): number => {
    const value = f(x);
    if (Number.isFinite(value)) return value;
    throw new ComputationError("not-finite", `gave ${show(value)} at ${show(x)}. Keep the limits in its domain.`, [
      "f",
    ]);
  };
  const edges = [...new Set([from, to, ...breakpoints.filter((x) => x > from && x < to)])];
  if (!edges.includes(0) && from < 0 && to > 0 && to - from === Infinity) edges.push(0);
  edges.sort((a, b) => a - b);
  return edges.slice(1).flatMap((upper, i) => {
    const lower = edges[i];
    if (Number.isFinite(lower) && Number.isFinite(upper)) return [kronrodPanel(checked, lower, upper, samples)];
    const origin = upper === Infinity ? lower : upper;
    const reach = findReach(f, origin, upper === Infinity ? 1 : -1);
    const tail = (u: number): number => ((checked(origin + reach / u) / u) * Math.abs(reach)) / u;
    const between = (a: number, b: number): Panel => kronrodPanel(checked, Math.min(a, b), Math.max(a, b), samples);
    return [
      between(origin, origin + reach / 2),
      between(origin + reach / 2, origin + reach),
      kronrodPanel(tail, 0.5, 1, samples),
      kronrodPanel(tail, 0, 0.5, samples),
    ];
  });
}

/** The signed distance from `origin`, a power of two, around which an octave holds most of the integral. */
function findReach(f: Integrand, origin: number, direction: number): number {
  let reach = Math.max(1, Math.abs(origin));
  let largest = 0;
  for (let distance = 2 ** -100; distance <= 2 ** 100; distance *= 2) {
    if (distance < 1e-12 * Math.abs(origin)) continue;
    // Far from its scale a sound formula may overflow, which is no fault.
    const share = distance * Math.abs(f(origin + direction * distance));
    if (share > largest && share < Infinity) {
      largest = share;
      reach = distance;
    }
  }
  return direction * reach;
}
