import type { Warning } from "@ostwald/numerics";
import type { MomentHistory } from "../model/lognormal";
import type { CrystalClasses } from "../plant/spread";

/** The batch at one time. Means are by number, and `null` while there are no crystals. */
export interface ShapeSnapshot {
  t: number;
  /** In kelvin. */
  T: number;
  jacket: number;
  /** Without its noise. */
  c: number;
  sigma: number;
  /** Of the first face over the second; `null` if the second does not grow. */
  growthRatio: number | null;
  /** The crystals in the whole vessel, and the nuclei formed so far. */
  count: number;
  nucleated: number;
  meanAspect: number | null;
  aspectSd: number | null;
  /** Of each face, in m. */
  meanSizes: number[] | null;
  /** In m3. */
  meanVolume: number | null;
}

/** The distribution of one quantity at the end. */
export interface CrystalStatistics extends CrystalClasses {
  mean: number;
  sd: number;
  /** The 10th, 50th and 90th percentiles by number, and (p90 - p10) / p50. */
  p10: number;
  p50: number;
  p90: number;
  span: number;
}

export interface ShapeSimulation {
  /**
   * `stopped` if `time.meanVolume` ended the batch. `unreachable` and `infeasible` say that the set-point or a limit
   * could not be met: the batch was run as near to it as the controller came, and a warning tells more.
   */
  status: "completed" | "stopped" | "unreachable" | "infeasible";
  /** The names of the faces, in the order of all sizes. */
  faces: string[];
  final: ShapeSnapshot;
  /** At each output time that was reached, and at the end of a batch that stopped. */
  history: ShapeSnapshot[];
  /** `size` is that of the first face. `null` if there are no crystals. */
  distributions: { size: CrystalStatistics; aspect: CrystalStatistics; volume: CrystalStatistics } | null;
  /** The weighted crystals at the end: `sizes[face][i]` stands for `count[i]` crystals. */
  crystals: { count: Float64Array; sizes: Float64Array[] };
  momentModel?: MomentHistory;
  /** With `verify`: the largest relative error of the final c, count, mean aspect, mean sizes and time; else `null`. */
  errorEstimate: number | null;
  /** The gap between the solute removed and the crystal mass formed, over all the solute. */
  balanceError: number;
  warnings: Warning[];
  /** `events` are those of live lattices. */
  cost: { steps: number; aggregationSteps: number; events: number };
}
