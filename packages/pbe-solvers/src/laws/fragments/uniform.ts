import { requireKnownKeys } from "@ostwald/numerics/internal";
import type { Daughters } from "../../problem/problem";
import { betaFragments } from "./beta";

/** Every way to share the mass among `count` fragments (default 2) is as likely. For two: Qamar 2011, eq. 38. */
export function uniformFragments(options: { readonly count?: number } = {}): Daughters {
  requireKnownKeys(options, [], ["count"]);
  return betaFragments({ count: options.count, shape: 1 });
}
