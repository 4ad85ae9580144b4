// A recipe of straight pieces as a nonlinear program. Its variables are the fall in temperature over each piece, the
// temperature at the start, and the logarithm of the duration.
import { CancelledError, minimize, OstwaldError, type RunControl } from "@ostwald/numerics";
import type { Recipe } from "../problem";
import type { ReducedBatch } from "../reduced/reduced-batch";
import type { Demand, RateLimits } from "../task";
import type { Cost } from "./costs";

/** S and the growth rate are checked so many times in each piece. */
const LOOKS = 3;
/** Of a difference, as a share of the variable's scale. */
const INCREMENT = 3e-4;
/** A mean size changes mostly with the mass that is prescribed, and so needs a finer tolerance than the rest. */
const TOLERANCE = 1e-3;
const SIZE_TOLERANCE = 5e-5;
/** Differences of an adaptive integration may keep the optimizer from doing better than this. */
const USABLE_OPTIMALITY = 1e-2;
const FEASIBLE = 1e-4;

export interface Goal {
  readonly cost: Cost;
  readonly demands: readonly Demand[];
  readonly limits: RateLimits;
  /** Makes the duration free up to this. */
  readonly longest?: number;
  /** A cost that is low enough. */
  readonly enough?: number;
}

export interface Shot {
  readonly recipe: Recipe;
  readonly isFeasible: boolean;
  readonly isOptimal: boolean;
  readonly iterations: number;
  readonly evaluations: number;
}

class Shooting {
  evaluations = 0;
  readonly equalities: number;
  readonly size: number;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly scale: Float64Array;
  readonly start: Float64Array;
  private readonly pieces: number;
  private readonly shares: Float64Array;
  private readonly recipe: Recipe;
  /** The state at the start of each piece, in the last whole run. */
  private readonly saved: Float64Array[];
  private readonly y: Float64Array;
  private readonly paths: ("supersaturation" | "growthRate")[];

  constructor(
    private readonly batch: ReducedBatch,
    private readonly goal: Goal,
    guess: Recipe,
  ) {
    const { window } = batch.task;
    const { limits, longest, demands } = goal;
    const pieces = guess.t.length - 1;
    const duration = guess.t[pieces];
    this.pieces = pieces;
    this.shares = guess.t.map((t) => t / duration);
    this.recipe = { t: guess.t.slice(), T: guess.T.slice() };
    this.saved = Array.from(guess.t, () => batch.initial.slice());
    this.y = batch.initial.slice();
    this.paths = (["supersaturation", "growthRate"] as const).filter((key) => limits[key] < Infinity);
    this.equalities = demands.filter(({ name }) => name !== "yield").length;
    this.size =
      demands.length + this.paths.length * (1 + LOOKS * pieces) + this.writeLinear(new Float64Array(4 * pieces), 0);

    const count = pieces + Number(window.startIsFree) + Number(longest !== undefined);
    const range = window.highest - window.lowest;
    const typical = Math.max(guess.T[0] - Math.min(...guess.T), 0.02 * Math.min(range, 50)) / pieces;
    [this.lower, this.upper, this.scale, this.start] = [0, 1, 2, 3].map(() => new Float64Array(count));
    const define = (i: number, start: number, lower: number, upper: number, scale: number): void => {
      [this.lower[i], this.upper[i], this.scale[i]] = [lower, upper, scale];
      this.start[i] = Math.min(Math.max(start, lower), upper);
    };
    for (let i = 0; i < pieces; i++) {
      const span = (this.shares[i + 1] - this.shares[i]) * (longest ?? duration);
      const [rise, fall] = [Math.min(limits.heatingRate * span, range), Math.min(limits.coolingRate * span, range)];
      define(i, guess.T[i] - guess.T[i + 1], -rise, fall, Math.min(typical, fall + rise));
    }
    if (window.startIsFree) define(pieces, window.start - guess.T[0], 0, window.start - window.lowest, typical / 4);
    if (longest !== undefined) define(count - 1, Math.log(duration), Math.log(1e-6 * longest), Math.log(longest), 0.3);
  }

  /** Valid until the next call. */
  recipeOf(x: Float64Array): Recipe {
    const { t, T } = this.recipe;
    const { window } = this.batch.task;
    T[0] = window.start - (window.startIsFree ? x[this.pieces] : 0);
    for (let i = 0; i < this.pieces; i++) T[i + 1] = T[i] - x[i];
    if (this.goal.longest !== undefined) {
      const duration = Math.min(Math.exp(x[x.length - 1]), this.goal.longest);
      for (let i = 0; i < t.length; i++) t[i] = this.shares[i] * duration;
    }
    return this.recipe;
  }

  /** From a `first` piece above 0, what comes before is taken from the last whole run, and left as it is in `out`. */
  evaluate(x: Float64Array, out: Float64Array, first: number = 0, saves: boolean = true): number {
    const { batch, y, goal, paths, pieces } = this;
    const { t, T } = this.recipeOf(x);
    let at = goal.demands.length + (first > 0 ? paths.length * (1 + LOOKS * first) : 0);
    const look = (): void => {
      for (const key of paths) {
        const limit = goal.limits[key];
        out[at++] =
          key === "growthRate"
            ? 1 - batch.equations.growthOfNuclei / limit
            : (limit - batch.equations.inVessel.S) / (limit - 1);
      }
    };
    this.evaluations++;
    y.set(this.saved[first]);
    try {
      batch.equations.set(t[first], y, T[first]);
      if (first === 0) look();
      for (let i = first; i < pieces; i++) {
        batch.enter(i / pieces);
        batch.advance(y, t[i], t[i + 1], T[i], T[i + 1], paths.length > 0 ? LOOKS : 0, look);
        if (saves) this.saved[i + 1].set(y);
      }
    } catch (error) {
      // A trial may leave the range of a law.
      if (error instanceof OstwaldError && !(error instanceof CancelledError)) return Number.NaN;
      throw error;
    }
    const outcome = batch.outcome(y);
    for (const [i, { name, value }] of goal.demands.entries()) out[i] = outcome[name] / value - 1;
    this.writeLinear(out, at);
    return Math.max(goal.cost(outcome, t[pieces]), goal.enough ?? -Infinity);
  }

  derivatives(x: Float64Array, gradient: Float64Array, jacobian: Float64Array): void {
    const base = new Float64Array(this.size);
    const value = this.evaluate(x, base);
    const moved = x.slice();
    const out = base.slice();
    for (let j = 0; j < x.length; j++) {
      // Warmer, or shorter, is the side on which the laws hold.
      const step = INCREMENT * this.scale[j] * (x[j] - INCREMENT * this.scale[j] >= this.lower[j] ? -1 : 1);
      moved[j] = x[j] + step;
      out.set(base);
      gradient[j] = (this.evaluate(moved, out, j < this.pieces ? j : 0, false) - value) / step;
      for (let row = 0; row < this.size; row++) jacobian[row * x.length + j] = (out[row] - base[row]) / step;
      moved[j] = x[j];
    }
  }

  /** The limits on the temperature that the bounds of the variables do not keep. Gives the place after them. */
  private writeLinear(out: Float64Array, from: number): number {
    const { t, T } = this.recipe;
    const { limits, longest } = this.goal;
    const { lowest, highest } = this.batch.task.window;
    const heats = limits.heatingRate > 0;
    let at = from;
    for (let i = 1; i < t.length; i++) {
      if (heats || i === this.pieces) out[at++] = T[i] - lowest;
      if (heats) out[at++] = highest - T[i];
      if (longest === undefined) continue;
      if (limits.coolingRate < Infinity) out[at++] = limits.coolingRate * (t[i] - t[i - 1]) - (T[i - 1] - T[i]);
      if (heats) out[at++] = limits.heatingRate * (t[i] - t[i - 1]) - (T[i] - T[i - 1]);
    }
    return at;
  }
}

/** The optimizer keeps limits to its tolerance only. Those on the temperature can be kept exactly. */
function withinLimits({ t, T }: Recipe, { task }: ReducedBatch, limits: RateLimits): Recipe {
  const kept = T.slice();
  for (let i = 1; i < t.length; i++) {
    const cold = Math.max(task.window.lowest, kept[i - 1] - limits.coolingRate * (t[i] - t[i - 1]));
    const warm = Math.min(task.window.highest, kept[i - 1] + limits.heatingRate * (t[i] - t[i - 1]));
    kept[i] = Math.min(Math.max(T[i], cold), warm);
  }
  return { t: t.slice(), T: kept };
}

/** Improves on `guess`, whose times keep their proportions. */
export function shoot(batch: ReducedBatch, goal: Goal, guess: Recipe, control: RunControl): Shot {
  const shooting = new Shooting(batch, goal, guess);
  const { start, lower, upper, scale, equalities, size } = shooting;
  const found = minimize(
    {
      start,
      lower,
      upper,
      scale,
      equalities,
      inequalities: size - equalities,
      evaluate: (x, out) => shooting.evaluate(x, out),
      derivatives: (x, gradient, jacobian) => shooting.derivatives(x, gradient, jacobian),
      precision: batch.resolution.tolerance,
    },
    {
      tolerance: batch.task.objective === "largest-mean-size" ? SIZE_TOLERANCE : TOLERANCE,
      maxIterations: 150,
      signal: control.signal,
      onProgress: control.onProgress,
    },
  );
  const isFeasible = found.constraints.every((value, i) => (i < equalities ? Math.abs(value) : -value) < 10 * FEASIBLE);
  return {
    recipe: withinLimits(shooting.recipeOf(found.x), batch, goal.limits),
    isFeasible,
    isOptimal: isFeasible && (found.status === "optimal" || found.optimality < USABLE_OPTIMALITY),
    iterations: found.cost.iterations,
    evaluations: shooting.evaluations,
  };
}
