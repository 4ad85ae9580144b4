import type { RunControl, Warning } from "@ostwald/numerics";
import type { Distribution, Method } from "@ostwald/pbe-solvers";
import type { Crystallizer } from "../crystallizer";
import type { Simulation } from "../simulation/simulation";

export const OBJECTIVES = [
  "least-nucleated-mass",
  "largest-mean-size",
  "narrowest-distribution",
  "shortest-batch",
  "closest-distribution",
] as const;

/** The mean size is d43, and the width is the coefficient of variation by mass. */
export type CoolingObjective = (typeof OBJECTIVES)[number];

/** What the batch must end with: at most one of the first three. Masses are in kg, for the whole vessel. */
export interface CoolingTarget {
  /** Of the crystals that have grown from seeds. */
  readonly seedMass?: number;
  readonly crystalMass?: number;
  /** d43, in m. */
  readonly meanSize?: number;
  /** For `closest-distribution`. Only its shape counts. */
  readonly distribution?: Distribution;
}

/** Those of the temperature and its rates apply to the jacket, if there is one. */
export interface CoolingLimits {
  /** In kelvin. */
  readonly temperature?: { readonly min?: number; readonly max?: number };
  /** In K/s. Default: no limit. */
  readonly coolingRate?: number;
  /** In K/s. Default 0: the batch is never heated. */
  readonly heatingRate?: number;
  /** The highest S = c / csat. */
  readonly supersaturation?: number;
  /** The highest growth rate of a nucleus, in m/s. */
  readonly growthRate?: number;
  /** The least share of the dissolved solute that must crystallize. */
  readonly yield?: number;
}

export interface CoolingProblem {
  /** The recipe takes the place of its `time` and its temperature programme, of which only the first value counts. */
  readonly crystallizer: Omit<Crystallizer, "time"> & Partial<Pick<Crystallizer, "time">>;
  /** In s. For `shortest-batch`, the longest allowed. */
  readonly duration: number;
  /** Default `least-nucleated-mass`. */
  readonly objective?: CoolingObjective;
  readonly target?: CoolingTarget;
  readonly limits?: CoolingLimits;
}

export interface CoolingOptions extends RunControl {
  /** Default `auto`: analytic where that applies and keeps all limits, and direct otherwise. */
  route?: "auto" | "analytic" | "direct";
  /** Takes the analytic route with the internal moment model of this order, from 3 to 30. Default: the exact model. */
  seriesOrder?: number;
  /** The straight pieces of a direct recipe, from 2 to 100. Default 20. */
  intervals?: number;
  /** These two are for the runs of the full model, as in `simulate`. */
  method?: Method;
  tolerance?: number;
  /** Whether those runs give size distributions. Default: only for `closest-distribution`. */
  distribution?: boolean;
}

/** The temperature to set, in kelvin. It is linear between the times, which ascend from 0. */
export interface Recipe {
  readonly t: Float64Array;
  readonly T: Float64Array;
}

/** The end of a batch. Masses are in kg, for the whole vessel. */
export interface BatchOutcome {
  crystalMass: number;
  /** Of the crystals that hold a seed, a piece of one, or a crystal from a feed. */
  seedMass: number;
  /** Of all the others. */
  nucleatedMass: number;
  /** d43, in m; 0 without crystals. */
  meanSize: number;
  /** The standard deviation of size by mass, over d43. */
  variation: number;
  /** The share of the dissolved solute, at the start and fed, that has crystallized. */
  yield: number;
  /** With a target distribution: the root of the integral of the squared gap in cumulative mass, over the target's d43. */
  distance?: number;
}

/** A way to cool, and what the full model makes of it. */
export interface CoolingPolicy {
  recipe: Recipe;
  outcome: BatchOutcome;
  /** The recipe at a hundred times or more, with the S that it gives. */
  course: Recipe & { readonly S: Float64Array };
  /** The highest S in `course`. */
  peakSupersaturation: number;
  simulation: Simulation;
}

/** The solution of Bajcinca and Hofmann, in their terms. */
export interface AnalyticSolution {
  /** tau_f: the integral over the batch of the growth rate at size zero, in m. */
  growthLength: number;
  /** tau_c: from this growth length on, the growth rate stays at its limit. */
  limitedFrom: number;
  /** psi: the nucleated mass that one more second would save, in kg/s. */
  costate: number;
  /** At size zero, in m/s. */
  initialGrowthRate: number;
  /** With `seriesOrder`. Moments are per m3 or kg, and each list runs over the powers from 0 to that order. */
  series?: {
    /** b: the cube of a nucleus's size, as a series in its growth length. */
    cube: Float64Array;
    /** nu: the moments of the seeds in the growth length. */
    internalMoments: Float64Array;
    /** a: m3 of the seeds, as a series in the growth length. */
    seedMoment: Float64Array;
  };
}

export interface OptimalCooling {
  route: "analytic" | "direct";
  /** `feasible` if the recipe meets the target and the limits, but the search for a better one did not converge. */
  status: "optimal" | "feasible";
  optimal: CoolingPolicy;
  /** Two common policies that meet the same target within the limits on temperature; `null` if one cannot. */
  constantSupersaturation: CoolingPolicy | null;
  linearCooling: CoolingPolicy | null;
  /** On the least nucleated mass that any recipe can give, in kg; `null` where the analytic solution does not apply. */
  lowerBound: number | null;
  upperBound: number | null;
  analytic?: AnalyticSolution;
  /** The keys of the limits that the recipe touches. */
  activeLimits: string[];
  /** The relative gap in crystal mass and d43 between the reduced and the full model, or the latter's error if larger. */
  errorEstimate: number;
  warnings: Warning[];
  /** Iterations of the optimizer, and batches or parts of one solved on the reduced model. */
  cost: { iterations: number; evaluations: number };
}
