import { ComputationError, type OstwaldError } from "../errors";
import { invalidValue, requireInteger, requireOneOf, show } from "../validate";
import { DormandPrince } from "./dormand-prince";
import { MethodChoice } from "./method-choice";
import { Radau } from "./radau/radau";
import { OdeSystem, type StepMethod } from "./system";
import type { OdeCost, Stepper, StepperOptions } from "./types";

/** How many steps of the least size may ignore the tolerance while the solution gets clear of a jump. */
const MOST_FORCED_STEPS = 200;
/** How many steps may crawl along the edge of the rates' domain. */
const MOST_CRAWLING_STEPS = 100;

/** Call `restart` to begin. */
export function createStepper(options: StepperOptions): Stepper {
  return new AdaptiveStepper(options);
}

class AdaptiveStepper implements Stepper {
  previousT = 0;
  stepSize = 0;
  private hint: readonly number[] = [];
  private slopeKnown = false;
  private forcedSteps = 0;
  private crawlingSteps = 0;
  private lastMethod: StepMethod;
  private readonly constrained: boolean;
  private readonly system: OdeSystem;
  private readonly explicit: DormandPrince;
  private readonly implicit: Radau;
  private readonly choice: MethodChoice;

  constructor(options: StepperOptions) {
    this.constrained = (options.algebraic?.length ?? 0) > 0;
    const method = requireOneOf(
      options.method ?? "auto",
      ["method"],
      this.constrained ? ["auto", "radau"] : ["auto", "dormand-prince", "radau"],
    );
    this.system = new OdeSystem(options);
    this.explicit = new DormandPrince(this.system);
    this.implicit = new Radau(this.system);
    this.choice = new MethodChoice(this.constrained ? "radau" : method);
    this.lastMethod = this.explicit;
  }

  get t(): number {
    return this.system.t;
  }

  get y(): Float64Array {
    return this.system.y;
  }

  get cost(): OdeCost {
    return this.system.cost;
  }

  restart(t: number, y: ArrayLike<number>, stiffColumns: readonly number[] = []): void {
    const continues = t === this.t && this.lastMethod === this.implicit;
    for (const column of stiffColumns) requireInteger(column, ["stiffColumns"], 0, y.length - 1);
    this.system.moveTo(t, y);
    this.previousT = t;
    this.slopeKnown = false;
    this.hint = this.constrained ? [] : [...new Set(stiffColumns)];
    this.choice.resize(y.length, this.hint.length);
    if (this.choice.implicit) this.restartImplicit(continues);
  }

  private restartImplicit(continues: boolean): void {
    this.implicit.restart(this.choice.usesHint ? this.hint : Array.from(this.y, (_, i) => i), continues);
  }

  step(limit: number, horizon: number = limit): void {
    const { system, choice, implicit, cost, t } = this;
    if (limit === t) return;
    if (!(limit > t)) throw invalidValue(["limit"], `a time after ${show(t)}`, limit);
    if (!this.slopeKnown) system.findSlope(Math.min(t + Number.EPSILON * Math.abs(t), limit));
    const span = limit < Infinity ? limit - t : Math.abs(t) || 1;
    const least = Math.max(8 * Number.EPSILON * Math.abs(t), 1e-30 * span, 1e-300);
    const planned = Math.max(this.stepSize > 0 ? this.stepSize : this.firstStep(span), least);
    const workBefore = cost.evaluations + implicit.algebraCost;
    const failuresBefore = implicit.newtonFailures;
    const faultsBefore = system.failures;

    // Two equal steps are better than a full one and a sliver.
    let size = planned < limit - t && limit - t < 1.5 * planned ? (limit - t) / 2 : planned;
    for (let rejections = 0; ; rejections++) {
      const end = size >= limit - t ? limit : t + size;
      const h = end - t;
      const sampledEnd = end === limit ? Math.max(t, end - Number.EPSILON * Math.abs(end)) : end;
      const shortest = Math.min(size, h) <= least;
      const method = choice.implicit && (this.constrained || !shortest) ? implicit : this.explicit;
      system.fault = undefined;
      const error = method.attempt(h, sampledEnd);
      if (!choice.implicit) choice.noteExplicit(this.explicit.stiffness, error <= 1);
      if (error <= 1 || (shortest && error < Infinity && this.mayForce(h))) {
        const factor = method.accept(h, error);
        this.stepSize = h * (rejections > 0 ? Math.min(1, factor) : factor);
        const cutShort = rejections === 0 && (size < planned || end === limit);
        if (cutShort && (factor >= 1 || h < 0.3 * planned)) this.stepSize = Math.max(this.stepSize, planned);
        if (h > 1e3 * least) this.forcedSteps = 0;
        this.noteCrawling(system.failures > faultsBefore && h < 1e-4 * span);
        this.advance(method, end);
        this.slopeKnown = end < limit;
        if (error > 1 && method === implicit) this.slopeKnown = false;
        const work = cost.evaluations + implicit.algebraCost - workBefore;
        this.reconsider(h, work, implicit.newtonFailures - failuresBefore, (horizon - end) / h);
        return;
      }
      cost.rejectedSteps++;
      if (shortest || (error === Infinity && this.crawlingSteps > MOST_CRAWLING_STEPS)) throw this.underflow(h);
      size = Math.max(h * Math.min(method.reject(error), rejections > 1 ? 0.3 : 1), least);
    }
  }

  /** At the edge of the rates' domain, the only steps that succeed are too short to move a component that should move. */
  private noteCrawling(hindered: boolean): void {
    const { y, trial, slope } = this.system;
    const crawls = hindered && y.some((value, i) => slope[i] !== 0 && trial[i] === value);
    this.crawlingSteps = Math.max(0, this.crawlingSteps + (crawls ? 1 : -0.1));
  }

  private advance(method: StepMethod, end: number): void {
    const { system } = this;
    if (this.choice.implicit && method === this.explicit) this.restartImplicit(false);
    this.lastMethod = method;
    this.previousT = system.t;
    system.t = system.slopeTime = end;
    system.y.set(system.trial);
    system.slope.set(system.trialSlope);
    system.cost.steps++;
  }

  private reconsider(h: number, work: number, failures: number, stepsLeft: number): void {
    const { choice } = this;
    if (choice.implicit) {
      const changed = choice.afterImplicitStep(work, failures, h * this.implicit.spectralRadius, stepsLeft);
      if (changed && choice.implicit) this.restartImplicit(false);
    } else if (choice.afterExplicitStep(stepsLeft)) {
      this.restartImplicit(false);
      this.stepSize *= choice.breakEven;
    }
  }

  /** A small share of the shortest time scale in sight; error control soon corrects it. */
  private firstStep(span: number): number {
    const { y, slope, mass } = this.system;
    const allowed = this.system.findAllowed(y);
    let size = 1e-3 * span;
    for (let i = 0; i < y.length; i++) {
      if (mass[i] > 0 && Math.abs(y[i]) > allowed[i]) size = Math.min(size, 0.05 * Math.abs(y[i] / slope[i]));
    }
    return size;
  }

  /**
   * No step is short enough to meet a relative tolerance where a rate jumps, or lifts a component from zero; the error is
   * then no more than a rounding of the time would make. A singularity differs in that the solution is already racing.
   */
  private mayForce(h: number): boolean {
    if (this.forcedSteps > 0) return this.forcedSteps++ < MOST_FORCED_STEPS;
    const { y, slope, mass } = this.system;
    const allowed = this.system.findAllowed(y);
    this.forcedSteps = Number(
      y.every((value, i) => Math.min(Math.abs(value), mass[i] * h * Math.abs(slope[i])) <= allowed[i]),
    );
    return this.forcedSteps > 0;
  }

  private underflow(h: number): OstwaldError {
    const cause =
      "The solution may blow up there, the rates may cease to be finite, or the tolerance may be too tight.";
    const detail = `the time step fell to ${show(h)} at t = ${show(this.t)}. ${cause}`;
    return this.system.fault ?? new ComputationError("step-too-small", detail);
  }

  interpolate(t: number, y: Float64Array): void {
    if (t === this.t || this.previousT === this.t) y.set(this.y);
    else this.lastMethod.interpolate((t - this.previousT) / (this.t - this.previousT), y);
  }
}
