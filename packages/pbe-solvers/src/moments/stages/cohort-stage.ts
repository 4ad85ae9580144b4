import { createStepper, type Stepper } from "@ostwald/numerics/internal";
import { momentOf, type Points } from "../../population/population";
import { firstTime } from "../../run/first-time";
import { FIRST_STATE, REMOVED, stateColumns } from "../../run/ledger";
import { Sources } from "../terms/sources";
import { RuleStage } from "./rule-stage";
import { type Run, type Vessel, vectorOf } from "./stage";

/** A shrinking size has vanished at this share of the largest that it had. It then holds 1e-18 of its volume. */
const VANISHED = 1e-6;

/** Whether particles are being born in a vessel. */
export function bears({ model, timeline, shapes }: Run, { t, head, rule }: Vessel): boolean {
  const sources = new Sources(model, rule.sizes.length, shapes);
  timeline.now.set(t, { points: (): Points => rule }, head, FIRST_STATE);
  sources.evaluate(timeline.now, rule, rule.sizes.length, new Float64Array(FIRST_STATE));
  return sources.births > 0;
}

/**
 * While no particles are born, every formulation has the same solution: each node follows its characteristic, and its
 * weight decays at its own rate. In this form no number of nodes and no vanishing weight can make it singular.
 */
export class CohortStage extends RuleStage {
  readonly stepper: Stepper;
  private readonly peakSizes: Float64Array;
  /** The state holds the logarithm of each number over its value at the start. */
  private readonly startingNumbers: Float64Array;
  private readonly scratch: Float64Array;
  private eventful = false;

  /** With `vanishing`, the nodes are true single sizes, which are gone on reaching zero. */
  constructor(
    run: Run,
    vessel: Vessel,
    private readonly vanishing: boolean,
  ) {
    super(run, vessel);
    const { sizes, numbers } = vessel.rule;
    const y = vectorOf(vessel, 2 * this.count);
    y.set(sizes, this.offset + this.count);
    this.conservative = true;
    this.peakSizes = sizes.slice();
    this.startingNumbers = numbers;
    this.scratch = y.slice();
    // A step may overshoot zero, where a law need not have a value.
    this.sources.leastSize = vanishing && this.count > 0 ? 1e-3 * VANISHED * sizes[0] : 0;
    this.stepper = createStepper({
      rates: (t, state, dydt) => this.rates(t, state, dydt),
      allowedError: (before, after, allowed) => this.allow(before, after, allowed),
    });
    this.stepper.restart(vessel.t, y, stateColumns(run.model));
  }

  /** Whether particles are being born at a state. */
  bears(t: number, y: Float64Array): boolean {
    this.evaluate(t, y, this.scratch);
    return this.sources.births > 0;
  }

  /** Whether the size numbered `i` has vanished, at the state last loaded. */
  vanished(i: number): boolean {
    return this.vanishing && this.sources.edgeGrowth < 0 && this.rule.sizes[i] <= VANISHED * this.peakSizes[i];
  }

  findEvent(from: number, to: number, sample: (t: number) => Float64Array): number | undefined {
    if (!this.eventful) return undefined;
    const time = firstTime(from, to, (t) => this.bears(t, sample(t)) || this.vanished(0));
    this.eventful = false;
    return time;
  }

  protected read(y: Float64Array): void {
    const { count, offset, rule } = this;
    for (let i = 0; i < count; i++) {
      rule.numbers[i] = this.startingNumbers[i] * Math.exp(y[offset + i]);
      rule.sizes[i] = Math.max(y[offset + count + i], 0);
    }
  }

  protected override admissible(): boolean {
    return true;
  }

  private rates(t: number, y: Float64Array, dydt: Float64Array): void {
    const { count, offset, sources } = this;
    this.evaluate(t, y, dydt);
    this.eventful ||= sources.births > 0 || this.vanished(0);
    for (let i = 0; i < count; i++) {
      dydt[offset + i] = -sources.loss[i];
      dydt[offset + count + i] = sources.drift[i];
    }
  }

  private allow(before: Float64Array, after: Float64Array, allowed: Float64Array): void {
    const { count, offset, peakSizes } = this;
    const { model, tolerance } = this.run;
    this.allowRelative(before, after, allowed);
    // The logarithms may be linear in time however fast the mass goes, so here the ledger has to limit the step.
    if (model.removal) allowed[REMOVED] = tolerance * (Math.abs(after[REMOVED]) + momentOf(this.rule, model.massPower));
    for (let i = 0, k = offset + count; i < count; i++, k++) {
      peakSizes[i] = Math.max(peakSizes[i], before[k]);
      allowed[offset + i] = tolerance;
      if (this.sources.edgeGrowth < 0) allowed[k] = Math.max(allowed[k], 1e-3 * tolerance * peakSizes[i]);
    }
  }
}
