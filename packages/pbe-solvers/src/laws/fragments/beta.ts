import { invalidValue, lnGamma, requireKnownKeys } from "@ostwald/numerics/internal";
import type { Daughters } from "../../problem/problem";
import { fill } from "../library-law";

interface BetaOptions {
  /** The mean number of fragments, from 2 to 100. Default 2. */
  readonly count?: number;
  /** From 1 to 100. At 1 every way to share the mass is as likely; above, the fragments are more alike. */
  readonly shape: number;
}

function within(value: unknown, key: string, least: number): number {
  if (typeof value === "number" && value >= least && value <= 100) return value;
  throw invalidValue([key], `a number from ${least} to 100`, value);
}

/** `count` fragments whose shares z of the mass have the beta density of p = `shape` and q = `shape` (`count` - 1). */
export function betaFragments(options: BetaOptions): Daughters {
  requireKnownKeys(options, [], ["count", "shape"]);
  const count = within(options.count ?? 2, "count", 2);
  const p = within(options.shape, "shape", 1);
  const q = p * (count - 1);
  if (q === 1) return { density: 2 };
  const factor = count * Math.exp(lnGamma(p + q) - lnGamma(p) - lnGamma(q));
  return { density: fill("factor*z^a*(1 - z)^b", { factor, a: p - 1, b: q - 1 }) };
}
