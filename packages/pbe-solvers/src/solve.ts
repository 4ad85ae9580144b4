import { ComputationError, type RunControl } from "@ostwald/numerics";
import { invalidValue, partOfRun, requireKnownKeys, show } from "@ostwald/numerics/internal";
import { auto } from "./auto/auto";
import type { JointProblem } from "./joint/problem/problem";
import type { JointSolution } from "./joint/solution";
import { jointTask } from "./joint/task";
import type { Method } from "./method";
import type { Parcel } from "./population/parcel";
import type { Problem } from "./problem/problem";
import type { History, Ledger, Snapshot, Solution } from "./solution";
import { taskOf } from "./task";

export interface SolveOptions extends RunControl {
  /**
   * With `auto`, the error to reach: see `Solution.errorEstimate`. With a named method, it governs the time integration.
   * From 1e-12 to 0.5; default 1e-3.
   */
  tolerance?: number;
  /** Estimates the error of a named method, by solving the problem with `auto` as well. Default false. */
  verify?: boolean;
  /** False leaves out the size distributions, which lets `auto` use a faster method. Default true. */
  distribution?: boolean;
}

/** Solves a population balance. */
export function solve(problem: Problem, method?: Method, options?: SolveOptions): Solution;
/** Solves a population balance in several coordinates. */
export function solve(problem: JointProblem, method?: Method, options?: SolveOptions): JointSolution;
export function solve(
  problem: Problem | JointProblem,
  method: Method = auto(),
  options: SolveOptions = {},
): Solution | JointSolution {
  requireKnownKeys(options, [], ["tolerance", "verify", "distribution", "signal", "onProgress"]);
  const { tolerance = 1e-3, distribution = true } = options;
  checkOptions({ ...options, tolerance });
  if (typeof method?.run !== "function") throw invalidValue(["method"], "a method, such as auto() or qmom()", method);

  const isJoint = Array.isArray(problem?.coordinate);
  const task = isJoint ? jointTask(problem as JointProblem, method) : taskOf(problem as Problem, method);
  const { rowTimes, warnings } = task;
  const share = options.verify ? 0.5 : 1;
  const result = task.run({ tolerance, distribution, ...partOfRun(options, 0, share) });
  const { snapshots } = result;
  requireFiniteResult(snapshots, method.name);
  const check =
    options.verify && result.errorEstimate === undefined
      ? task.verify(result, { tolerance, distribution, ...partOfRun(options, share, 1) })
      : undefined;
  options.onProgress?.(1);

  const final = snapshots[snapshots.length - 1];
  const solution: Solution = {
    method: result.method ?? method.name,
    status: result.stopped ? "stopped" : "completed",
    initial: snapshots[0],
    final,
    history: historyOf(snapshots, rowTimes, result.stopped),
    initialDistribution: (distribution && result.initialDistribution) || null,
    distribution: (distribution && result.distribution) || null,
    errorEstimate: result.errorEstimate ?? check?.errorEstimate ?? null,
    balanceError: balanceErrorOf(snapshots, task.massPlace),
    diagnostics: result.diagnostics ?? {},
    warnings: [...warnings, ...result.warnings, ...(check?.warnings ?? [])],
    cost: result.cost,
  };
  if (result.standardErrors) {
    const { snapshots: errors, ...others } = result.standardErrors;
    const history = historyOf(errors, rowTimes, result.stopped);
    solution.standardErrors = { final: errors[errors.length - 1], history, ...others };
  }
  return task.present(solution, tolerance);
}

export function checkOptions(options: SolveOptions): void {
  const { tolerance } = options;
  if (typeof tolerance !== "number" || !(tolerance >= 1e-12 && tolerance <= 0.5)) {
    throw invalidValue(["tolerance"], "a number from 1e-12 to 0.5", tolerance);
  }
  for (const key of ["verify", "distribution"] as const) {
    if (typeof (options[key] ?? false) !== "boolean") throw invalidValue([key], "true or false", options[key]);
  }
}

function requireFiniteResult(snapshots: readonly Snapshot[], method: string): void {
  for (const { t, moments, states } of snapshots) {
    if (moments.every(Number.isFinite) && Object.values(states).every(Number.isFinite)) continue;
    const detail = `the ${method} solution is not finite at t = ${show(t)}. Check the rates and their units.`;
    throw new ComputationError("not-finite", detail);
  }
}

function historyOf(snapshots: readonly Snapshot[], rowTimes: Float64Array, stopped: boolean): History {
  const final = snapshots[snapshots.length - 1];
  const rows: Snapshot[] = [];
  let next = 0;
  for (const t of rowTimes) {
    if (t > final.t) break;
    while (snapshots[next].t < t) next++;
    rows.push(snapshots[next]);
  }
  if (stopped && rows[rows.length - 1] !== final) rows.push(final);

  const column = (read: (row: Snapshot) => number): Float64Array => new Float64Array(rows.map(read));
  const entry = (name: keyof Ledger): Float64Array => column((row) => row.ledger[name]);
  return {
    t: column((row) => row.t),
    moments: Array.from(final.moments, (_, order) => column((row) => row.moments[order])),
    states: Object.fromEntries(Object.keys(final.states).map((name) => [name, column((row) => row.states[name])])),
    ledger: {
      grown: entry("grown"),
      nucleated: entry("nucleated"),
      fed: entry("fed"),
      removed: entry("removed"),
      lost: entry("lost"),
    },
    ...(final.outflow && { outflow: rows.map((row) => row.outflow as Parcel) }),
  };
}

function balanceErrorOf(snapshots: readonly Snapshot[], massPower: number): number {
  const atStart = snapshots[0].moments[massPower] + snapshots[0].ledger.lost;
  let gap = 0;
  let involved = 0;
  for (const { moments, ledger } of snapshots) {
    const { grown, nucleated, fed, removed, lost } = ledger;
    gap = Math.max(gap, Math.abs(atStart + grown + nucleated + fed - removed - lost - moments[massPower]));
    involved = Math.max(involved, moments[massPower], atStart + Math.max(grown, 0) + nucleated + fed);
  }
  return gap === 0 ? 0 : gap / Math.max(involved, gap);
}
