import { requireInteger, requireKnownKeys } from "@ostwald/numerics/internal";
import type { Daughters } from "../../problem/problem";

/** `count` fragments (default 2) of equal mass. */
export function symmetricFragments(options: { readonly count?: number } = {}): Daughters {
  requireKnownKeys(options, [], ["count"]);
  const count = requireInteger(options.count ?? 2, ["count"], 2, 1e6);
  return { pieces: [{ count, fraction: 1 / count }] };
}
