import { InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { type BatchInverter, createBatchInverter, RULE_STATUSES, type RuleArrays } from "@ostwald/quadrature";
import { ZetaChain } from "./zeta-chain";

/** Sets on the boundary of moment space, such as those of one size, may have gathered this much rounding. */
const PRECISION = 1e-10;
const FAULTY = RULE_STATUSES.indexOf("unrealizable");
/** Below this a moment is about to lose digits to underflow. */
const TINY = 1e-280;

/** Raw moments in double precision rarely determine more. */
export const MOST_NODES = 6;

export function ruleArrays(sets: number, nodes: number): RuleArrays {
  return {
    nodes: new Float64Array(sets * nodes),
    weights: new Float64Array(sets * nodes),
    counts: new Uint8Array(sets),
    statuses: new Uint8Array(sets),
  };
}

/** Empties the set of `length` moments at `at` if it is about to underflow, which would make it unrealizable. */
export function flushUnderflow(moments: Float64Array, at: number, length: number): void {
  if (moments[at] >= TINY && (moments[at + length - 1] >= TINY || moments[at + 1] === 0)) return;
  // A count that is far from underflow belongs to particles next to size zero, and stays.
  for (let k = moments[at] > 1e-100 ? 1 : 0; k < length; k++) moments[at + k] = 0;
}

/** Refuses a caller's moments that no distribution has. */
export class MomentCheck {
  private readonly zetas: ZetaChain;
  private readonly set: Float64Array;
  private readonly invert: BatchInverter;
  private readonly rule: RuleArrays;

  constructor(nodes: number) {
    this.zetas = new ZetaChain(2 * nodes);
    this.set = new Float64Array(2 * nodes);
    this.invert = createBatchInverter(nodes, { precision: PRECISION });
    this.rule = ruleArrays(1, nodes);
  }

  /** Checks set number `index` of the list that the caller knows as `key`. */
  require(moments: ArrayLike<number>, index: number, key: string): void {
    const { set, rule } = this;
    const at = index * set.length;
    if (this.zetas.fromMoments(moments, at, set, 0) === set.length) return;
    let empty = true;
    for (let k = 0; k < set.length; k++) {
      set[k] = moments[at + k];
      if (set[k] !== 0) empty = false;
    }
    if (empty || this.invert(set, rule) === 0 || rule.statuses[0] < FAULTY) return;
    const finite = rule.statuses[0] === FAULTY;
    const detail =
      `set ${index} has the moments ${Array.from(set, show).join(", ")}, ` +
      (finite ? "which no distribution has. correctMoments of @ostwald/quadrature mends a set." : "not all finite");
    throw new InputError(finite ? "unrealizable-moments" : "invalid-value", detail, [key, at]);
  }
}
