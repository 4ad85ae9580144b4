import { CancelledError, ComputationError, InputError, type Warning } from "@ostwald/numerics";
import {
  auto,
  closedMoments,
  type Method,
  type Problem,
  type SizeClasses,
  type SolveOptions,
  solve,
} from "@ostwald/pbe-solvers";
import { simulate } from "../simulation/simulate";
import { ZERO_CELSIUS } from "../vessel/temperature";
import { classMoments, diameterOf } from "./class-shares";
import type { Experiment } from "./experiment";

export type System = ReturnType<Experiment["model"]>;

/** Moment methods are cheap, so they run this much more tightly than asked, and their steps 100 times more again. */
const TIGHTENING = 10;
const MOMENT_NAMES = ["m0", "m1", "m2", "m3", "m4", "m5"];
const PERCENTILES = ["d10", "d50", "d90"] as const;
const VESSEL_NAMES = ["T", "TC", "c", "csat", "S", "crystalMass"];

/** A solve of one run, as observations see it. */
export interface Course {
  /** By name, a value for each time asked for. Those that come from the distribution have one at the last time only. */
  readonly columns: ReadonlyMap<string, ArrayLike<number>>;
  readonly distribution: SizeClasses | null;
  readonly method: string;
  /** The relative noise of the values, as the parameters change. */
  readonly precision: number;
  readonly errorEstimate: number | null;
  readonly balanceError: number;
  readonly warnings: readonly Warning[];
}

export function coordinateOf(system: System): Problem["coordinate"] {
  return "vessel" in system ? "length" : system.coordinate;
}

/** The names that only a size distribution gives. */
export function classNames(system: System): string[] {
  return [...PERCENTILES, ...(coordinateOf(system) === "length" ? [] : ["d32", "d43"])];
}

export function observableNames(system: System): string[] {
  const own = "vessel" in system ? VESSEL_NAMES : Object.keys(system.states ?? {});
  return ["t", ...own, ...MOMENT_NAMES, "d32", "d43", ...PERCENTILES];
}

function meanSize(above: number, below: number): number {
  return below > 0 ? above / below : 0;
}

function solveWith(
  system: System,
  times: readonly number[],
  method: Method,
  options: SolveOptions,
): Omit<Course, "precision"> {
  const last = times.length - 1;
  const time = { end: times[last], outputs: times };
  const solved =
    "vessel" in system ? simulate({ ...system, time }, method, options) : solve({ ...system, time }, method, options);
  const { history, distribution } = solved;
  const columns = new Map<string, ArrayLike<number>>([["t", times]]);
  if ("states" in history) {
    for (const [name, column] of Object.entries(history.states)) columns.set(name, column);
  } else {
    const { T, c, csat, S, ledger } = history;
    for (const [name, column] of Object.entries({ c, csat, S, crystalMass: ledger.crystals }))
      columns.set(name, column);
    if (T)
      columns.set("T", T).set(
        "TC",
        T.map((kelvin) => kelvin - ZERO_CELSIUS),
      );
  }
  const { moments } = history;
  const coordinate = coordinateOf(system);
  for (const [order, column] of moments.entries()) columns.set(`m${order}`, column);
  const atEnd = (name: string, value: number): unknown =>
    columns.set(
      name,
      times.map((_, i) => (i === last ? value : Number.NaN)),
    );
  for (const order of [3, 4]) {
    const name = `d${order}${order - 1}`;
    if (coordinate === "length" && moments[order]) {
      columns.set(
        name,
        moments[order].map((above, i) => meanSize(above, moments[order - 1][i])),
      );
    } else if (distribution) {
      const total = (power: number): number => classMoments(distribution, power, coordinate).reduce((a, b) => a + b, 0);
      atEnd(name, meanSize(total(order), total(order - 1)));
    }
  }
  if (distribution) {
    for (const name of PERCENTILES) atEnd(name, diameterOf(distribution.massPercentiles?.[name] ?? 0, coordinate));
  }
  const { errorEstimate, balanceError, warnings } = solved;
  return { columns, distribution, method: solved.method, errorEstimate, balanceError, warnings };
}

/**
 * Solves a run at ascending `times`. `auto` solves at least twice to estimate its error, so where it would choose closed
 * moments they are used directly.
 */
export function solveExperiment(
  { method, tolerance = 1e-3 }: Experiment,
  system: System,
  times: readonly number[],
  options: Pick<SolveOptions, "distribution" | "verify" | "signal">,
): Course {
  const tight = Math.max(Math.min(tolerance, 1e-2) / TIGHTENING, 1e-12);
  const stepping = (chosen: Method): Course => {
    const course = solveWith(system, times, chosen, { ...options, tolerance: tight });
    // It would speak of the tightened tolerance. The fit judges the error against the residuals.
    const warnings = course.warnings.filter(({ code }) => code !== "tolerance-not-met");
    return { ...course, warnings, precision: chosen.name === "finite-volume" ? tight : tight / 100 };
  };
  if (method && method.name !== "auto") return stepping(method);
  try {
    if (!options.distribution) return stepping(closedMoments());
  } catch (error) {
    if (!(error instanceof InputError && error.code === "not-closed")) throw error;
  }
  return { ...solveWith(system, times, auto(), { ...options, tolerance }), precision: Math.min(tolerance / 10, 0.01) };
}

/**
 * Runs `work` with a signal that counts the solver's steps, and gives up after `most` of them. Unlike a clock, that
 * ends the same trials on every machine.
 */
export function withinSteps<Result>(
  most: number,
  work: (signal: { aborted: boolean }) => Result,
): { result: Result; steps: number } {
  let steps = 0;
  try {
    const result = work({
      get aborted(): boolean {
        return ++steps > most;
      },
    });
    return { result, steps };
  } catch (error) {
    if (!(error instanceof CancelledError)) throw error;
    throw new ComputationError("too-many-steps", `the model needs over ${most} steps at these values`);
  }
}
