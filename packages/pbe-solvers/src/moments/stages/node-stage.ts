import { createStepper, type StepperOptions } from "@ostwald/numerics/internal";
import { stateColumns } from "../../run/ledger";
import { Hermite } from "../terms/test-functions";
import { RuleStage } from "./rule-stage";
import { type Integrator, type Run, type Stage, type Vessel, vectorOf } from "./stage";

export type NodeEquations = StepperOptions & Pick<Stage, "load">;
export type IntegratorFactory = (run: Run, equations: NodeEquations) => Integrator;

/** Integrates the weights w and either the nodes z (Grosch's QMOM-ODE) or, if `weighted`, the products w z (DQMOM). */
export class NodeStage extends RuleStage {
  readonly stepper: Integrator;
  private readonly hermite: Hermite;

  constructor(
    run: Run,
    vessel: Vessel,
    private readonly weighted: boolean,
    integrate: IntegratorFactory = (_, equations): Integrator => createStepper(equations),
  ) {
    super(run, vessel);
    const { count, offset, nodes } = this;
    const { numbers } = vessel.rule;
    const y = vectorOf(vessel, 2 * count);
    y.set(numbers, offset);
    for (let i = 0; i < count; i++) y[offset + count + i] = nodes[i] * (weighted ? numbers[i] : 1);
    this.hermite = new Hermite(nodes);
    this.stepper = integrate(run, {
      load: (t, state) => this.load(t, state),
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
