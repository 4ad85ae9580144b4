import { invalidValue, requireInteger, requireKnownKeys } from "@ostwald/numerics/internal";
import { type FixedEnds, readFixedEnds } from "../gauss/fixed-ends";
import { MOMENT_KEYS, type MomentOptions, readFrame } from "../moment-space/frame";
import { locate } from "../moment-space/locate";
import { BOTH_ENDS, Position } from "../moment-space/position";
import { FULL, MAX_NODES } from "../rule";
import { wrongLength } from "../validate";
import { writePositionRule } from "./position-rule";

/** The caller's arrays for the rules of S sets of N nodes. The length of `counts` says how many sets there are. */
export interface RuleArrays {
  /** S × N, set after set. The places of a smaller rule are filled with its last node, or with 0 if it has none. */
  readonly nodes: Float64Array;
  /** S × N, and 0 in the places that a smaller rule leaves. */
  readonly weights: Float64Array;
  /** S: the number of nodes of each rule. */
  readonly counts: Uint8Array;
  /** S: the status of each rule, as an index into `RULE_STATUSES`, so that 0 is `full`. */
  readonly statuses: Uint8Array;
}

/** Inverts the sets that lie one after another in `moments`, and returns how many of the rules are not `full`. */
export type BatchInverter = (moments: ArrayLike<number>, rules: RuleArrays) => number;

export interface BatchOptions extends MomentOptions {
  /** As in `invertMoments`: a set then has one moment fewer for each fixed end. Default: none. */
  readonly fixedEnds?: FixedEnds;
}

/**
 * A function that inverts any number of sets of 2 `nodeCount` moments into the caller's arrays. It allocates nothing,
 * costs little to call for a single set, and flags a bad set instead of throwing.
 */
export function createBatchInverter(nodeCount: number, options: BatchOptions = {}): BatchInverter {
  requireKnownKeys(options, [], [...MOMENT_KEYS, "fixedEnds"]);
  const frame = readFrame(options);
  const ends = readFixedEnds(options.fixedEnds, frame);
  const n = requireInteger(nodeCount, ["nodeCount"], ends === 0 ? 1 : 2, MAX_NODES);
  const perSet = 2 * n - (ends === 0 ? 0 : ends === BOTH_ENDS ? 2 : 1);
  const position = new Position();
  return (moments: ArrayLike<number>, rules: RuleArrays): number => {
    checkArrays(moments, rules, n, perSet);
    const { nodes, weights, counts, statuses } = rules;
    let flagged = 0;
    for (let set = 0; set < counts.length; set++) {
      const offset = set * n;
      locate(moments, set * perSet, perSet, frame, position);
      const count = writePositionRule(position, frame, ends, n, nodes, weights, offset);
      counts[set] = count;
      statuses[set] = position.status;
      if (position.status === FULL) continue;
      flagged++;
      for (let i = offset + count; i < offset + n; i++) {
        nodes[i] = count > 0 ? nodes[i - 1] : 0;
        weights[i] = 0;
      }
    }
    return flagged;
  };
}

function checkArrays(moments: ArrayLike<number>, rules: RuleArrays, n: number, perSet: number): void {
  const sets = rules?.counts?.length;
  if (sets === undefined) throw invalidValue(["rules", "counts"], "a Uint8Array with a place for each set", sets);
  if (moments?.length !== sets * perSet) {
    throw wrongLength(["moments"], `${sets * perSet} numbers (${perSet} for each place in counts)`, moments?.length);
  }
  if (rules.nodes?.length !== sets * n)
    throw wrongLength(["rules", "nodes"], `${sets * n} places`, rules.nodes?.length);
  if (rules.weights?.length !== sets * n) {
    throw wrongLength(["rules", "weights"], `${sets * n} places`, rules.weights?.length);
  }
  if (rules.statuses?.length !== sets) {
    throw wrongLength(["rules", "statuses"], `${sets} places`, rules.statuses?.length);
  }
}
