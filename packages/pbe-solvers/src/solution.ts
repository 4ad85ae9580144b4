import type { Warning } from "@ostwald/numerics";
import type { Parcel } from "./population/parcel";

/**
 * Where the particles' mass (x^3 for lengths, x for volumes) came from and went since the start. The mass present is
 * that at the start + grown + nucleated + fed - removed - lost.
 */
export interface Ledger<Value = number> {
  /** Net of dissolution. */
  grown: Value;
  nucleated: Value;
  fed: Value;
  removed: Value;
  /** Carried past the ends of a fixed grid. */
  lost: Value;
}

/** The vessel at one time. */
export interface Snapshot {
  t: number;
  /** m0 to m5, by order. NaN never appears; a method that cannot know the higher ones gives fewer. */
  moments: Float64Array;
  states: Record<string, number>;
  ledger: Ledger;
  /** If the problem has an `outflow`. */
  outflow?: Parcel;
}

/** A row for each output time that the run reached, and one for the stop if it ended early. */
export interface History {
  t: Float64Array;
  /** `moments[k][row]`. */
  moments: Float64Array[];
  states: Record<string, Float64Array>;
  ledger: Ledger<Float64Array>;
  outflow?: Parcel[];
}

/** A size distribution in adjoining classes. */
export interface SizeClasses {
  lower: Float64Array;
  upper: Float64Array;
  /** The number in each class, on the same basis as m0. */
  count: Float64Array;
  /** The sum of x^3 (or x) over each class. */
  mass: Float64Array;
  /** The sizes below which 10, 50 and 90% of the mass lies; `null` if there is no mass. */
  massPercentiles: { d10: number; d50: number; d90: number } | null;
}

export interface Cost {
  steps: number;
  /** Evaluations of the rates of change. */
  evaluations: number;
  /** The most cells, or quadrature nodes, in use at one time. */
  cells: number;
}

/** Of a random method: the standard error of each figure of the same name. `t` and the class edges are the solution's own. */
export interface StandardErrors {
  final: Snapshot;
  history: History;
  /** Of the time at which `time.stopWhen` ended the run. */
  stopTime: number;
  distribution?: SizeClasses;
  /** Of m3 / m2 and m4 / m3 at the end, for lengths. */
  meanSizes?: { d32: number; d43: number };
}

export interface Solution {
  /** The method that produced the numbers. `auto` gives the one that it chose. */
  method: string;
  /** `stopped` if `time.stopWhen` ended the run. */
  status: "completed" | "stopped";
  initial: Snapshot;
  final: Snapshot;
  history: History;
  /** `null` if the method has none, or none was asked for. */
  initialDistribution: SizeClasses | null;
  distribution: SizeClasses | null;
  /** The last `outflow` in the classes of `distribution`, if the method has cells. */
  outflowDistribution?: SizeClasses;
  /**
   * The largest relative error of m0 to m3 and of the states at the output times, or the L1 error of the class counts
   * if that is larger. `null` for a named method, unless `verify` is set.
   */
  errorEstimate: number | null;
  standardErrors?: StandardErrors;
  /** The largest gap in the mass ledger, relative to all the mass that took part. */
  balanceError: number;
  /** Figures that only some methods have, such as a condition number. */
  diagnostics: Record<string, number>;
  warnings: Warning[];
  cost: Cost;
}
