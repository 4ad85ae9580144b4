import type { Warning } from "@ostwald/numerics";
import type { Model } from "../problem/model";
import type { Instant } from "../run/instant";
import { NUCLEATED } from "../run/ledger";
import { CellVector } from "../sectional/cell-vector";
import type { Grid } from "../sectional/grid";
import { feedsOf, type Inflow } from "../sectional/inflow";
import { SourceStepper } from "../sectional/source-stepper";
import { SourceTerms } from "../sectional/source-terms";
import type { LimiterFunction } from "./limiters";
import { Nuclei } from "./nuclei";
import { Sweep } from "./sweep";

/** What a run on one grid works with. */
export interface Setting {
  readonly model: Model;
  readonly grid: Grid;
  readonly now: Instant;
  readonly tolerance: number;
}

/** A way to carry the vessel's state through time. */
export interface Scheme {
  /** The state where the last step ended. */
  readonly state: CellVector;
  readonly evaluations: number;
  readonly terms?: Pick<SourceTerms, "aggregation">;
  /** Takes a step from `t`, to `limit` at most, and returns where it ended. */
  step(t: number, limit: number): number;
  /** Writes the state at a time within the last step. */
  interpolate(t: number, out: CellVector): void;
  /** What the scheme has cost the result by a time within the last step. */
  warnings?(t: number): Warning[];
}

/** Nuclei that never grow, as one more inflow. */
function nucleiOf(model: Model, grid: Grid): Inflow[] {
  if (!model.nucleation) return [];
  const perUnit = new CellVector(model, grid);
  perUnit.all.fill(0);
  const nuclei = new Nuclei(grid, model.nucleation.size, false);
  perUnit.all[NUCLEATED] = nuclei.place(1, 0, 0, { counts: perUnit.counts, below: 0, above: 0 });
  return [{ rate: model.nucleation.rate, perUnit }];
}

/** For a model with no growth and no state that changes. */
export class SourcesAlone implements Scheme {
  private readonly stepper: SourceStepper;

  constructor({ model, grid, now, tolerance }: Setting, initial: CellVector) {
    const inflows = [...feedsOf(model, grid), ...nucleiOf(model, grid)];
    this.stepper = new SourceStepper(model, grid, new SourceTerms(model, grid, now, inflows), tolerance);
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

  constructor({ model, grid, now, tolerance }: Setting, initial: CellVector, limiter: LimiterFunction) {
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
