import type { Warning } from "@ostwald/numerics";
import { checkpoint } from "@ostwald/numerics/internal";
import { auto } from "../auto/auto";
import type { Method } from "../method";
import type { Model } from "../problem/model";
import type { Cost, Ledger, SizeClasses } from "../solution";
import { balanceErrorOf, classesAt, errorOf, finerRoot, shortfall, warningsAt } from "./assessment";
import type { Point } from "./balance";
import { linearized, stabilityOf } from "./first-root";
import { DIFFERENCING_ERROR, distance, type Eigenvalue, eigenvalueNear } from "./stability";
import { requireAutonomous, type SteadyProblem, steadyModel } from "./steady-model";
import { type SteadyOptions, SteadyTask } from "./task";

export interface SteadyState {
  method: string;
  /** m0 to m5, or those of them that are finite. */
  moments: Float64Array;
  states: Record<string, number>;
  /** The mass (x^3, or x) that each process gives or takes per unit time. */
  massRates: Ledger;
  /** `null` if the method has none, or none was asked for. */
  distribution: SizeClasses | null;
  /** The one with the largest real part. The state is stable if that is negative. */
  eigenvalue: Eigenvalue;
  /** The estimated distance to the true eigenvalue. `null` for a named method, unless `verify` is set. */
  eigenvalueError: number | null;
  /**
   * The largest relative error of m0 to m3 and of the states, or the L1 error of the class counts if that is larger.
   * `null` for a named method, unless `verify` is set.
   */
  errorEstimate: number | null;
  /** The relative gap between the mass that enters and the mass that leaves. */
  balanceError: number;
  warnings: Warning[];
  cost: Cost;
}

interface Found {
  readonly root: Point;
  readonly eigenvalue: Eigenvalue;
  readonly eigenvalueError: number | null;
  readonly errorEstimate: number | null;
}

/** Gives the finer of two roots, with their difference. */
function toTolerance(model: Model, task: SteadyTask): Found {
  for (let coarse = task.root(model); ; coarse = task.again(coarse)) {
    const root = finerRoot(coarse);
    const { eigenvalue: rough, spread } = stabilityOf(coarse);
    const near = eigenvalueNear(root.balance, linearized(root), rough);
    // A real one is often repeated, and then better known as the centre of its cluster.
    const eigenvalue = rough.imaginary > 0 ? near : rough;
    const change = distance(near, rough) + spread;
    const eigenvalueError = change + DIFFERENCING_ERROR * Math.hypot(rough.real, rough.imaginary);
    const errorEstimate = errorOf(coarse, root, task);
    const inSwing = rough.imaginary > Math.abs(rough.real) ? change / rough.imaginary : 0;
    if (!task.tighten(Math.max(errorEstimate, inSwing))) return { root, eigenvalue, eigenvalueError, errorEstimate };
  }
}

function byNamedMethod(model: Model, task: SteadyTask, options: SteadyOptions): Found {
  const root = task.root(model);
  const { eigenvalue } = stabilityOf(root);
  if (!task.verify) return { root, eigenvalue, eigenvalueError: null, errorEstimate: null };
  const reference = toTolerance(model, new SteadyTask(auto(), options));
  return {
    root,
    eigenvalue,
    eigenvalueError: distance(eigenvalue, reference.eigenvalue) + Number(reference.eigenvalueError),
    errorEstimate: errorOf(root, reference.root, task) + Number(reference.errorEstimate),
  };
}

/** The steady state, stable or not, that lies nearest to where a vessel goes from its initial state. */
export function solveSteady(problem: SteadyProblem, method: Method = auto(), options: SteadyOptions = {}): SteadyState {
  const task = new SteadyTask(method, options);
  const { model, warnings } = steadyModel(problem);
  checkpoint(options, 0);
  const { root, ...found } = task.isAuto ? toTolerance(model, task) : byNamedMethod(model, task, options);
  warnings.push(...warningsAt(root), ...shortfall(found.errorEstimate, task.tolerance));
  if (Math.abs(found.eigenvalue.real) <= (found.eigenvalueError ?? 0)) {
    const message = "The leading eigenvalue is within its error of the imaginary axis, so stability is undecided.";
    warnings.push({ code: "stability-undecided", message });
  }
  const observed = root.balance.observe(root.u);
  requireAutonomous(model, root.balance.now, observed.moments[1] / observed.moments[0] || 1);
  options.onProgress?.(1);
  return {
    method: task.reportedName,
    ...observed,
    distribution: (task.distribution && classesAt(root, task.tolerance)) || null,
    ...found,
    balanceError: balanceErrorOf(observed),
    warnings,
    cost: task.search.cost,
  };
}
