import { excessOf } from "@ostwald/numerics/internal";
import type { Search } from "./search";

/** The weights, in objective scales, of the first violation and of later ones in the plan of an infeasible problem. */
const FIRST_WEIGHT = 1e7;
const LATER_WEIGHT = 1e3;
const MOST_ITERATIONS = 40;

/**
 * For when a search ends outside the constraints, or cannot start. It meets the hard constraints in order of time, on a
 * growing horizon, which works even if the model runs away later. That yields either a feasible plan, or the first
 * constraints that cannot be met and the nearest that they can be approached. The plan is left in `search.x`.
 */
export function rescue(search: Search): "feasible" | "infeasible" | "failed" {
  const { layout, x } = search;
  const best = x.slice();
  let reached = levelOf(search);
  for (let stride = 1; reached < layout.topLevel; ) {
    const level = Math.min(nextLevel(search, reached) + stride - 1, layout.topLevel);
    const shortfall = approach(search, best, reached, level, stride === 1);
    if (shortfall === 0) {
      best.set(x);
      reached = Math.max(levelOf(search), level);
      stride *= 4;
    } else if (stride > 1) stride = Math.max(1, stride >> 3);
    else if (shortfall === Infinity) return "failed";
    else {
      improve(search, level, shortfall);
      reached = levelOf(search);
      if (reached < level) return "infeasible";
      best.set(x);
    }
  }
  x.set(best);
  return "feasible";
}

/**
 * For a first guess that proves optimal as it stands. It may only be level: a pendulum hanging at rest, or a process that
 * does nothing until an input passes a threshold. Searches from two plain plans, and keeps the best optimum in hand.
 */
export function leavePlateau(search: Search): void {
  const { x, sqp } = search;
  const start = x.slice();
  const best = x.slice();
  let least = search.totalCost();
  for (const side of ["lower", "upper"] as const) {
    x.set(start);
    steer(search, 0, side);
    sqp.point.multipliers.fill(0);
    if (search.solve() !== "optimal") continue;
    const cost = search.totalCost();
    if (!(cost < least - 10 * search.settings.tolerance * Math.abs(least))) continue;
    least = cost;
    best.set(x);
  }
  x.set(best);
  sqp.point.multipliers.fill(0);
}

function levelOf(search: Search): number {
  search.restore();
  search.predict();
  return search.levelReached();
}

/** The next level that has a hard constraint, or that ends a step. */
function nextLevel(search: Search, reached: number): number {
  const used = search.layout.rows.some(({ level }, r) => level === reached + 1 && search.isHard(r));
  return used || reached % 2 === 1 ? reached + 1 : reached + 2;
}

/** Sends the inputs from `step` on towards one of their bounds, or holds them. */
function steer(search: Search, step: number, side: "lower" | "upper" | "held"): void {
  const { x, layout, shooting } = search;
  const { inputs } = search.setup;
  const first = layout.offsets[0];
  for (let at = step > 0 ? layout.offsets[step - 1] + inputs.length : first; at < x.length; at++) {
    const j = (at - first) % inputs.length;
    const held = at - inputs.length >= first ? x[at - inputs.length] : (shooting.moves.previousInput?.[j] ?? x[at]);
    if (side === "held") x[at] = held;
    else if (Number.isFinite(inputs[j][side])) x[at] = inputs[j][side];
    else x[at] += (side === "lower" ? -1 : 1) * shooting.scale[at];
  }
  search.project();
}

/** Leaves out the cost and all beyond `level`, and gives each row after `kept` the weight 1 / its size. */
function shorten(search: Search, kept: number, level: number): boolean {
  const { shooting, layout, sqp } = search;
  shooting.trajectory.costed = false;
  shooting.activeSteps = Math.min(Math.ceil(level / 2), layout.steps);
  if (Number.isNaN(search.predict()) || !sqp.point.linearize()) return false;
  for (let i = 0; i < layout.linearRows; i++) if (shooting.penalty[i] < Infinity) shooting.penalty[i] = 0;
  for (const [r, row] of layout.rows.entries()) {
    const i = layout.linearRows + r;
    const weight = row.level <= kept ? Infinity : 1 / shooting.rowScale[i];
    shooting.penalty[i] = search.isHard(r) && row.level <= level ? weight : 0;
  }
  sqp.point.multipliers.fill(0);
  return true;
}

/** The summed violation of the hard rows up to `level`, in units of `sizes`; infinite if one up to `kept` is violated. */
function shortfallOf(search: Search, kept: number, level: number, sizes: Float64Array): number {
  const { layout, setup } = search;
  if (Number.isNaN(search.predict()) || search.levelReached() < kept) return Infinity;
  let sum = 0;
  for (const [r, row] of layout.rows.entries()) {
    if (row.level > level || !search.isHard(r) || search.shortfall(r) === 0) continue;
    const { lower, upper } = setup.limits[row.limit];
    sum += excessOf(search.rows[layout.linearRows + r], lower, upper) / sizes[layout.linearRows + r];
  }
  return sum;
}

/**
 * Lessens the violation up to `level` from `start` and, if `thorough`, from three plain plans too. Returns the least
 * found, with its plan in hand and its sizes in the model; infinite if no prediction was finite.
 */
function approach(search: Search, start: Float64Array, kept: number, level: number, thorough: boolean): number {
  const { x, shooting, settings } = search;
  const best = start.slice();
  let least = Infinity;
  let sizes: Float64Array | undefined;
  const keepIfBest = (units: Float64Array): number => {
    const shortfall = shortfallOf(search, kept, level, units);
    if (shortfall < least * (1 - 1e-9)) {
      least = shortfall;
      best.set(x);
    }
    return shortfall;
  };
  const solve = (units: Float64Array): number => {
    search.solve({ tolerance: settings.feasibility, maxIterations: MOST_ITERATIONS, onProgress: undefined });
    return keepIfBest(units);
  };
  for (const side of thorough ? ([undefined, "held", "lower", "upper"] as const) : [undefined]) {
    x.set(start);
    if (side && search.layout.freeLength) x[0] = side === "held" ? shooting.upper[0] : shooting.moves.fixedLength;
    if (side) steer(search, 0, side);
    if (!shorten(search, side ? 0 : kept, level)) continue;
    sizes ??= shooting.rowScale.slice();
    let shortfall = keepIfBest(sizes);
    if (shortfall > 0) shortfall = solve(sizes);
    // A plain plan may have given up an earlier constraint for a later one.
    if (shortfall === Infinity && side && shorten(search, kept, level)) solve(sizes);
    if (least === 0) break;
  }
  x.set(best);
  if (sizes) shooting.rowScale.set(sizes);
  return least;
}

/** Spends the freedom that the first violation leaves on the later constraints, and then on the cost. */
function improve(search: Search, level: number, shortfall: number): void {
  const { x, shooting, layout, sqp } = search;
  const nearest = x.slice();
  const sizes = shooting.rowScale.slice();
  search.restore();
  for (const side of [undefined, "lower", "upper"] as const) {
    if (side) steer(search, Math.min(Math.ceil(level / 2), layout.steps), side);
    if (Number.isNaN(search.predict()) || !sqp.point.linearize()) continue;
    sqp.point.multipliers.fill(0);
    search.solve({ maxIterations: 0, onProgress: undefined });
    for (const [r, row] of layout.rows.entries()) {
      const i = layout.linearRows + r;
      const weight = row.level === level ? FIRST_WEIGHT / sizes[i] : LATER_WEIGHT / shooting.rowScale[i];
      if (search.isHard(r) && row.level >= level) shooting.penalty[i] = weight * sqp.point.objectiveScale;
    }
    sqp.point.multipliers.fill(0);
    search.solve({ maxIterations: MOST_ITERATIONS, onProgress: undefined });
    if (shortfallOf(search, level - 1, level, sizes) <= shortfall * (1 + 1e-7)) return;
    break;
  }
  x.set(nearest);
}
