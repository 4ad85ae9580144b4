// How far a steady state can be trusted.
import type { Warning } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { countDifference } from "../auto/compare";
import { classEdgesFor, classesOf } from "../characteristics/classes";
import type { JointModel } from "../joint/problem/model";
import type { SizeClasses } from "../solution";
import { type Observed, type Point, replaced, type Search } from "./balance";
import { linearized, notFound } from "./first-root";
import { newton } from "./newton";
import type { SteadyModel } from "./scheme";
import type { SteadyTask } from "./task";

/** This share of the cells' accuracy is added to an estimate, for what both grids have in common, such as the feed's cubics. */
const UNSEEN = 0.01;
/** A state smaller than this share of its peak is measured against that share. */
const FLOOR = 1e-6;

export function finerGuess(point: Point): Point {
  const placed = point.balance.equations.finer?.(point.balance.own(point.u));
  return placed ? replaced(point, placed) : point;
}

export function finerRoot(point: Point): Point {
  const guess = finerGuess(point);
  const root = newton(guess);
  if (root) return root;
  throw notFound(guess);
}

/** The largest relative difference of the states, and of m0 to m3 or all cross moments. */
export function differenceOf(
  rough: Omit<Observed, "massRates">,
  better: Omit<Observed, "massRates">,
  { joint }: SteadyModel,
  { peaks }: Search,
): number {
  const gap = (value: number, exact: number, floor: number): number =>
    value === exact ? 0 : Math.abs(value - exact) / (Math.max(Math.abs(exact), floor) || Math.abs(value));
  return Math.max(
    ...better.moments
      .slice(0, joint?.reported.length ?? 4)
      .map((moment, order) => gap(rough.moments[order] ?? moment, moment, 0)),
    ...Object.entries(better.states).map(([name, value], i) => gap(rough.states[name], value, FLOOR * peaks.states[i])),
  );
}

/** In the given classes, or in its own or suitable ones. */
export function classesAt({ balance, u }: Point, tolerance: number, like?: SizeClasses): SizeClasses | undefined {
  const { equations, model } = balance;
  const profile = equations.profile?.(balance.own(u));
  if (!profile) return equations.classes?.(balance.own(u));
  const edges = like
    ? Float64Array.from([like.lower[0], ...like.upper])
    : classEdgesFor(profile, model.massPower, 0.01 * Math.min(tolerance, 1e-3), equations.primaryMass ?? 0);
  return classesOf(profile, edges, model.massPower);
}

/** Closed equations have no error but what Newton's method has left, and that of the given distributions' moments. */
function closedError(root: Point, { initial, feed, removal }: JointModel): number {
  const linear = linearized(root);
  const rates = new Float64Array(root.u.length);
  root.balance.evaluate(root.u, rates);
  const given = feed?.population.error ?? (removal ? 0 : initial.error);
  return 2 * linear.norm(linear.step(rates)) + root.balance.search.precision + given;
}

/** The error of `rough`, as a root of `auto` shows it. */
export function errorOf(rough: Point, better: Point, task: SteadyTask): number {
  const [seen, exact] = [rough, better].map(({ balance, u }) => balance.observe(u));
  const { model } = better.balance;
  const error = differenceOf(seen, exact, model, task.search);
  if (model.joint) return error + closedError(better, model.joint);
  const classes = task.distribution ? classesAt(rough, task.tolerance) : undefined;
  const reference = classes && classesAt(better, task.tolerance, classes);
  const unseen = UNSEEN * Math.min(task.accuracy, task.tolerance);
  return Math.max(error, classes && reference ? countDifference(classes, reference, []) : 0) + unseen;
}

/** The gap between the mass that enters and the mass that leaves, as a share of the larger. */
export function balanceErrorOf({ massRates: { grown, nucleated, fed, removed, lost } }: Observed): number {
  const turnover = Math.max(Math.abs(grown), nucleated + fed, removed + lost);
  const gap = Math.abs(grown + nucleated + fed - removed - lost);
  // Particles that only grow and dissolve leave no turnover in the ledger.
  return nucleated + fed + removed + lost > 0 ? gap / turnover : 0;
}

export function warningsAt({ balance, u }: Point): Warning[] {
  const { moments } = balance.observe(u);
  const warnings = [...(balance.equations.warnings?.(balance.own(u)) ?? [])];
  if (moments[0] === 0) {
    const message = "The steady vessel holds no particles. If it needs seeds to start, give some as initial values.";
    warnings.push({ code: "washed-out", message });
  }
  if (moments.length < 6) {
    const message = `The tail falls so slowly that m${moments.length} and the higher moments are infinite, or all but.`;
    warnings.push({ code: "infinite-moments", message });
  }
  return warnings;
}

export function shortfall(error: number | null, tolerance: number): Warning[] {
  if (error === null || error <= tolerance) return [];
  const message = `The estimated error is ${show(Number(error.toPrecision(2)))}, above the tolerance ${show(tolerance)}.`;
  return [{ code: "tolerance-not-met", message }];
}
