import { ActiveFactors, DEPENDENT } from "./active-factors";

const FREE = 0;
const ACTIVE = 1;
/** Implied by the active constraints, and off by rounding alone. */
const IMPLIED = 2;

/**
 * A strictly convex QP and its workspace, solved by the dual active-set method of Goldfarb and Idnani. Constraints 0 to
 * n − 1 are the bounds of the variables, and the rows follow. A penalty on the violation of a row is the same as a cap on
 * its multiplier, so soft rows need no slack variables. No test depends on the units of variables or rows.
 */
export class DenseQp {
  readonly hessian: Float64Array;
  readonly gradient: Float64Array;
  readonly rows: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly penalty: Float64Array;
  readonly x: Float64Array;
  /** Positive at a lower bound. Those that `solve` finds here name the active set to start from. */
  readonly multipliers: Float64Array;
  iterations = 0;
  private readonly factors: ActiveFactors;
  private readonly active: Int32Array;
  private readonly state: Uint8Array;
  /** For each constraint: the side that it is held at, and the range of its multiplier there. */
  private readonly target: Float64Array;
  private readonly least: Float64Array;
  private readonly most: Float64Array;
  /** The length of each normal, in the metric of H's diagonal and in that of H. */
  private readonly norms: Float64Array;
  private readonly lengths: Float64Array;
  /** The columns between which each row is not zero. */
  private readonly from: Int32Array;
  private readonly to: Int32Array;
  private readonly slope: Float64Array;
  private readonly gaps: Float64Array;
  /** The size of x in the metric of H's diagonal, which sets the rounding of every constraint. */
  private extent = 0;

  constructor(
    readonly n: number,
    readonly m: number,
  ) {
    this.hessian = new Float64Array(n * n);
    this.rows = new Float64Array(m * n);
    [this.gradient, this.x, this.slope, this.gaps] = vectors(4, n);
    [this.lower, this.upper, this.penalty, this.multipliers] = vectors(4, n + m);
    [this.target, this.least, this.most, this.norms, this.lengths] = vectors(5, n + m);
    this.penalty.fill(Infinity);
    this.factors = new ActiveFactors(n);
    this.active = new Int32Array(n);
    this.state = new Uint8Array(n + m);
    this.from = new Int32Array(m);
    this.to = new Int32Array(m);
  }

  /** Call it after changing `hessian` or `rows`. Returns false unless H is safely positive definite. */
  factor(leastPivot: number = 1e-13): boolean {
    const { n, m, rows, norms, hessian } = this;
    if (!this.factors.factor(hessian, leastPivot)) return false;
    for (let j = 0; j < n; j++) norms[j] = 1 / Math.sqrt(hessian[j * n + j]);
    for (let i = 0; i < m; i++) {
      let from = 0;
      let to = n;
      while (to > 0 && rows[i * n + to - 1] === 0) to--;
      while (from < to && rows[i * n + from] === 0) from++;
      let sum = 0;
      for (let j = from; j < to; j++) sum += Math.abs(rows[i * n + j]) * norms[j];
      this.from[i] = from;
      this.to[i] = to;
      norms[n + i] = sum;
    }
    return true;
  }

  solve(): "optimal" | "infeasible" | "iteration-limit" {
    const limit = 50 * (this.n + this.m) + 100;
    this.iterations = 0;
    this.startWarm();
    for (let refined = true; this.iterations < limit; ) {
      const worst = this.mostViolated();
      if (worst >= 0) {
        refined = false;
        if (!this.enforce(worst)) return "infeasible";
      } else if (refined) return "optimal";
      else {
        this.settle();
        refined = true;
      }
    }
    return "iteration-limit";
  }

  /** The left side of constraint `i` at `x`. */
  valueOf(i: number): number {
    const { n, rows, x } = this;
    if (i < n) return x[i];
    let sum = 0;
    for (let j = this.from[i - n], to = this.to[i - n], row = (i - n) * n; j < to; j++) sum += rows[row + j] * x[j];
    return sum;
  }

  private startWarm(): void {
    const { n, multipliers, penalty, factors } = this;
    factors.clear();
    this.state.fill(FREE);
    this.x.fill(0);
    for (let i = 0; i < multipliers.length; i++) {
      const guess = multipliers[i];
      multipliers[i] = 0;
      if (guess === 0 || !(Math.abs(guess) < penalty[i]) || factors.count === n) continue;
      this.chooseSide(i, guess > 0);
      if (!Number.isFinite(this.target[i])) continue;
      this.take(i);
      if (factors.freeLength > 1e-7 * factors.length) this.activate(i);
    }
    this.refine();
    this.settle();
  }

  /** Solves for the active set, and drops constraints until every multiplier is in its range. */
  private settle(): void {
    const { multipliers, least, most, active } = this;
    for (;;) {
      this.refine();
      let place = -1;
      let worst = 0;
      let largest = 0;
      for (let k = 0; k < this.factors.count; k++) {
        const i = active[k];
        const excess = Math.max(least[i] - multipliers[i], multipliers[i] - most[i]) * this.lengths[i];
        largest = Math.max(largest, Math.abs(multipliers[i]) * this.lengths[i]);
        if (excess > worst) place = k;
        worst = Math.max(worst, excess);
      }
      if (worst <= 1e-14 * largest) break;
      const i = active[place];
      this.release(place, multipliers[i] < least[i] ? least[i] : most[i]);
      this.refine();
    }
    for (let k = 0; k < this.factors.count; k++) {
      const i = active[k];
      multipliers[i] = Math.min(Math.max(multipliers[i], least[i]), most[i]);
    }
  }

  private refine(): void {
    const { n, m, x, slope, gaps, hessian, rows, multipliers, active, factors } = this;
    for (let i = 0; i < n; i++) {
      let sum = this.gradient[i] - multipliers[i];
      for (let j = 0; j < n; j++) sum += hessian[i * n + j] * x[j];
      slope[i] = sum;
    }
    for (let i = 0; i < m; i++) {
      const multiplier = multipliers[n + i];
      if (multiplier !== 0) for (let j = this.from[i]; j < this.to[i]; j++) slope[j] -= multiplier * rows[i * n + j];
    }
    for (let k = 0; k < factors.count; k++) gaps[k] = this.target[active[k]] - this.valueOf(active[k]);
    factors.correct(slope, gaps, x);
    for (let k = 0; k < factors.count; k++) multipliers[active[k]] += gaps[k];
  }

  /** A row whose multiplier is at its cap belongs beyond its bound, and is at fault if it lies within. */
  private mostViolated(): number {
    const { n, x, lower, upper, multipliers, norms, state } = this;
    let extent = 0;
    for (let j = 0; j < n; j++) extent = Math.max(extent, Math.abs(x[j]) / norms[j]);
    this.extent = extent;
    let found = -1;
    let worst = 1e-14 * extent;
    for (let i = 0; i < state.length; i++) {
      if (state[i] !== FREE || this.penalty[i] === 0) continue;
      const value = this.valueOf(i);
      const multiplier = multipliers[i];
      let gap = multiplier > 0 ? value - lower[i] : upper[i] - value;
      if (multiplier === 0) gap = Math.max(lower[i] - value, value - upper[i]);
      if (!(gap > 1e-14 * Math.abs(value) && gap / norms[i] > worst)) continue;
      worst = gap / norms[i];
      found = i;
    }
    return found;
  }

  /** Moves the multiplier of `p` until its constraint is met or the multiplier ends its range. False if neither can be. */
  private enforce(p: number): boolean {
    const { n, x, multipliers, least, most, active, factors } = this;
    const { primal, dual } = factors;
    this.chooseSide(p, multipliers[p] === 0 ? this.valueOf(p) < this.lower[p] : multipliers[p] > 0);
    const sign = Math.sign(this.target[p] - this.valueOf(p));
    for (let first = true; ; first = false) {
      this.iterations++;
      this.take(p);
      const { dependent, count } = factors;
      const gap = Math.max(0, sign * (this.target[p] - this.valueOf(p)));
      if (first && dependent && gap <= this.roundingOf(p)) {
        this.state[p] = IMPLIED;
        return true;
      }
      const full = dependent ? Infinity : gap / factors.freeLength ** 2;
      const own = sign > 0 ? most[p] - multipliers[p] : multipliers[p] - least[p];
      let step = Math.min(full, own);
      let blocking = -1;
      for (let k = 0; k < count; k++) {
        const i = active[k];
        const fall = sign * dual[k];
        if (Math.abs(fall) * this.lengths[i] <= DEPENDENT * factors.length) continue;
        const room = Math.max(0, (multipliers[i] - (fall > 0 ? least[i] : most[i])) / fall);
        if (room < step) blocking = k;
        step = Math.min(step, room);
      }
      if (!(step < Infinity)) return false;
      if (!dependent) for (let j = 0; j < n; j++) x[j] += sign * step * primal[j];
      for (let k = 0; k < count; k++) multipliers[active[k]] -= sign * step * dual[k];
      multipliers[p] += sign * step;
      if (blocking >= 0) {
        this.release(blocking, sign * dual[blocking] > 0 ? least[active[blocking]] : most[active[blocking]]);
        continue;
      }
      if (full <= own) this.activate(p);
      else multipliers[p] = sign > 0 ? most[p] : least[p];
      return true;
    }
  }

  /** How far off a combination of the active constraints can be through no fault of its own. */
  private roundingOf(p: number): number {
    const { active, factors } = this;
    let sum = 1e-11 * this.extent * this.norms[p];
    for (let k = 0; k < factors.count; k++) {
      const target = this.target[active[k]];
      sum += Math.abs(factors.dual[k]) * (2 * Math.abs(target - this.valueOf(active[k])) + 1e-12 * Math.abs(target));
    }
    return sum;
  }

  private chooseSide(i: number, atLower: boolean): void {
    const equality = this.lower[i] === this.upper[i];
    this.target[i] = atLower ? this.lower[i] : this.upper[i];
    this.least[i] = atLower && !equality ? 0 : -this.penalty[i];
    this.most[i] = atLower || equality ? this.penalty[i] : 0;
  }

  private take(i: number): void {
    const { n } = this;
    if (i < n) this.factors.takeBound(i);
    else this.factors.takeRow(this.rows, (i - n) * n, this.from[i - n], this.to[i - n]);
  }

  private activate(i: number): void {
    this.active[this.factors.count] = i;
    this.state[i] = ACTIVE;
    this.lengths[i] = this.factors.length;
    this.factors.add();
  }

  private release(place: number, multiplier: number): void {
    const { active, state } = this;
    this.multipliers[active[place]] = multiplier;
    state[active[place]] = FREE;
    active.copyWithin(place, place + 1);
    this.factors.drop(place);
    this.iterations++;
    for (let i = 0; i < state.length; i++) if (state[i] === IMPLIED) state[i] = FREE;
  }
}

/** So many new vectors of one length. */
export function vectors(count: number, length: number): Float64Array[] {
  return Array.from({ length: count }, () => new Float64Array(length));
}

/** How far a value lies outside its bounds. */
export function excessOf(value: number, lower: number, upper: number): number {
  return Math.max(0, lower - value, value - upper);
}
