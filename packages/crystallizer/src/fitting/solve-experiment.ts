import { CancelledError, ComputationError, InputError, type Warning } from "@ostwald/numerics";
import {
  auto,
  closedMoments,
  type Method,
  type Problem,
  qmom,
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
/** The length of a solve for a sample taken at the start, since no run may have none. */
const INSTANT = 1e-15;
const ROUGH_NODES = 4;
const ROUGH_TOLERANCE = 1e-2;
const SAMPLING_NOISE = 0.02;
const MOMENT_NAMES = ["m0", "m1", "m2", "m3", "m4", "m5"];
const PERCENTILES = ["d10", "d50", "d90"] as const;
const VESSEL_NAMES = ["T", "TC", "c", "csat", "S", "crystalMass", "jacket", "antisolvent"];

export interface Effort extends Pick<SolveOptions, "verify" | "signal"> {
  /** Allows a cheaper solve than the run asks for. */
  readonly rough?: boolean;
}

/** A solve of one run, as observations see it. */
export interface Course {
  /** By name, a value for each time asked for. Those that come from the distribution have one at the last time only. */
  readonly columns: ReadonlyMap<string, ArrayLike<number>>;
  readonly distribution: SizeClasses | null;
  readonly method: string;
  /** The relative noise of the values, as the parameters change. */
  readonly precision: number;
  readonly isRough: boolean;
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
): Omit<Course, "precision" | "isRough"> {
  const last = times.length - 1;
  const time = { end: times[last] || INSTANT, outputs: times };
  const solved =
    "vessel" in system ? simulate({ ...system, time }, method, options) : solve({ ...system, time }, method, options);
  const { history, distribution } = solved;
  const columns = new Map<string, ArrayLike<number>>([["t", times]]);
  if ("states" in history) {
    for (const [name, column] of Object.entries(history.states)) columns.set(name, column);
  } else {
    const { T, c, csat, S, jacket, antisolvent, ledger } = history;
    const TC = T?.map((kelvin) => kelvin - ZERO_CELSIUS);
    const own = { T, TC, c, csat, S, jacket, antisolvent, crystalMass: ledger.crystals };
    for (const [name, column] of Object.entries(own)) if (column) columns.set(name, column);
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

/** The noise of a solution by `auto`, whose mesh changes with the parameters. */
export function adaptivePrecision(tolerance: number = 1e-3): number {
  return Math.min(tolerance / 10, 0.01);
}

/**
 * Solves a run at ascending `times`. `auto` solves at least twice to estimate its error, so where it would choose closed
 * moments they are used directly. Where it would not, a `rough` solve takes quadrature or a coarse mesh in its place.
 */
export function solveExperiment(
  { method, tolerance = 1e-3 }: Experiment,
  system: System,
  times: readonly number[],
  { rough, ...options }: Effort & Pick<SolveOptions, "distribution">,
): Course {
  const tight = Math.max(Math.min(tolerance, 1e-2) / TIGHTENING, 1e-12);
  const stepping = (chosen: Method, isRough: boolean): Course => {
    const course = solveWith(system, times, chosen, { ...options, tolerance: tight });
    // It would speak of the tightened tolerance. The fit judges the error against the residuals.
    const warnings = course.warnings.filter(({ code }) => code !== "tolerance-not-met");
    const precision =
      chosen.name === "monte-carlo" ? SAMPLING_NOISE : tight / (chosen.name === "closed-moments" ? 100 : 10);
    return { ...course, warnings, precision, isRough };
  };
  if (method && method.name !== "auto") return stepping(method, false);
  try {
    if (!options.distribution) return stepping(closedMoments(), false);
  } catch (error) {
    if (!(error instanceof InputError && error.code === "not-closed")) throw error;
  }
  try {
    if (rough && !options.distribution) return stepping(qmom({ nodes: ROUGH_NODES }), true);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  const used = rough ? Math.max(tolerance, ROUGH_TOLERANCE) : tolerance;
  const course = solveWith(system, times, auto(), { ...options, tolerance: used });
  return { ...course, precision: adaptivePrecision(used), isRough: used !== tolerance };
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
