import { invalidValue, lnGamma, requireInteger, requireKnownKeys, requireOneOf } from "@ostwald/numerics/internal";
import { Frame } from "../moment-space/frame";
import { BOTH_ENDS } from "../moment-space/position";
import type { Rule } from "../rule";
import { betaRecurrence, gammaRecurrence, normalRecurrence } from "./families";
import { type FixedEnds, readFixedEnds } from "./fixed-ends";
import { writeRuleWithEnds } from "./golub-welsch";
import { MAX_TERMS, type Recurrence } from "./recurrence";

/**
 * The weight functions: `legendre` 1, `chebyshev` 1 / √(1 − x²) and `jacobi` (1 − x)^α (1 + x)^β on [−1, 1];
 * `laguerre` x^α exp(−x) on x ≥ 0; `hermite` exp(−x²) on the line.
 */
export type ClassicalFamily = "legendre" | "chebyshev" | "jacobi" | "laguerre" | "hermite";

export interface ClassicalOptions {
  /** For `jacobi` and `laguerre`; above −1. Default 0. */
  readonly alpha?: number;
  /** For `jacobi`; above −1. Default 0. */
  readonly beta?: number;
  /** Default: none. */
  readonly fixedEnds?: FixedEnds;
}

const FAMILIES = ["legendre", "chebyshev", "jacobi", "laguerre", "hermite"] as const;
/** Γ(α + 1) overflows a little beyond this. */
const MAX_EXPONENT = 150;

/** The Gauss, Radau or Lobatto rule of a classical weight function, with up to 256 nodes. */
export function classicalGaussRule(family: ClassicalFamily, nodeCount: number, options: ClassicalOptions = {}): Rule {
  requireOneOf(family, ["family"], FAMILIES);
  const exponents = family === "jacobi" ? ["alpha", "beta"] : family === "laguerre" ? ["alpha"] : [];
  requireKnownKeys(options, [], [...exponents, "fixedEnds"]);
  const fixedExponent = family === "chebyshev" ? -0.5 : 0;
  const alpha = requireExponent(options.alpha ?? fixedExponent, "alpha");
  const beta = requireExponent(options.beta ?? fixedExponent, "beta");
  const frame =
    family === "hermite"
      ? new Frame(-Infinity, Infinity)
      : family === "laguerre"
        ? new Frame(0, Infinity)
        : new Frame(-1, 1);
  const ends = readFixedEnds(options.fixedEnds, frame);
  const n = requireInteger(nodeCount, ["nodeCount"], ends === BOTH_ENDS ? 2 : 1, MAX_TERMS);
  let recurrence: Recurrence;
  if (family === "hermite") {
    recurrence = normalRecurrence(n, 0, Math.SQRT1_2);
    recurrence.mass = Math.sqrt(Math.PI);
  } else if (family === "laguerre") {
    recurrence = gammaRecurrence(n, alpha + 1, 1);
    recurrence.mass = Math.exp(lnGamma(alpha + 1));
  } else {
    recurrence = betaRecurrence(n, beta + 1, alpha + 1, -1, 1);
    const logBeta = lnGamma(alpha + 1) + lnGamma(beta + 1) - lnGamma(alpha + beta + 2);
    recurrence.mass = 2 ** (alpha + beta + 1) * Math.exp(logBeta);
  }
  const rule = { nodes: new Float64Array(n), weights: new Float64Array(n) };
  writeRuleWithEnds(n, recurrence, ends, frame, rule.nodes, rule.weights, 0);
  return rule;
}

function requireExponent(value: unknown, field: string): number {
  if (typeof value === "number" && value > -1 && value <= MAX_EXPONENT) return value;
  throw invalidValue([field], `a number above -1, up to ${MAX_EXPONENT}`, value);
}
