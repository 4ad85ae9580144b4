// Simple ways to cool, each with one free number that is set by the target.
import { findRoot, type RunControl } from "@ostwald/numerics";
import { checkpoint } from "@ostwald/numerics/internal";
import type { Recipe } from "./problem";
import type { ReducedBatch } from "./reduced/reduced-batch";
import type { Demand, Task } from "./task";

export interface Attempt {
  readonly recipe: Recipe;
  /** Relative to the demand, and negative if the batch falls short. Exactly 0 if it is met. */
  readonly excess: number;
}

const MET = 1e-5;
/** A rough model may jump across a root. From this near, the optimizer or the full model does the rest. */
const JUMP = 0.03;

/** The first member that meets the demand along `values`, or else the nearest. */
export function search(member: (value: number) => Attempt, values: readonly number[], zooms: number = 2): Attempt {
  let best = member(values[0]);
  let nearest = 0;
  const excessAt = (value: number): number => {
    const attempt = member(value);
    if (Math.abs(attempt.excess) < Math.abs(best.excess)) best = attempt;
    return Math.abs(attempt.excess) < MET / 10 ? 0 : attempt.excess;
  };
  for (let i = 1, before = best.excess; i < values.length && Math.abs(best.excess) >= MET; i++) {
    const after = excessAt(values[i]);
    if (after === best.excess) nearest = i;
    if (before * after < 0) {
      const known = (value: number): number => (value === values[i] ? after : before);
      const within = (value: number): number =>
        value === values[i] || value === values[i - 1] ? known(value) : excessAt(value);
      findRoot(within, values[i - 1], values[i], { absoluteTolerance: 1e-9 * Math.abs(values[i] - values[i - 1]) });
      return Math.abs(best.excess) < JUMP ? { ...best, excess: 0 } : best;
    }
    before = after;
  }
  // Faster cooling can give the seeds less, since nuclei take the solute. The peak may lie between two values.
  if (Math.abs(best.excess) >= MET && zooms > 0 && nearest > 0 && nearest < values.length - 1) {
    const [from, at, to] = values.slice(nearest - 1, nearest + 2);
    return search(member, [from, (from + at) / 2, at, (at + to) / 2, to], zooms - 1);
  }
  return Math.abs(best.excess) < MET ? { ...best, excess: 0 } : best;
}

/** Where a batch starts that is to have this S. */
function startFor({ vessel, window }: Task, S: number): number {
  if (!window.startIsFree) return window.start;
  const { concentration, initialDissolved } = vessel.batch.balance;
  const solubility = concentration(initialDissolved) / S;
  const wanted = window.temperatureOf(solubility) ?? (solubility < vessel.solubilityAt(window.start) ? 0 : Infinity);
  return Math.min(Math.max(wanted, window.lowest), window.start);
}

/** From saturation, or from a start that is fixed. */
export function linearCooling(batch: ReducedBatch, demand: Demand, duration: number): Attempt {
  const { window, limits } = batch.task;
  const start = startFor(batch.task, 1);
  const deepest = Math.min(start - window.lowest, limits.coolingRate * duration);
  // Nuclei are grouped by the pieces of a recipe.
  const pieces = batch.resolution.nuclei;
  const shares = new Float64Array(pieces + 1).map((_, i) => i / pieces);
  return search(
    (drop) => {
      const outcome = batch.run({ t: shares.map((s) => s * duration), T: shares.map((s) => start - s * drop) });
      const recipe = { t: Float64Array.of(0, duration), T: Float64Array.of(start, start - drop) };
      return { recipe, excess: outcome[demand.name] / demand.value - 1 };
    },
    [0, 1 / 8, 1 / 4, 1 / 2, 3 / 4, 1].map((share) => share * deepest),
  );
}

/** Holds S at the times `t` as nearly as the limits on the temperature and on growth allow. */
export function holding(batch: ReducedBatch, S: number, t: Float64Array, demand: Demand): Attempt {
  const { task, equations } = batch;
  const { window, limits } = task;
  const T = new Float64Array(t.length);
  const y = batch.initial.slice();
  const trial = y.slice();
  const surplus = (): number => {
    const ofGrowth = limits.growthRate < Infinity ? equations.growthOfNuclei / limits.growthRate - 1 : -Infinity;
    return Math.max(S < Infinity ? (equations.inVessel.S - S) / (S - 1) : -1, ofGrowth);
  };
  /** The coldest that leaves no surplus. It is sought from `guess`, so that few trials are far off. */
  const settle = (
    surplusAt: (T: number) => number,
    cold: number,
    warm: number,
    guess: number,
    reach: number,
  ): number => {
    const seen = new Map<number, number>();
    const f = (value: number): number => {
      if (!seen.has(value)) seen.set(value, surplusAt(value));
      const found = seen.get(value) as number;
      return Math.abs(found) < 1e-7 ? 0 : found;
    };
    let from = Math.min(Math.max(guess, cold), warm);
    const side = Math.sign(f(from));
    for (let step = reach; side !== 0 && from !== (side > 0 ? warm : cold); step *= 4) {
      const to = Math.min(Math.max(from + side * step, cold), warm);
      if (f(to) * side <= 0) return findRoot(f, from, to, { absoluteTolerance: 1e-9 });
      from = to;
    }
    return from;
  };

  T[0] = startFor(task, S);
  if (window.startIsFree && !task.vessel.hasJacket) {
    const atStart = (value: number): number => {
      equations.set(0, y, value);
      return surplus();
    };
    T[0] = settle(atStart, window.lowest, window.start, T[0], 0.1);
  }
  for (let i = 1, rate = 0; i < t.length; i++) {
    const span = t[i] - t[i - 1];
    batch.enter((i - 1) / (t.length - 1));
    const after = (value: number): number => {
      trial.set(y);
      batch.advance(trial, t[i - 1], t[i], T[i - 1], value);
      return surplus();
    };
    const cold = Math.max(window.lowest, T[i - 1] - limits.coolingRate * span);
    const warm = Math.min(window.highest, T[i - 1] + limits.heatingRate * span);
    T[i] = settle(after, cold, warm, T[i - 1] - rate * span, Math.max(0.3 * Math.abs(rate) * span, 0.05));
    batch.advance(y, t[i - 1], t[i], T[i - 1], T[i]);
    rate = (T[i - 1] - T[i]) / span;
  }
  return { recipe: { t, T }, excess: batch.outcome(y)[demand.name] / demand.value - 1 };
}

export function constantSupersaturation(
  batch: ReducedBatch,
  demand: Demand,
  t: Float64Array,
  control: RunControl,
): Attempt {
  const most = Math.min(batch.task.limits.supersaturation - 1, 1e3);
  const drives = [1e-6, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1, 3, 30].filter((drive) => drive < most);
  return search(
    (logDrive) => {
      checkpoint({ signal: control.signal }, 0);
      return holding(batch, 1 + Math.exp(logDrive), t, demand);
    },
    [...drives, most].map(Math.log),
  );
}
