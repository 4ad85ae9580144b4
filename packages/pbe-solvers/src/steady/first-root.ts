import { CancelledError, ComputationError, InputError, OstwaldError } from "@ostwald/numerics";
import type { Model } from "../problem/model";
import { type Point, pointOf, type Search } from "./balance";
import { Linearization } from "./linearization";
import { settle } from "./newton";
import type { Placed, SteadyModel } from "./scheme";
import { placeInCells } from "./schemes/cells";
import { type Leading, leadingEigenvalue } from "./stability";
import { type Guess, guessAfter, initialGuess, instantOf, naturalScales, naturalTime } from "./start-up";

/** The lengths of the start-ups to try, in natural times. 0 takes the initial state as it is. */
const START_UPS = [6, 60, 0];
/** The codes that say something of the vessel, and not just of one attempt. */
const VERDICTS = ["no-steady-state", "washed-out", "infinite-moments"];

/** Where a start-up ends, and what it passed on the way. */
export interface Start extends Pick<Guess, "rows"> {
  place(): Placed;
}

export function startInCells(model: Model, accuracy: number, end: number, { signal }: Search): Start {
  const { profile, rows } = end > 0 ? guessAfter(model, end, signal) : initialGuess(model);
  return { rows, place: () => placeInCells(model, profile, naturalScales(model).size, accuracy) };
}

export function linearized(point: Point): Linearization {
  const linear = Linearization.at(point);
  if (linear) return linear;
  throw point.balance.search.fault ?? new ComputationError("not-finite", "the rates have no slope at the steady state");
}

export function stabilityOf(point: Point): Leading {
  return leadingEigenvalue(point.balance, linearized(point));
}

function pointFrom(model: Model, { place, rows }: Start, search: Search): Point {
  const { peaks } = search;
  const peakOf = (read: (row: Guess["rows"][number]) => number): number =>
    Math.max(...rows.map((row) => Math.abs(read(row))));
  const initially = instantOf(model);
  const delayed = model.delays.map(({ name }) => initially.delayed(name));
  const scalars = [...model.states.map(({ name }) => rows[rows.length - 1].states[name]), ...delayed];
  peaks.number = peakOf((row) => row.moments[0]);
  peaks.states.splice(0, Infinity, ...model.states.map(({ name }) => peakOf((row) => row.states[name])));
  const point = pointOf(model, place(), scalars, search);
  // Each delay starts at the present value of its source.
  const { balance, u } = point;
  const rates = new Float64Array(u.length);
  for (const [i, { lag }] of model.delays.entries()) {
    if (balance.attempt(u, rates)) u[balance.firstDelay + i] += lag * rates[balance.firstDelay + i];
    peaks.states.push(Math.abs(u[balance.firstDelay + i]));
  }
  return point;
}

/** A state on which no rate depends, and which is still changing. */
function driftingState(point: Point): string | undefined {
  const { balance, u } = point;
  const matrix = Linearization.at(point)?.matrix;
  const isIdle = (column: number): boolean => u.every((_, row) => matrix?.[row * u.length + column] === 0);
  return balance.model.states.find((_, i) => isIdle(balance.firstState + i))?.name;
}

export function notFound(point: Point, method: string = "auto"): ComputationError {
  const { model, search } = point.balance;
  const idle = driftingState(point);
  if (idle) {
    const detail =
      "there is no steady state: no rate depends on this state, so nothing holds it at a value. Leave it out.";
    return new ComputationError("no-steady-state", detail, ["states", idle]);
  }
  if (model.joint && point.balance.scheme.cells > 0) {
    const detail =
      "no steady state of the closure was found. Try other nodes: a single one in the second coordinate if the particles " +
      "lie on a line. A run in time shows whether the vessel settles.";
    return new ComputationError("no-steady-state", detail, ["method"]);
  }
  if (method !== "auto") {
    const detail = `${method} has no steady state near that of the distribution itself. Try other options, or auto.`;
    return new ComputationError("no-steady-state", detail, ["method"]);
  }
  const cause =
    model.removal || model.joint
      ? "There may be none, as when particles grow faster than they are removed. A run in time shows where the vessel goes; " +
        "if it settles, give initial values near there."
      : "Without removal there is one only if the particles dissolve as fast as they enter.";
  const fault = search.fault ? ` On the way, ${search.fault.message}` : "";
  return new ComputationError("no-steady-state", `no steady state was found. ${cause}${fault}`);
}

/** The steady state that a start-up leads to. One from which the vessel would run straight away is taken only if no other turns up. */
export function firstRoot(model: SteadyModel, search: Search, startUp: (end: number) => Start): Point {
  const time = naturalTime(model);
  let saddle: Point | undefined;
  let tried: Point | undefined;
  let failure: OstwaldError | undefined;
  let canRun = true;
  for (const times of START_UPS) {
    if (times > 0 && !canRun) continue;
    try {
      canRun = false;
      const guess = startUp(times * time);
      canRun = true;
      tried = pointFrom(model, guess, search);
      const root = settle(tried, time);
      if (!root) continue;
      const { real, imaginary } = stabilityOf(root).eigenvalue;
      if (real <= 0 || imaginary > 0) return root;
      saddle ??= root;
    } catch (error) {
      if (!(error instanceof OstwaldError) || error instanceof CancelledError) throw error;
      if (error instanceof InputError || VERDICTS.includes(error.code)) failure ??= error;
      if (error.code === "no-steady-state") break;
    }
  }
  if (saddle) return saddle;
  if (failure || !tried) throw failure ?? new ComputationError("no-steady-state", "no steady state was found");
  throw notFound(tried);
}
