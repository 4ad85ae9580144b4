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

/** A distribution in two coordinates, on the smallest rectangle of cells that holds it. */
export interface JointClasses {
  /** For each coordinate, the ascending edges of its classes. */
  edges: [Float64Array, Float64Array];
  /** The number in class i of the first coordinate and j of the second is `count[i * marginals[1].length + j]`. */
  count: Float64Array;
  /** For each coordinate, the number in each of its classes. */
  marginals: [Float64Array, Float64Array];
}

/** The solution of a problem in several coordinates. `errorEstimate` covers all its moments, and the states. */
export interface JointSolution
  extends Omit<Solution, "initial" | "final" | "history" | "initialDistribution" | "distribution" | "standardErrors"> {
  /** The formula of the mass that the ledger and `balanceError` count. */
  massFormula: string;
  /** `null` if the method has none, or none was asked for. */
  initialDistribution: JointClasses | null;
  distribution: JointClasses | null;
  initial: JointSnapshot;
  final: JointSnapshot;
  history: JointHistory;
  standardErrors?: { final: JointSnapshot; history: JointHistory; stopTime: number };
}
