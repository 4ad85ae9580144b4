import { createStepper, type Stepper } from "@ostwald/numerics/internal";
import { stateColumns } from "../../run/ledger";
import { GaussClosure } from "../closures/gauss-closure";
import { GeneralizedMoments } from "./generalized-moments";
import { RuleStage } from "./rule-stage";
import { type Run, type Vessel, vectorOf } from "./stage";

/** Grosch's LAG-QMOM-EIG: integrates Laguerre moments, and inverts them as such at each evaluation. */
export class LaguerreStage extends RuleStage {
  readonly stepper: Stepper;
  private readonly moments: GeneralizedMoments;
  private readonly closure: GaussClosure;
  private readonly integrals: Float64Array;

  constructor(run: Run, vessel: Vessel) {
    super(run, vessel);
    const y = vectorOf(vessel, 2 * this.count);
    this.moments = new GeneralizedMoments("laguerre", { ...vessel.rule, sizes: this.nodes }, y, this.offset);
    this.closure = new GaussClosure(run, true);
    this.integrals = new Float64Array(2 * this.count);
    this.stepper = createStepper({
      rates: (t, state, dydt) => {
        if (this.evaluate(t, state, dydt))
          this.moments.writeRates(this.sources, run.coordinate, this.rule, state, dydt);
      },
      allowedError: (before, after, allowed) => {
        this.allowRelative(before, after, allowed);
        this.moments.loosen(before, run.tolerance, allowed);
      },
    });
    this.stepper.restart(vessel.t, y, stateColumns(run.model));
  }

  protected read(y: Float64Array): void {
    const { closure, moments, rule } = this;
    moments.follow(y);
    moments.read(y, this.integrals, 0);
    closure.close(this.integrals, moments.tests.scale);
    rule.sizes.set(closure.points.sizes);
    rule.numbers.set(closure.points.numbers);
  }
}
