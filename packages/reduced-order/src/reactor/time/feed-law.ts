import type { RunControl } from "@ostwald/numerics";

/** What sets the feed, as a deviation from rest. */
export interface FeedLaw {
  /** `x` holds the plant's states and then the law's own. */
  input(t: number, x: Float64Array): number;
  /** The law's own states, if it has any: their start, and what writes their rates, or their next values, after the plant's. */
  readonly own?: {
    readonly initial: Float64Array;
    advance(x: Float64Array, u: number, result: Float64Array): void;
  };
  /** The times at which the input jumps, ascending. */
  readonly jumps?: ArrayLike<number>;
}

export const AT_REST: FeedLaw = { input: () => 0 };

export interface RunSettings extends RunControl {
  /** Of the squared input in the cost. */
  readonly inputWeight: number;
  /** Of each adaptive step. */
  readonly tolerance: number;
  /** Whether the profiles along the tube can be dropped. */
  readonly needsOnlyOutlet?: boolean;
}
