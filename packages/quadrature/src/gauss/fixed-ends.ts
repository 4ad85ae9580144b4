import { InputError } from "@ostwald/numerics";
import { requireOneOf } from "@ostwald/numerics/internal";
import type { Frame } from "../moment-space/frame";
import { BOTH_ENDS, LOWER_END, UPPER_END } from "../moment-space/position";

/** The ends of the support that must be nodes: one for a Gauss-Radau rule, both for a Gauss-Lobatto rule. */
export type FixedEnds = "lower" | "upper" | "both";

const BITS = { lower: LOWER_END, upper: UPPER_END, both: BOTH_ENDS };

export function readFixedEnds(choice: FixedEnds | undefined, frame: Frame): number {
  if (choice === undefined) return 0;
  const ends = BITS[requireOneOf(choice, ["fixedEnds"], ["lower", "upper", "both"])];
  if ((ends & LOWER_END && frame.lower === -Infinity) || (ends & UPPER_END && frame.upper === Infinity)) {
    const detail = `"${choice}" would put a node at infinity. Use a support that is finite at that end.`;
    throw new InputError("invalid-value", detail, ["fixedEnds"]);
  }
  return ends;
}
