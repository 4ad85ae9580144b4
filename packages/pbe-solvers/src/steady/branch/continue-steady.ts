import { InputError, type OstwaldError, type Warning } from "@ostwald/numerics";
import {
  invalidValue,
  partOfRun,
  requireFinite,
  requireInteger,
  requireKnownKeys,
  show,
} from "@ostwald/numerics/internal";
import { auto } from "../../auto/auto";
import type { Method } from "../../method";
import type { Cost } from "../../solution";
import { differenceOf, shortfall, warningsAt } from "../assessment";
import { type JointBranch, namedBranch } from "../joint/results";
import { withoutReference } from "../joint/start-up";
import type { SteadyModel } from "../scheme";
import { type JointSteadyProblem, requireAutonomous, type SteadyProblem, steadyModel } from "../steady-model";
import { type SteadyOptions, SteadyTask } from "../task";
import type { Bifurcation } from "./bifurcations";
import type { Family } from "./station";
import { type BranchPoint, Walk } from "./walk";

export interface ParameterRange {
  readonly from: number;
  readonly to: number;
  /** The even values to visit, from 2 to 1001. More are added where the branch bends. Default 51. */
  readonly points?: number;
}

export interface Branch {
  method: string;
  /** `stalled` if the branch could not be followed out of the range. It then holds the points found. */
  status: "completed" | "stalled";
  /** Why it stalled, else `null`. */
  failure: OstwaldError | null;
  /** In their order along the branch. */
  points: BranchPoint[];
  /** The folds, and the points at which stability changes, in the same order. */
  bifurcations: Bifurcation[];
  /**
   * The largest relative error of m0 to m3 and of the states, taken at every tenth point, and of the parameter and the
   * period at Hopf points and folds. `null` for a named method, unless `verify` is set.
   */
  errorEstimate: number | null;
  balanceError: number;
  warnings: Warning[];
  cost: Cost;
}

/** A delay vanishes from the model where its lag is zero. That place is taken this far inside the range. */
const INSIDE = 1e-6;

type ProblemAt = (parameter: number) => SteadyProblem | JointSteadyProblem;
type BranchOptions = Omit<SteadyOptions, "distribution">;

function familyOf(problemAt: ProblemAt, from: number, to: number): Family {
  const parameterAt = (place: number): number => {
    const value = from * (1 - place) + to * place;
    // Even steps such as 0.3 are to read so.
    const rounded = Number(value.toPrecision(12));
    return Math.abs(rounded - value) < 1e-15 * Math.abs(value) ? rounded : value;
  };
  const build = (place: number): SteadyModel => steadyModel(problemAt(parameterAt(place))).model;
  const delays = build(INSIDE).delays.length;
  return {
    parameterAt,
    modelAt(place): SteadyModel {
      const model = build(place);
      return model.delays.length < delays ? build(Math.min(Math.max(place, INSIDE), 1 - INSIDE)) : model;
    },
  };
}

/** The error of a branch, as one by `auto` shows it. A bifurcation that only one of them has counts as an error of 1. */
function errorAgainst({ points, bifurcations, last }: Walk, reference: Branch): number {
  const { model, search } = last.root.balance;
  const errors = points.map((point) => {
    const same = reference.points.filter(({ parameter }) => parameter === point.parameter);
    return same.length > 0 ? Math.min(...same.map((exact) => differenceOf(point, exact, model, search))) : 0;
  });
  for (let i = 0; i < Math.max(bifurcations.length, reference.bifurcations.length); i++) {
    const [own, exact] = [bifurcations.at(i), reference.bifurcations.at(i)];
    if (!own || own.kind !== exact?.kind) errors.push(1);
    else
      errors.push(Math.abs(own.parameter / exact.parameter - 1), Math.abs((own.period ?? 1) / (exact.period ?? 1) - 1));
  }
  return Math.max(...errors) + Number(reference.errorEstimate);
}

/**
 * Follows the steady state at `range.from` along a parameter, round any folds, until it leaves the range. `problemAt` gives
 * the problem for a value of the parameter. Check `status`: a branch that stalls is returned, not thrown.
 */
export function continueSteady(
  problemAt: (parameter: number) => SteadyProblem,
  range: ParameterRange,
  method?: Method,
  options?: BranchOptions,
): Branch;
/** The same in several coordinates: by the cross moments if their equations close, or by `cqmom`. */
export function continueSteady(
  problemAt: (parameter: number) => JointSteadyProblem,
  range: ParameterRange,
  method?: Method,
  options?: BranchOptions,
): JointBranch;
export function continueSteady(
  problemAt: ProblemAt,
  range: ParameterRange,
  method: Method = auto(),
  options: BranchOptions = {},
): Branch | JointBranch {
  const { branch, model, tolerance } = followBranch(problemAt, range, method, options);
  return model.joint ? namedBranch(branch, model.joint, tolerance) : branch;
}

function followBranch(
  problemAt: ProblemAt,
  range: ParameterRange,
  method: Method,
  options: BranchOptions,
): { branch: Branch; model: SteadyModel; tolerance: number } {
  if (typeof problemAt !== "function") throw invalidValue(["problemAt"], "a function of the parameter", problemAt);
  requireKnownKeys(range, ["range"], ["from", "to", "points"]);
  const [from, to] = [requireFinite(range.from, ["range", "from"]), requireFinite(range.to, ["range", "to"])];
  if (!(Math.abs(to - from) > 1e-9 * Math.abs(from)))
    throw invalidValue(["range", "to"], `a value other than ${show(from)}`, to);
  const intervals = requireInteger(range.points ?? 51, ["range", "points"], 2, 1001) - 1;
  requireKnownKeys(options, [], ["tolerance", "verify", "signal", "onProgress"]);
  const problem = problemAt(from);
  const task = new SteadyTask(method, { ...options, distribution: false }, Array.isArray(problem?.coordinate));
  const { model, warnings } = steadyModel(problem);
  const family = familyOf(problemAt, from, to);
  if (model.outflow) {
    throw new InputError("unsupported", "a branch records no outflow. Leave it out, or use solveSteady.", ["outflow"]);
  }
  // A process whose rate is zero at the start is absent there, but may need moments of its own.
  const beside = model.joint ? family.modelAt(INSIDE) : model;
  const obstacles = task.verify && !task.isAuto && beside.joint ? withoutReference([beside.joint]) : [];
  const isVerified = task.verify && !task.isAuto && obstacles.length === 0;

  let first = task.root(family.modelAt(0), beside);
  const { moments } = first.balance.observe(first.u);
  requireAutonomous(first.balance.model, first.balance.now, moments[1] / moments[0] || 1);
  let done = isVerified ? 0.3 : 0.7;
  let walk = new Walk(family, task, intervals, first, partOfRun(options, 0, done));
  for (; task.isAuto && !walk.failure && task.tighten(walk.error); done = (1 + done) / 2) {
    first = task.again(first);
    walk = new Walk(family, task, intervals, first, partOfRun(options, done, (1 + done) / 2));
  }
  const reference =
    isVerified && followBranch(problemAt, range, auto(), { ...options, ...partOfRun(options, done, 1) }).branch;
  const errorEstimate = reference ? errorAgainst(walk, reference) : task.isAuto ? walk.error : null;
  options.onProgress?.(1);

  const atEnds = new Map([first, walk.last.root].flatMap(warningsAt).map((warning) => [warning.code, warning]));
  warnings.push(...obstacles, ...atEnds.values(), ...shortfall(errorEstimate, task.tolerance));
  if (!walk.failure && walk.last.pace < 0) {
    const message = `The branch turns back at a fold and returns to ${show(from)}, so it does not reach ${show(to)}.`;
    warnings.push({ code: "branch-returns", message });
  }
  const branch: Branch = {
    method: task.reportedName,
    status: walk.failure ? "stalled" : "completed",
    failure: walk.failure ?? null,
    points: walk.points,
    bifurcations: walk.bifurcations,
    errorEstimate,
    balanceError: walk.balanceError,
    warnings,
    cost: task.search.cost,
  };
  return { branch, model, tolerance: task.tolerance };
}
