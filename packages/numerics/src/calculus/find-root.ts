import { ComputationError, InputError } from "../errors";
import { invalidValue, requireFinite, requireKnownKeys, requireNonNegative, show } from "../validate";

export interface RootOptions {
  /** Default 0: the root is found to round-off. */
  relativeTolerance?: number;
  /** Default 0. */
  absoluteTolerance?: number;
}

/** After this many iterations the root is many decades smaller than its bracket, and exponents are bisected. */
const PATIENCE = 50;

/**
 * A point between `lower` and `upper` where `f` changes sign, by Brent's method. The signs at the two ends must differ.
 * The root may be of any size beside the bracket, and `f` may be infinite or jump.
 */
export function findRoot(f: (x: number) => number, lower: number, upper: number, options: RootOptions = {}): number {
  if (typeof f !== "function") throw invalidValue(["f"], "a function", f);
  requireKnownKeys(options, [], ["relativeTolerance", "absoluteTolerance"]);
  const relative = Math.max(requireNonNegative(options.relativeTolerance ?? 0, ["relativeTolerance"]) / 2, 2 ** -52);
  const absolute = Math.max(requireNonNegative(options.absoluteTolerance ?? 0, ["absoluteTolerance"]) / 2, 2 ** -1074);

  // b is the best point, a the one before it, and the root lies between b and c.
  let a = requireFinite(lower, ["lower"]);
  let b = requireFinite(upper, ["upper"]);
  let fa = sample(f, a);
  let fb = sample(f, b);
  if (fa === 0) return a;
  if (Math.sign(fa) === Math.sign(fb)) {
    const values = `f(${show(a)}) = ${show(fa)} and f(${show(b)}) = ${show(fb)}`;
    throw new InputError("no-sign-change", `${values} have the same sign. Choose limits on either side of the root.`);
  }
  let c = a;
  let fc = fa;
  let step = b - a;
  let stepBefore = step;
  for (let iteration = 0; ; iteration++) {
    if (Math.abs(fc) < Math.abs(fb)) {
      a = b;
      fa = fb;
      b = c;
      fb = fc;
      c = a;
      fc = fa;
    }
    const tolerance = relative * Math.abs(b) + absolute;
    const half = c / 2 - b / 2;
    if (fb === 0 || Math.abs(half) <= tolerance) return b;

    let trial = Number.NaN;
    if (iteration < PATIENCE && Math.abs(stepBefore) >= tolerance && Math.abs(fa) > Math.abs(fb)) {
      const s = fb / fa;
      const q = fa / fc;
      const r = fb / fc;
      trial =
        a === c
          ? (2 * half * s) / (s - 1)
          : (s * ((b - a) * (r - 1) - 2 * half * q * (q - r))) / ((q - 1) * (r - 1) * (s - 1));
    }
    const inside = trial / half >= 0 && Math.abs(trial) < 1.5 * Math.abs(half) - tolerance / 2;
    const interpolates = inside && Math.abs(trial) < Math.abs(stepBefore) / 2;
    stepBefore = interpolates ? step : half;
    step = interpolates ? trial : half;
    a = b;
    fa = fb;
    if (iteration >= PATIENCE) b = middleExponent(b, c);
    else b += Math.abs(step) > tolerance ? step : Math.sign(half) * tolerance;
    fb = sample(f, b);
    if (fb > 0 === fc > 0) {
      c = a;
      fc = fa;
      step = stepBefore = b - a;
    }
  }
}

function middleExponent(a: number, b: number): number {
  if (Math.sign(a) * Math.sign(b) < 0) return 0;
  if (a / b > 0.25 && a / b < 4) return a + (b - a) / 2;
  return Math.sign(a + b) * Math.sqrt(Math.abs(a) || Number.MIN_VALUE) * Math.sqrt(Math.abs(b) || Number.MIN_VALUE);
}

function sample(f: (x: number) => number, x: number): number {
  const value = f(x);
  if (typeof value === "number" && !Number.isNaN(value)) return value;
  throw new ComputationError("not-finite", `gave ${show(value)} at ${show(x)}. Keep the limits in its domain.`, ["f"]);
}
