import type { History, Snapshot, Solution } from "../solution";

/** The vessel at one time. The ledger counts the problem's `mass`. */
export interface JointSnapshot extends Omit<Snapshot, "moments"> {
  /** Every moment up to total order 3, by name: m00, m10, m01, m20 and so on. */
  moments: Record<string, number>;
  /** The sum of `mass` over the particles. */
  mass: number;
}

export interface JointHistory extends Omit<History, "moments"> {
  moments: Record<string, Float64Array>;
  mass: Float64Array;
}

/** The solution of a problem in several coordinates. `errorEstimate` covers all its moments, and the states. */
export interface JointSolution
  extends Omit<Solution, "initial" | "final" | "history" | "initialDistribution" | "distribution"> {
  /** The formula of the mass that the ledger and `balanceError` count. */
  massFormula: string;
  initial: JointSnapshot;
  final: JointSnapshot;
  history: JointHistory;
}
