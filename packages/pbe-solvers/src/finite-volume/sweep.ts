import { findRoot } from "@ostwald/numerics";
import { createStepper, type Stepper } from "@ostwald/numerics/internal";
import type { Model } from "../problem/model";
import type { Instant } from "../run/instant";
import { bookGrowth, headLength, stateColumns } from "../run/ledger";
import { OnsetWatch } from "../run/onset";
import type { CellVector } from "../sectional/cell-vector";
import type { Grid } from "../sectional/grid";
import { GrowthEquations } from "./growth-equations";
import type { LimiterFunction } from "./limiters";

/** The share of the tolerance for one step. */
const STEP_SHARE = 0.02;
/** A step aims this far past Courant number 1, so that one step is enough to find it. */
const OVERSHOOT = 1.02;
/** Times within a step at which to look for the turn from shrinking to growth. */
const LOOKS = 16;

/** One remap's worth of growth, nucleation and change of the states, in as many steps as their rates need. */
export class Sweep {
  t = 0;
  courantNumber = 0;
  /** Whether the last step ended because the Courant number reached 1. */
  complete = false;
  readonly length: number;

  private readonly equations: GrowthEquations;
  private readonly stepper: Stepper;
  private readonly stiffColumns: number[];
  /** The unknowns at `t`. */
  private readonly y: Float64Array;
  private readonly within: Float64Array;
  private restartNeeded = true;
  /** The earliest time at which the sweep may count as complete. */
  private earliestEnd = 0;
  /** The rise of the Courant number per unit time in the last step. */
  private pace = 0;
  /** When the particles had shrunk the furthest. */
  private floorTime = 0;

  constructor(
    private readonly model: Model,
    private readonly grid: Grid,
    now: Instant,
    limiter: LimiterFunction,
    tolerance: number,
  ) {
    const equations = new GrowthEquations(model, grid, now, limiter, Math.max(STEP_SHARE * tolerance, 1e-13));
    this.equations = equations;
    const onset = new OnsetWatch(model);
    let reach = 0;
    this.stepper = createStepper({
      rates: (t, y, dydt) => {
        if (t > reach) reach = t;
        equations.rates(t, y, dydt);
      },
      allowedError: (before, after, allowed) => {
        equations.allowedError(before, after, allowed);
        const isExcused = onset.excuses(this.t, reach - this.t, equations.startsEmpty, before, after);
        if (isExcused) allowed.fill(Infinity, headLength(model));
        reach = 0;
      },
    });
    this.stiffColumns = stateColumns(model);
    this.length = equations.length;
    this.y = new Float64Array(this.length);
    this.within = new Float64Array(this.length);
  }

  get evaluations(): number {
    return this.stepper.cost.evaluations;
  }

  begin(t: number, state: CellVector): void {
    this.equations.begin(t, state, this.y);
    this.t = t;
    this.courantNumber = 0;
    this.restartNeeded = true;
    this.earliestEnd = t + shortestSweep(t, this.grid);
  }

  /** Takes one step, to `limit` at most and, with `toCourantOne`, no further than that. */
  step(limit: number, toCourantOne: boolean): void {
    const { stepper, equations, y } = this;
    const [from, before] = [this.t, this.courantNumber];
    if (this.restartNeeded) stepper.restart(from, y, this.stiffColumns);
    this.restartNeeded = false;
    const aim = Math.max(from + (OVERSHOOT - before) / this.pace, this.earliestEnd);
    const shiftBefore = y[equations.firstShift];
    equations.shrinking = equations.growing = false;
    stepper.step(toCourantOne && aim > from && aim < limit ? aim : limit);

    this.t = stepper.t;
    this.courantNumber = equations.courantNumber(stepper.y);
    this.pace = Math.max(this.courantNumber - before, 0) / (this.t - from);
    this.complete = toCourantOne && this.t >= this.earliestEnd && this.courantNumber >= 1 - 1e-9;
    if (this.complete && this.courantNumber > 1 + 1e-9) this.cutAtCourantOne(Math.max(from, this.earliestEnd));
    stepper.interpolate(this.t, y);
    if (equations.growing && (equations.shrinking || shiftBefore < 0)) this.noteDissolved(from);
  }

  /** The unknowns at a time within the last step. */
  interpolate(t: number, y: Float64Array): void {
    this.stepper.interpolate(t, y);
  }

  /** Writes the vessel's state at a time within the sweep, for which `y` holds the unknowns. */
  read(t: number, y: Float64Array, out: CellVector): void {
    this.equations.read(y, t >= this.floorTime ? this.equations.floor : this.grid.from, out);
  }

  /** Writes the vessel's state at `t`. The states go on from there, with exactly the mass of the cells taken from them. */
  settle(out: CellVector): void {
    const { equations, y } = this;
    const remainder = equations.read(y, equations.floor, out);
    if (!equations.coupled || Math.abs(remainder) <= 1e-14 * this.grid.mass(out.counts)) return;
    bookGrowth(this.model, y, remainder);
    this.restartNeeded = true;
  }

  private cutAtCourantOne(from: number): void {
    const excess = (t: number): number => {
      this.stepper.interpolate(t, this.within);
      return this.equations.courantNumber(this.within) - 1;
    };
    const cut = excess(from) < 0 ? findRoot(excess, from, this.t) : from;
    if (cut <= this.stepper.previousT) return;
    this.t = cut;
    this.courantNumber = 1;
  }

  /** Particles that have dissolved must not return when growth resumes, as the net shift alone would have them. */
  private noteDissolved(from: number): void {
    const { equations, within, grid } = this;
    for (let look = 0; look < LOOKS; look++) {
      const t = from + ((this.t - from) * look) / LOOKS;
      this.stepper.interpolate(t, within);
      const shift = within[equations.firstShift];
      if (shift >= this.y[equations.firstShift] || grid.from - shift <= equations.floor) continue;
      equations.floor = grid.from - shift;
      this.floorTime = t;
      this.restartNeeded = true;
    }
  }
}

/** Where cells are so fine that Courant number 1 would take too many sweeps, a sweep crosses several. */
export function shortestSweep(t: number, grid: Grid): number {
  return t / (5000 + 2 * grid.cells);
}
