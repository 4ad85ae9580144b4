import { createStepper, type Stepper } from "@ostwald/numerics/internal";
import type { Weighting } from "../terms/test-functions";
import { GeneralizedMoments } from "./generalized-moments";
import { RuleStage } from "./rule-stage";
import { type Run, type Vessel, vectorOf } from "./stage";

/** Rounding moves nodes and weights by far more than it does the moments, but in directions to which the rates are blind. */
const BLUR_MARGIN = 1e4;

/** Grosch's QMOM-DAE: integrates the moments, with the weights and nodes as unknowns that must keep matching them. */
export class DaeStage extends RuleStage {
  readonly stepper: Stepper;
  private readonly moments: GeneralizedMoments;
  private readonly first: number;

  /** `blur` is the relative error that rounding the moments causes in the weights. */
  constructor(run: Run, vessel: Vessel, weighting: Weighting, blur: number) {
    super(run, vessel);
    const { count, offset } = this;
    const y = vectorOf(vessel, 4 * count);
    this.moments = new GeneralizedMoments(weighting, { ...vessel.rule, sizes: this.nodes }, y, offset);
    this.first = offset + 2 * count;
    y.set(vessel.rule.numbers, this.first);
    y.set(this.nodes, this.first + count);
    const least = Math.max(10 * run.tolerance, BLUR_MARGIN * blur);
    this.stepper = createStepper({
      algebraic: Array.from({ length: 2 * count }, (_, i) => this.first + i),
      rates: (t, state, dydt) => this.rates(t, state, dydt),
      allowedError: (before, after, allowed) => {
        this.allowRelative(before, after, allowed);
        this.moments.loosen(before, run.tolerance, allowed);
        for (let i = this.first; i < allowed.length; i++)
          allowed[i] = Math.max(allowed[i], least * Math.abs(before[i]));
      },
    });
    this.stepper.restart(vessel.t, y);
  }

  protected read(y: Float64Array): void {
    for (let i = 0; i < this.count; i++) {
      this.rule.numbers[i] = y[this.first + i];
      this.nodes[i] = y[this.first + this.count + i];
    }
    this.placeSizes();
  }

  private rates(t: number, y: Float64Array, dydt: Float64Array): void {
    const { moments, rule, nodes, first } = this;
    if (!this.evaluate(t, y, dydt)) return;
    moments.follow(y);
    moments.writeRates(this.sources, this.run.coordinate, rule, y, dydt);
    moments.read(y, dydt, first);
    for (let i = 0; i < this.count; i++) moments.tests.addValues(nodes[i], -rule.numbers[i], dydt, first);
  }
}
