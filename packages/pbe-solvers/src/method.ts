import type { RunControl, Warning } from "@ostwald/numerics";
import type { Closure } from "./joint/moments/stage";
import type { JointModel } from "./joint/problem/model";
import type { JointClasses } from "./joint/solution";
import type { FurtherProcess } from "./problem/check-processes";
import type { Model } from "./problem/model";
import type { Cost, SizeClasses, Snapshot, StandardErrors } from "./solution";
import type { Placement } from "./steady/scheme";

export interface MethodSettings extends RunControl {
  readonly tolerance: number;
  /** Whether the caller wants size distributions. */
  readonly distribution: boolean;
  /** @internal A cap on the time step, by which `auto` keeps a method from leaping over a short event. */
  readonly longestStep?: number;
}

export interface MethodResult {
  /** One for each of the model's outputs; after an early stop, for those before it and then for the stop. */
  snapshots: Snapshot[];
  stopped: boolean;
  cost: Cost;
  warnings: Warning[];
  initialDistribution?: SizeClasses;
  distribution?: SizeClasses;
  /** @internal In two coordinates, in place of those two. */
  jointDistributions?: { initialDistribution: JointClasses; distribution: JointClasses };
  errorEstimate?: number;
  standardErrors?: Omit<StandardErrors, "final" | "history"> & { snapshots: Snapshot[] };
  diagnostics?: Record<string, number>;
  /** The method that did the work, if this one chose another. */
  method?: string;
}

/** A way to solve a population balance. One that cannot express a model throws an `InputError` and names one that can. */
export interface Method {
  readonly name: string;
  /** `solve` refuses a problem with dispersion unless the method lists it here. */
  readonly alsoSolves?: readonly FurtherProcess[];
  run(model: Model, settings: MethodSettings): MethodResult;
  /** @internal Its equations for a steady state, if it has any of its own. */
  readonly steady?: Placement;
  /** @internal How it closes the equations of the cross moments, if it finds steady states in several coordinates. */
  readonly jointClosure?: (model: JointModel) => Closure;
  /** @internal For several coordinates. The moments of each snapshot are the model's `reported` ones, and then the mass. */
  runJoint?(model: JointModel, settings: MethodSettings): MethodResult;
}
