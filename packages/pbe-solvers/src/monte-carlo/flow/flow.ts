import { createStepper, type Stepper } from "@ostwald/numerics/internal";
import { bookGrowth, FED, GROWN, NUCLEATED, REMOVED, stateColumns } from "../../run/ledger";
import type { Stage } from "../stage";
import type { Swarm } from "../swarm/swarm";
import { FlowEquations } from "./equations";

/** The particles that an inlet adds in a step, as a share of the target. */
const COHORT = 1 / 24;
const LEAST_COHORT = 8;
/** A cohort with less than this share of the number sets no limit on the step. */
const MINOR = 1e-3;

/** The smooth processes: growth, removal, nucleation, feed and the states. */
export class Flow {
  /** The relative change of the inlets' rates against growth in the last step. */
  tilt = 0;
  readonly stepper: Stepper;
  private readonly equations: FlowEquations;
  private readonly stiffColumns: number[];
  private readonly headBefore: Float64Array;
  private y: Float64Array = new Float64Array(0);

  /** `accuracy` is the relative error that one step may make. */
  constructor(
    private readonly stage: Stage,
    accuracy: number,
  ) {
    this.equations = new FlowEquations(stage, accuracy);
    this.headBefore = stage.head.slice();
    const { rates, allowedError } = this.equations;
    this.stiffColumns = stateColumns(stage.system.vessel);
    // Without states to blame for stiffness, the implicit method would need a Jacobian of all the particles.
    this.stepper = createStepper({
      rates,
      allowedError,
      method: this.stiffColumns.length > 0 ? "auto" : "dormand-prince",
    });
  }

  /** Takes one step from `from` to a time no later than `limit`, and returns that time. */
  step(from: number, limit: number): number {
    const { equations, stepper } = this;
    const { swarm, system, target, random, head } = this.stage;
    for (const cohort of equations.cohorts) cohort.draw(Math.max(Math.round(COHORT * target), LEAST_COHORT), random);
    this.y = equations.begin(this.y);
    equations.findPlunges(from, limit - from);
    this.headBefore.set(head);
    stepper.restart(from, this.y, this.stiffColumns);
    stepper.step(limit, system.vessel.end);

    this.tiltCohorts(stepper.y);
    this.settle(stepper.y, swarm, head);
    return stepper.t;
  }

  /** Writes the particles and the head at a time within the last step. */
  interpolate(t: number, swarm: Swarm, head: Float64Array): void {
    this.stepper.interpolate(t, this.y);
    this.settle(this.y, swarm, head);
  }

  /** The ledger and the states get exactly what the particles gained, in place of what was integrated. */
  private settle(y: Float64Array, swarm: Swarm, head: Float64Array): void {
    const { equations, headBefore } = this;
    const { system } = this.stage;
    equations.place(y, false);
    const withLost = system.mass.total(equations.moved);
    equations.place(y, true);
    swarm.copy(equations.moved);
    swarm.compact();

    for (let k = 0; k < head.length; k++) head[k] = y[k];
    for (const [c, { inlet, mass }] of equations.cohorts.entries()) {
      if (inlet.entry === "fed") head[FED] = headBefore[FED] + y[equations.sumsOf(c)] * mass;
    }
    const [grown, nucleated, fed, removed] = [GROWN, NUCLEATED, FED, REMOVED].map((k) => head[k] - headBefore[k]);
    const gap = withLost - equations.mass - (grown + nucleated + fed - removed);
    const ofRemoval = system.removal ? Math.abs(removed) / (Math.abs(removed) + Math.abs(grown)) || 0 : 0;
    head[REMOVED] -= ofRemoval * gap;
    if (equations.axes.length === 0) return;
    bookGrowth(system.vessel, head, (1 - ofRemoval) * gap + (system.mass.total(swarm) - withLost));
  }

  private tiltCohorts(y: Float64Array): void {
    const { equations } = this;
    this.tilt = 0;
    for (const [c, cohort] of equations.cohorts.entries()) {
      const at = equations.sumsOf(c);
      const tilt = Math.abs(cohort.tilt(y[at + 2] / (y[at] * y[at + 1])));
      const entered = y[at] * cohort.inlet.source.number;
      const share = entered / (entered + equations.number);
      if (share > 0) this.tilt = Math.max(this.tilt, tilt * Math.min(share / MINOR, 1));
    }
  }
}
