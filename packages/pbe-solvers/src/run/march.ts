import { createStepper, type Stepper, type StepperOptions } from "@ostwald/numerics/internal";
import type { MethodResult } from "../method";
import type { Model } from "../problem/model";
import { stateColumns } from "./ledger";
import type { Timeline } from "./timeline";

/** A method that turns the balance into ordinary differential equations. */
export interface Equations extends StepperOptions {
  readonly initial: Float64Array;
  /** The number of cells or nodes, for the record of cost. */
  readonly cells: number;
  /** Sets the timeline's `now` from a state vector. */
  load(t: number, y: Float64Array): void;
  /** Called after each step, the last included, with the means to load any time within it. */
  checkStep?(stepper: Stepper, sample: (t: number) => Float64Array): void;
  /** Called after each step. May return another state vector to go on from, of any length. */
  afterStep?(stepper: Stepper): Float64Array | undefined;
}

/** Integrates `equations` along the timeline. `final` is the state vector where the run ended. */
export function march(model: Model, timeline: Timeline, equations: Equations): MethodResult & { final: Float64Array } {
  const stepper = createStepper(equations);
  const stiffColumns = stateColumns(model);
  let y = equations.initial.slice();
  const sample = (t: number): Float64Array => {
    if (t === stepper.t) y.set(stepper.y);
    else stepper.interpolate(t, y);
    equations.load(t, y);
    return y;
  };

  stepper.restart(0, y, stiffColumns);
  timeline.start(sample);
  while (!timeline.done) {
    stepper.step(timeline.limit(), model.end);
    timeline.advance(stepper.t, sample);
    equations.checkStep?.(stepper, sample);
    if (timeline.done) break;
    const replaced = equations.afterStep?.(stepper);
    if (replaced || timeline.atBreakpoint) {
      y = (replaced ?? stepper.y).slice();
      stepper.restart(stepper.t, y, stiffColumns);
    }
  }
  const { steps, evaluations } = stepper.cost;
  return {
    snapshots: timeline.snapshots,
    stopped: timeline.stopped,
    cost: { steps, evaluations, cells: equations.cells },
    warnings: [],
    final: sample(timeline.t),
  };
}
