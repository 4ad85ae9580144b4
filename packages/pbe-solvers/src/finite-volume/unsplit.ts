import type { Warning } from "@ostwald/numerics";
import { createStepper, type Stepper, show } from "@ostwald/numerics/internal";
import { stateColumns } from "../run/ledger";
import { CellVector } from "../sectional/cell-vector";
import { ClassEquations, type ClassRules } from "../sectional/equations/class-equations";
import { Rosenbrock } from "../sectional/equations/rosenbrock";
import { percent } from "../sectional/grid-warnings";
import type { Scheme, Setting } from "./schemes";

/** The shares of the tolerance for one step. The linearly implicit method's estimate overstates its error more. */
const STEP_SHARE = 0.02;
const IMPLICIT_STEP_SHARE = 0.3;
/** A distribution with this share of its particles in two cells is not resolved. */
const NARROW = 0.9;

/** All processes at once, as one system of ordinary differential equations. */
export class Unsplit implements Scheme {
  readonly state: CellVector;
  readonly terms: ClassEquations;
  private readonly stepper: Stepper;
  private readonly y: Float64Array;
  private nextBreakpoint = 0;

  constructor(
    private readonly setting: Setting,
    initial: CellVector,
    private readonly rules: ClassRules,
  ) {
    const { model, grid, now, tolerance } = setting;
    // Growth across fine cells is stiff, and the corners of a limiter defeat the Newton steps of a fully implicit method.
    const banded = model.dispersion || (model.growth && !grid.uniform && typeof rules.edges === "function");
    const stepTolerance = Math.max((banded ? IMPLICIT_STEP_SHARE : STEP_SHARE) * tolerance, 1e-13);
    this.terms = new ClassEquations(model, grid, now, rules, stepTolerance, initial);
    this.stepper = banded ? new Rosenbrock(model, this.terms) : createStepper(this.terms);
    this.y = this.terms.initial.slice();
    this.state = new CellVector(model, grid);
    this.state.all.set(initial.all);
    this.stepper.restart(0, this.y, stateColumns(model));
  }

  get evaluations(): number {
    return this.stepper.cost.evaluations;
  }

  step(t: number, limit: number): number {
    const { stepper } = this;
    const { model } = this.setting;
    if (t >= model.breakpoints[this.nextBreakpoint]) {
      this.nextBreakpoint++;
      stepper.restart(t, stepper.y.slice(), stateColumns(model));
    }
    this.terms.from = t;
    stepper.step(limit, model.end);
    this.interpolate(stepper.t, this.state);
    return stepper.t;
  }

  interpolate(t: number, out: CellVector): void {
    const { y } = this;
    this.stepper.interpolate(t, y);
    out.all.set(y.subarray(0, out.all.length));
  }

  warnings(t: number): Warning[] {
    return [...this.smearing(), ...(this.rules.clipped ? this.creation(t) : [])];
  }

  private smearing(): Warning[] {
    const { model, grid } = this.setting;
    const counts = this.terms.initial.subarray(this.terms.firstCount).subarray(0, grid.cells);
    const most = counts.reduce((pair, count, i) => Math.max(pair, count + (counts[i + 1] ?? 0)), 0);
    if (!model.growth || model.dispersion || !(most > NARROW * grid.moment(counts, 0))) return [];
    const message =
      "Nearly all particles start within two classes, and growth on classes spreads them out. " +
      "The methods auto and finite-volume keep a narrow distribution narrow.";
    return [{ code: "coarse-grid", message }];
  }

  private creation(t: number): Warning[] {
    const { y } = this;
    this.stepper.interpolate(t, y);
    const created = y[y.length - 1];
    const number = this.setting.grid.moment(y.subarray(this.terms.firstCount, -1), 0);
    if (!(created > 1e-12 * number)) return [];
    const share = number > created ? ` (${percent(created / number)} of those at the end)` : "";
    const message =
      `Setting negative counts to zero created ${show(created)} particles${share}, whose mass is booked as growth. ` +
      "The growth scheme limited creates none.";
    return [{ code: "particles-created", message }];
  }
}
