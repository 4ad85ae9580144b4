import type { RunControl, Warning } from "@ostwald/numerics";
import type { JointModel } from "./joint/problem/model";
import type { Model } from "./problem/model";
import type { Cost, SizeClasses, Snapshot } from "./solution";

export interface MethodSettings extends RunControl {
  readonly tolerance: number;
  /** Whether the caller wants size distributions. */
  readonly distribution: boolean;
}

export interface MethodResult {
  /** One for each of the model's outputs; after an early stop, for those before it and then for the stop. */
  snapshots: Snapshot[];
  stopped: boolean;
  cost: Cost;
  warnings: Warning[];
  initialDistribution?: SizeClasses;
  distribution?: SizeClasses;
  errorEstimate?: number;
  diagnostics?: Record<string, number>;
  /** The method that did the work, if this one chose another. */
  method?: string;
}

/** A way to solve a population balance. One that cannot express a model throws an `InputError` and names one that can. */
export interface Method {
  readonly name: string;
  run(model: Model, settings: MethodSettings): MethodResult;
  /** For several coordinates. The moments of each snapshot are the model's `reported` ones, and then the mass. */
  runJoint?(model: JointModel, settings: MethodSettings): MethodResult;
}
