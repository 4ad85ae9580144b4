import { ComputationError, InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import type { NodeEquations } from "../stages/node-stage";
import type { Integrator, Run } from "../stages/stage";
import { Expansion } from "./expansion";

const MOST_TRIES = 40;
/** After so many steps in a row that stability has cut short, with as many again to go, an implicit method does better. */
const MOST_STIFF_STEPS = 25;
/** The record of a delay is a polynomial through six Chebyshev points, which misses this share of a sixth-order term. */
const RECORD_ERROR = 2 ** -9;

/** Kariwala's algorithm 1: steps along the Taylor series of the weights and nodes. */
export class TaylorStepper implements Integrator {
  t = 0;
  y: Float64Array = new Float64Array(0);
  readonly cost = { steps: 0, rejectedSteps: 0, evaluations: 0 };

  private origin = 0;
  /** The last step that accuracy allowed. */
  private planned = Infinity;
  private stiffSteps = 0;
  private expansion?: Expansion;
  private trial = this.y;
  private rates = this.y;
  private allowed = this.y;

  constructor(
    private readonly run: Run,
    private readonly order: number,
    private readonly equations: NodeEquations,
  ) {}

  restart(t: number, y: ArrayLike<number>): void {
    this.t = this.origin = t;
    [this.y, this.trial, this.rates, this.allowed] = [0, 1, 2, 3].map(() => Float64Array.from(y));
  }

  step(limit: number): void {
    const { t, y, cost } = this;
    const { model, timeline } = this.run;
    if (this.stiffSteps > MOST_STIFF_STEPS && limit - t > MOST_STIFF_STEPS * this.planned) {
      throw new ComputationError("step-too-small", `the equations are too stiff for a Taylor series at t = ${show(t)}`);
    }
    this.equations.load(t, y);
    const start = timeline.now.t;
    // Reports a law that is at fault here, in its own words.
    if (!this.expansion) this.equations.rates(t, y, this.rates);
    this.expansion ??= new Expansion(
      this.run,
      this.order,
      Number.isFinite(model.growth?.unchecked(timeline.now)(0, 0)),
    );
    const { expansion } = this;
    const delayed = model.delays.length > 0;

    let unit = Math.min(limit - t, 2 * this.planned);
    let size = 0;
    let fault: InputError | undefined;
    for (let tries = 0; tries < MOST_TRIES && t + unit > t; tries++) {
      if (size === 0) {
        cost.evaluations++;
        if (!expansion.expand(start, y, unit)) {
          // The coefficients may only have overflowed.
          unit *= 1e-6;
          continue;
        }
        this.planned = unit * this.reach(expansion);
        size = Math.min(this.planned, delayed ? unit : limit - t);
        const turn = expansion.firstSwitch(size / unit);
        if (turn !== undefined) size = turn * unit * (1 + 1e-12) + 4 * Number.EPSILON * t;
      }
      const end = size >= (limit - t) * (1 - 1e-12) ? limit : t + size;
      try {
        if (end > t && this.follows(expansion, end - t)) {
          this.accept(expansion, end);
          return;
        }
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        fault = error;
      }
      cost.rejectedSteps++;
      this.planned = unit = size / 2;
      size = delayed ? 0 : unit;
    }
    throw fault ?? new ComputationError("step-too-small", `the solution has no Taylor series at t = ${show(t)}`);
  }

  interpolate(t: number, y: Float64Array): void {
    this.expansion?.valueAt((t - this.origin) / this.expansion.unit, y);
  }

  private accept(expansion: Expansion, end: number): void {
    expansion.valueAt((end - this.t) / expansion.unit, this.y);
    this.origin = this.t;
    this.t = end;
    this.cost.steps++;
  }

  /**
   * The step, in the expansion's unit, at which the last two terms are within the error allowed: two, because one may
   * vanish by chance. Within half the radius of convergence, the rest of the series is less than the last term (eq. 19).
   */
  private reach({ terms }: Expansion): number {
    const { order, allowed, trial, y } = this;
    const { tolerance } = this.run;
    // A state that starts from zero takes its scale from its rate.
    for (let j = 0; j < y.length; j++) trial[j] = y[j] || 1e-3 * (Math.abs(terms.y[j][1]) + Math.abs(terms.y[j][2]));
    this.equations.allowedError(y, trial, allowed);
    let reach = Infinity;
    let limiting = 0;
    for (let k = order - 1; k <= order; k++) {
      let norm = 0;
      for (let j = 0; j < y.length; j++) {
        if (!(allowed[j] > 0 && Math.abs(terms.y[j][k]) > norm * allowed[j])) continue;
        norm = Math.abs(terms.y[j][k]) / allowed[j];
        limiting = j;
      }
      reach = Math.min(reach, norm ** (-1 / k), 0.5 * (norm * tolerance) ** (-1 / k));
    }
    // The mark of stiffness: the step is limited by a component that hardly bends within it.
    const bend = (Math.abs(terms.y[limiting][2]) + Math.abs(terms.y[limiting][3]) * reach) * reach * reach;
    this.stiffSteps = order > 6 && bend < allowed[limiting] / Math.sqrt(tolerance) ? this.stiffSteps + 1 : 0;
    for (let i = 0; order > 6 && i < terms.recorded.length; i++) {
      const series = terms.recorded[i];
      const scale = Math.abs(series[0]) + Math.abs(series[1]) + Math.abs(series[2]);
      if (scale > 0) reach = Math.min(reach, ((tolerance * scale) / Math.abs(RECORD_ERROR * series[6])) ** (1 / 6));
    }
    return reach;
  }

  /**
   * Whether the series still solves the equations at the end of a step. It alone cannot tell: ahead of a pulse all its
   * terms are negligible. The check stays just inside the step, which may end on a jump.
   */
  private follows(expansion: Expansion, step: number): boolean {
    const { trial, rates, allowed, t } = this;
    const inside = Math.max(step * (1 - 1e-9) - 16 * Number.EPSILON * t, step / 2);
    const s = inside / expansion.unit;
    expansion.valueAt(s, trial);
    this.equations.rates(t + inside, trial, rates);
    this.equations.allowedError(this.y, trial, allowed);
    this.cost.evaluations++;
    for (let j = 0; j < trial.length; j++) {
      if (!(step * Math.abs(rates[j] - expansion.slopeAt(j, s)) <= this.order * allowed[j])) return false;
    }
    return true;
  }
}
