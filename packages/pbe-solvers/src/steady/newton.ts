import { type Point, recordRoot, replaced } from "./balance";
import { Linearization, movedBy } from "./linearization";

/** An old Jacobian serves while each step is this much shorter than the one before. */
const CONTRACTION = 0.5;
/** Steps that stop shrinking below this size are round-off. */
export const NOISE = 1e-7;
const LEAST_DAMPING = 1 / 64;
const MOST_JACOBIANS = 15;
const MOST_TIME_STEPS = 40;
const MOST_REFITS = 60;

/**
 * Damped Newton iteration, judged by the length of the next step. With a `shift`, it takes one rough implicit Euler step
 * of the length 1 / `shift` instead. It starts with the Jacobian from `nearby`, if given. Gives nothing if it does not converge.
 */
export function newton({ balance, u: start }: Point, shift: number = 0, nearby?: Linearization): Point | undefined {
  const { search } = balance;
  const precision = shift > 0 ? 1e-3 : search.precision;
  const rates = new Float64Array(start.length);
  const stepAt = (u: Float64Array, linear: Linearization): Float64Array => {
    if (!balance.attempt(u, rates)) return rates.map(() => Number.NaN);
    for (let i = 0; i < u.length; i++) rates[i] -= shift * (u[i] - start[i]);
    return linear.step(rates, shift);
  };
  let u = start;
  for (let round = 0; round < (shift > 0 ? MOST_JACOBIANS / 3 : MOST_JACOBIANS); round++) {
    const isBorrowed = round === 0 && nearby !== undefined;
    const linear = isBorrowed ? nearby : Linearization.at({ balance, u });
    if (!linear) return undefined;
    let step = stepAt(u, linear);
    let size = linear.norm(step);
    if (!Number.isFinite(size)) return undefined;
    let isFresh = !isBorrowed;
    for (let damping = 1; size > precision; ) {
      search.cost.steps++;
      const trial = movedBy(u, damping, step);
      const next = stepAt(trial, linear);
      const ratio = linear.norm(next) / size;
      if (ratio <= 1 - damping / 4) {
        [u, step, size, isFresh] = [trial, next, ratio * size, false];
        if (damping < 1 || ratio > CONTRACTION) break;
      } else if (size < NOISE) size = 0;
      else if (!isFresh) break;
      else if (damping > LEAST_DAMPING) damping /= 2;
      else return undefined;
    }
    // Unknowns that have shrunk a lot were judged too kindly.
    const isJudged = shift > 0 || balance.scales(u).every((scale, i) => scale > linear.scales[i] / 100);
    if (size <= precision && isJudged) return { balance, u };
  }
  return undefined;
}

/** Pseudo-transient continuation: ever longer implicit steps, which damp oscillations, until Newton's method takes over. */
function relax(start: Point, time: number): Point | undefined {
  let point = start;
  for (let count = 0, step = time; count < MOST_TIME_STEPS && step > 1e-7 * time && step < 1e9 * time; count++) {
    const next = newton(point, 1 / step);
    const root = next && step > 30 * time ? newton(next) : undefined;
    if (root) return root;
    point = next ?? point;
    step *= next ? 3 : 0.2;
  }
  return undefined;
}

/** Solves, and fits the scheme to the solution, until it suits. `time` is about that in which the vessel responds. */
export function settle(start: Point, time: number): Point | undefined {
  const root = newton(start) ?? relax(start, time);
  return root && fitted(root, time);
}

/** A root in a scheme that suits it. Without a `time`, only Newton's method is tried. */
export function fitted(first: Point, time?: number): Point | undefined {
  let root: Point | undefined = first;
  for (let round = 0; root && round < MOST_REFITS; round++) {
    if (!recordRoot(root)) {
      root = newton(root);
      continue;
    }
    const { balance, u } = root;
    balance.observe(u);
    const placed = balance.equations.refit?.(balance.own(u), round < 3);
    if (!placed) return root;
    const guess: Point = replaced(root, placed);
    root = newton(guess) ?? (time === undefined ? undefined : relax(guess, time));
  }
  return undefined;
}
