import { ComputationError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import type { Model } from "../problem/model";
import { CellVector } from "./cell-vector";
import type { Grid } from "./grid";
import type { SourceTerms } from "./source-terms";
import { addDifference, addScaled, zeroNegatives } from "./vectors";

/** The shares of the tolerance for one step's error, which adds up over steps, and for held-back particles, which do not. */
const STEP_SHARE = 0.2;
const HELD_SHARE = 0.3;
/** Errors in what is left of a population that was washed out count against this share of its largest mass. */
const WASHED_OUT = 1e-12;
/** No relative tolerance can be met as an empty vessel starts to fill, so a step of this share of the run is let pass. */
const FIRST_STEP = 1e-8;

/**
 * Steps the sources by the four-stage, third-order strong-stability-preserving Runge-Kutta method. It is a chain of Euler
 * steps of half its length, and so keeps counts positive where they do.
 */
export class SourceStepper {
  t = 0;
  previousT = 0;
  /** The length that the next step will try. */
  stepSize = Infinity;
  steps = 0;
  /** The state at `t`. */
  state: CellVector;
  /** The rates at the start of the last step, and nearly those at its end. */
  readonly firstRates: CellVector;
  readonly lastRates: CellVector;

  private before: CellVector;
  private readonly rates: CellVector;
  private readonly error: Float64Array;
  private readonly held: Float64Array;
  private peakMass = 0;

  constructor(
    private readonly model: Model,
    private readonly grid: Grid,
    readonly terms: SourceTerms,
    private readonly tolerance: number,
  ) {
    this.state = new CellVector(model, grid);
    this.before = new CellVector(model, grid);
    this.firstRates = new CellVector(model, grid);
    this.lastRates = new CellVector(model, grid);
    this.rates = new CellVector(model, grid);
    this.error = new Float64Array(grid.cells);
    this.held = new Float64Array(grid.cells);
  }

  restart(t: number, state: CellVector): void {
    this.t = this.previousT = t;
    this.state.all.set(state.all);
  }

  /** Takes one accepted step, which ends at `limit` or before it. */
  step(limit: number): void {
    const { t } = this;
    [this.before, this.state] = [this.state, this.before];
    const massBefore = this.grid.mass(this.before.counts);
    this.peakMass = Math.max(this.peakMass, massBefore);
    for (let rejected = false; ; rejected = true) {
      const parts = Math.max(Math.ceil((limit - t) / this.stepSize - 0.1), 1);
      const end = parts === 1 ? limit : t + (limit - t) / parts;
      const h = end - t;
      const excess = this.attempt(h);
      const shortest = h <= Math.max(64 * Number.EPSILON * t, 1e-100 * limit);
      const filling = massBefore === 0 && h <= FIRST_STEP * this.model.end;
      const factor = Math.min(Math.max(0.9 / Math.cbrt(excess), 0.02), rejected ? 1 : 8);
      if (excess <= 1 || (filling && excess < Infinity)) {
        // A step cut short by its limit says nothing against a longer one.
        this.stepSize =
          factor >= 1 && this.stepSize < Infinity ? Math.max(factor * h, this.stepSize) : Math.max(factor, 0.5) * h;
        this.previousT = t;
        this.t = end;
        this.steps++;
        this.state.dropNegligible();
        return;
      }
      if (shortest) throw stepTooSmall(h, t);
      this.stepSize = h * (excess < Infinity ? Math.min(factor, 0.8) : 0.02);
    }
  }

  /** The state within the last step. It keeps the ledger closed, but a cell that is all but empty may dip below zero. */
  interpolate(t: number, out: Float64Array): void {
    const h = this.t - this.previousT;
    const [before, after, slope] = [this.before.all, this.state.all, this.firstRates.all];
    out.set(t === this.t ? after : before);
    if (t === this.t || t === this.previousT) return;
    const s = (t - this.previousT) / h;
    addScaled(out, s * (1 - s) * h, slope);
    addDifference(out, s * s, after, before);
  }

  /** Fills `state`, and returns its error as a multiple of that allowed. */
  private attempt(h: number): number {
    const { t, state, firstRates, lastRates, rates, error, held } = this;
    const [before, y] = [this.before.all, state.all];
    y.set(before);
    this.eulerStep(t, h / 2, firstRates);
    this.eulerStep(t + h / 2, h / 2, rates);
    error.set(rates.counts);
    this.eulerStep(t + h, h / 2, lastRates);
    addDifference(y, 2 / 3, before, y);
    held.set(state.counts);
    this.eulerStep(t + h / 2, h / 2, rates);

    addScaled(held, -1, this.terms.active);
    this.estimateError(h);
    return this.excess();
  }

  /** Against the second-order method that weighs all stages alike. `error` comes in with the second stage's rates. */
  private estimateError(h: number): void {
    const { error } = this;
    const [first, third, fourth] = [this.firstRates.counts, this.lastRates.counts, this.rates.counts];
    for (let i = 0; i < error.length; i++)
      error[i] = (h / 12) * Math.abs(3 * fourth[i] - first[i] - error[i] - third[i]);
  }

  private eulerStep(t: number, h: number, rates: CellVector): void {
    const { all, counts } = this.state;
    this.terms.evaluate(t, this.state, h, rates);
    addScaled(all, h, rates.all);
    // A cell that the step empties exactly may be left with round-off of either sign.
    zeroNegatives(counts);
  }

  /** Errors are summed without their signs, by number, by mass and by m3. */
  private excess(): number {
    const { grid, error, held } = this;
    const { counts } = this.state;
    const mass = grid.mass(counts);
    if (!(mass < Infinity)) return Infinity;
    let worst = 0;
    for (let order = 0; order <= 3; order++) {
      if (order !== 0 && order !== 3 && order !== grid.massPower) continue;
      const total = Math.max(grid.moment(counts, order), grid.moment(this.before.counts, order), 1e-300);
      const heldShare = grid.moment(held, order) / HELD_SHARE;
      worst = Math.max(worst, (grid.moment(error, order) / STEP_SHARE + heldShare) / total);
    }
    const weight = Math.min(Math.max(mass, grid.mass(this.before.counts)) / (WASHED_OUT * this.peakMass), 1);
    return Number.isNaN(worst) ? Infinity : (worst * (this.peakMass > 0 ? weight : 1)) / this.tolerance;
  }
}

export function stepTooSmall(step: number, t: number): ComputationError {
  const detail = `the time step fell to ${show(step)} at t = ${show(t)}. The solution may blow up there: check the rates and their units.`;
  return new ComputationError("step-too-small", detail);
}
