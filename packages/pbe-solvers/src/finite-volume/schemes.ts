import type { Model } from "../problem/model";
import type { Instant } from "../run/instant";
import { CellVector } from "../sectional/cell-vector";
import type { Grid } from "../sectional/grid";
import { SourceStepper } from "../sectional/source-stepper";
import type { SourceTerms } from "../sectional/source-terms";
import type { LimiterFunction } from "./limiters";
import { Sweep } from "./sweep";

/** What a run on one grid works with. */
export interface Setting {
  readonly model: Model;
  readonly grid: Grid;
  readonly now: Instant;
  readonly limiter: LimiterFunction;
  readonly tolerance: number;
}

/** A way to carry the vessel's state through time. */
export interface Scheme {
  /** The state where the last step ended. */
  readonly state: CellVector;
  readonly evaluations: number;
  readonly terms?: SourceTerms;
  /** Takes a step from `t`, to `limit` at most, and returns where it ended. */
  step(t: number, limit: number): number;
  /** Writes the state at a time within the last step. */
  interpolate(t: number, out: CellVector): void;
}

/** For a model with no growth, no nucleation and no state that changes. */
export class SourcesAlone implements Scheme {
  private readonly stepper: SourceStepper;

  constructor({ model, grid, now, tolerance }: Setting, initial: CellVector) {
    this.stepper = new SourceStepper(model, grid, now, tolerance);
    this.stepper.restart(0, initial);
  }

  get state(): CellVector {
    return this.stepper.state;
  }

  get terms(): SourceTerms {
    return this.stepper.terms;
  }

  get evaluations(): number {
    return this.terms.evaluations;
  }

  step(_t: number, limit: number): number {
    this.stepper.step(limit);
    return this.stepper.t;
  }

  interpolate(t: number, out: CellVector): void {
    this.stepper.interpolate(t, out.all);
  }
}

/** For a model with no aggregation, breakage, removal or feed. */
export class GrowthAlone implements Scheme {
  readonly state: CellVector;
  private readonly sweep: Sweep;
  private readonly y: Float64Array;

  constructor({ model, grid, now, limiter, tolerance }: Setting, initial: CellVector) {
    this.state = new CellVector(model, grid);
    this.state.all.set(initial.all);
    this.sweep = new Sweep(model, grid, now, limiter, tolerance);
    this.sweep.begin(0, initial);
    this.y = new Float64Array(this.sweep.length);
  }

  get evaluations(): number {
    return this.sweep.evaluations;
  }

  step(t: number, limit: number): number {
    const { sweep, state } = this;
    if (sweep.complete) {
      state.dropNegligible();
      sweep.begin(t, state);
    }
    sweep.step(limit, true);
    sweep.settle(state);
    return sweep.t;
  }

  interpolate(t: number, out: CellVector): void {
    this.sweep.interpolate(t, this.y);
    this.sweep.read(t, this.y, out);
  }
}
