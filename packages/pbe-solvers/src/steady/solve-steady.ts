import type { Warning } from "@ostwald/numerics";
import { checkpoint } from "@ostwald/numerics/internal";
import { auto } from "../auto/auto";
import { classesOfParcel } from "../characteristics/parcel-classes";
import type { Method } from "../method";
import type { Parcel } from "../population/parcel";
import type { Cost, Ledger, SizeClasses } from "../solution";
import { balanceErrorOf, classesAt, errorOf, finerRoot, shortfall, warningsAt } from "./assessment";
import type { Point } from "./balance";
import { linearized, stabilityOf } from "./first-root";
import { type JointSteadyState, namedState } from "./joint/results";
import { withoutReference } from "./joint/start-up";
import type { SteadyModel } from "./scheme";
import { DIFFERENCING_ERROR, distance, type Eigenvalue, eigenvalueNear } from "./stability";
import { type JointSteadyProblem, requireAutonomous, type SteadyProblem, steadyModel } from "./steady-model";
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
  /** If the problem has an `outflow`: the particles weighted by it, which another problem can take as `feed.parcel`. */
  outflow?: Parcel;
  /** Those in the classes of `distribution`, if the method is `auto`. */
  outflowDistribution?: SizeClasses;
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

/** The largest relative difference of m0 to m3 in the outflows of two roots, which may weigh what the cells resolve poorly. */
function outflowError(rough: Point, better: Point): number {
  const { outflow } = better.balance.model;
  if (!outflow) return 0;
  const [seen, exact] = [rough, better].map(({ balance, u }) => {
    balance.observe(u);
    return balance.now.parcel(outflow, 4).moments.subarray(0, 4);
  });
  return Math.max(...exact.map((moment, k) => Math.abs(seen[k] - moment) / Math.max(seen[k], moment) || 0));
}

/** Gives the finer of two roots, with their difference. */
function toTolerance(model: SteadyModel, task: SteadyTask): Found {
  for (let coarse = task.root(model); ; coarse = task.again(coarse)) {
    const root = finerRoot(coarse);
    const { eigenvalue: rough, spread } = stabilityOf(coarse);
    const near = eigenvalueNear(root.balance, linearized(root), rough);
    // A real one is often repeated, and then better known as the centre of its cluster.
    const eigenvalue = rough.imaginary > 0 ? near : rough;
    const change = distance(near, rough) + spread;
    const eigenvalueError = change + DIFFERENCING_ERROR * Math.hypot(rough.real, rough.imaginary);
    const errorEstimate = Math.max(errorOf(coarse, root, task), outflowError(coarse, root));
    const inSwing = rough.imaginary > Math.abs(rough.real) ? change / rough.imaginary : 0;
    if (!task.tighten(Math.max(errorEstimate, inSwing))) return { root, eigenvalue, eigenvalueError, errorEstimate };
  }
}

function byNamedMethod(model: SteadyModel, task: SteadyTask, options: SteadyOptions, warnings: Warning[]): Found {
  const root = task.root(model);
  const { eigenvalue } = stabilityOf(root);
  const obstacles = task.verify && model.joint ? withoutReference([model.joint]) : [];
  warnings.push(...obstacles);
  if (!task.verify || obstacles.length > 0) return { root, eigenvalue, eigenvalueError: null, errorEstimate: null };
  const reference = toTolerance(model, new SteadyTask(auto(), options, model.joint !== undefined));
  return {
    root,
    eigenvalue,
    eigenvalueError: distance(eigenvalue, reference.eigenvalue) + Number(reference.eigenvalueError),
    errorEstimate:
      Math.max(errorOf(root, reference.root, task), outflowError(root, reference.root)) +
      Number(reference.errorEstimate),
  };
}

/** The steady state, stable or not, that lies nearest to where a vessel goes from its initial state. */
export function solveSteady(problem: SteadyProblem, method?: Method, options?: SteadyOptions): SteadyState;
/** The same in several coordinates: by the cross moments if their equations close, or by `cqmom`. */
export function solveSteady(problem: JointSteadyProblem, method?: Method, options?: SteadyOptions): JointSteadyState;
export function solveSteady(
  problem: SteadyProblem | JointSteadyProblem,
  method: Method = auto(),
  options: SteadyOptions = {},
): SteadyState | JointSteadyState {
  const task = new SteadyTask(method, options, Array.isArray(problem?.coordinate));
  const { model, warnings } = steadyModel(problem);
  checkpoint(options, 0);
  const { root, ...found } = task.isAuto ? toTolerance(model, task) : byNamedMethod(model, task, options, warnings);
  warnings.push(...warningsAt(root), ...shortfall(found.errorEstimate, task.tolerance));
  if (Math.abs(found.eigenvalue.real) <= (found.eigenvalueError ?? 0)) {
    const message = "The leading eigenvalue is within its error of the imaginary axis, so stability is undecided.";
    warnings.push({ code: "stability-undecided", message });
  }
  const observed = root.balance.observe(root.u);
  requireAutonomous(model, root.balance.now, observed.moments[1] / observed.moments[0] || 1);
  const distribution = (task.distribution && classesAt(root, task.tolerance)) || null;
  const outflow = model.outflow && root.balance.now.parcel(model.outflow, observed.moments.length);
  options.onProgress?.(1);
  const state = {
    method: task.reportedName,
    ...observed,
    distribution,
    ...(outflow && { outflow }),
    ...(distribution &&
      outflow?.cells && { outflowDistribution: classesOfParcel(outflow, distribution, model.massPower) }),
    ...found,
    balanceError: balanceErrorOf(observed),
    warnings,
    cost: task.search.cost,
  };
  return model.joint ? namedState(state, model.joint, task.tolerance) : state;
}
