import { createStepper, type Stepper } from "@ostwald/numerics/internal";
import { stateColumns } from "../../run/ledger";
import { Hermite } from "../terms/test-functions";
import { RuleStage } from "./rule-stage";
import { type Run, type Vessel, vectorOf } from "./stage";

/** Integrates the weights w and either the nodes z (Grosch's QMOM-ODE) or, if `weighted`, the products w z (DQMOM). */
export class NodeStage extends RuleStage {
  readonly stepper: Stepper;
  private readonly hermite: Hermite;

  constructor(
    run: Run,
    vessel: Vessel,
    private readonly weighted: boolean,
  ) {
    super(run, vessel);
    const { count, offset, nodes } = this;
    const { numbers } = vessel.rule;
    const y = vectorOf(vessel, 2 * count);
    y.set(numbers, offset);
    for (let i = 0; i < count; i++) y[offset + count + i] = nodes[i] * (weighted ? numbers[i] : 1);
    this.hermite = new Hermite(nodes);
    this.stepper = createStepper({
      rates: (t, state, dydt) => this.rates(t, state, dydt),
      allowedError: (before, after, allowed) => this.allowRelative(before, after, allowed),
    });
    this.stepper.restart(vessel.t, y, stateColumns(run.model));
  }

  protected read(y: Float64Array): void {
    const { count, offset, nodes } = this;
    const { numbers } = this.rule;
    for (let i = 0; i < count; i++) {
      numbers[i] = y[offset + i];
      nodes[i] = this.weighted ? y[offset + count + i] / numbers[i] : y[offset + count + i];
    }
    this.placeSizes();
  }

  private rates(t: number, y: Float64Array, dydt: Float64Array): void {
    const { count, offset, nodes, sources, rule } = this;
    const { coordinate } = this.run;
    if (!this.evaluate(t, y, dydt)) return;
    this.hermite.update();
    sources.project(this.hermite, coordinate, rule, count, dydt, offset);
    for (let i = 0; i < count; i++) {
      if (this.weighted) dydt[offset + count + i] += nodes[i] * dydt[offset + i];
      else dydt[offset + count + i] /= rule.numbers[i];
    }
  }
}
