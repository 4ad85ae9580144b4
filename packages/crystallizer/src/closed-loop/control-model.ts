import type { DiscreteModel } from "@ostwald/mpc-control";
import { CancelledError, OstwaldError } from "@ostwald/numerics";
import { freeNames } from "@ostwald/numerics/internal";
import type { BatchOutcome, Recipe } from "../cooling/problem";
import type { GroupEquations } from "../cooling/reduced/equations";
import { ORDERS } from "../cooling/reduced/groups";
import { closesExactly, type ReducedBatch } from "../cooling/reduced/reduced-batch";
import type { Task } from "../cooling/task";

/** Whether m0 to m3 are all that the laws, the cost and the target need. */
function endsAtMass(task: Task): boolean {
  const { growth, nucleation, removal, feed, states, delays } = task.vessel.model;
  const laws = [
    growth,
    nucleation?.rate,
    removal,
    feed?.rate,
    ...states.map(({ rate }) => rate),
    ...delays.map(({ of }) => of),
  ];
  const looksHigher = laws.some((law) => {
    if (!law?.expression) return law !== undefined;
    const names = freeNames(law.expression);
    // An integral that is still there is of no polynomial.
    const hasIntegral = names.has("x") && law !== growth;
    return hasIntegral || [...names].some((name) => /^m[4-9]$/.test(name));
  });
  const isOfMass = task.objective === "least-nucleated-mass" || task.objective === "shortest-batch";
  return isOfMass && closesExactly(task) && !looksHigher && task.demands.every(({ name }) => name !== "meanSize");
}

/**
 * The reduced batch as a controller sees it. Its states are those of the batch that change and matter, each over its size
 * on the nominal course, and then the kelvin cooled so far. The input is the fall in temperature over one sample. The
 * disturbances are the logarithm of a factor on the growth rate, and an offset of the temperature.
 */
export class ControlModel {
  readonly model: DiscreteModel;
  readonly initial: Float64Array;
  /** The places of the last state and of the disturbances. */
  readonly cooled: number;
  readonly logGrowth: number;
  readonly offset: number;
  /** The temperature that is set at the start. */
  readonly start: number;
  /** Where each state is in the batch's. The controller's work grows with the square of their number. */
  private readonly places: number[];
  private readonly scales: number[];
  private readonly y: Float64Array;

  constructor(
    private readonly batch: ReducedBatch,
    nominal: Recipe,
    sampleTime: number,
  ) {
    const { initial, floors, equations } = batch;
    const duration = nominal.t[nominal.t.length - 1];
    const y = initial.slice();
    for (let i = 1; i < nominal.t.length; i++) {
      batch.enter(nominal.t[i - 1] / duration);
      batch.advance(y, nominal.t[i - 1], nominal.t[i], nominal.T[i - 1], nominal.T[i]);
    }
    const highest = endsAtMass(batch.task) ? 3 : ORDERS;
    // An infinite floor takes a moment out of the control of the time step.
    for (let i = equations.first; i < y.length; i++) if ((i - equations.first) % ORDERS > highest) floors[i] = Infinity;
    const nursery = equations.first + batch.resolution.seeds * ORDERS;
    const changes = (i: number): boolean =>
      y[i] !== initial[i] || (i >= nursery && batch.task.vessel.model.nucleation !== undefined);
    const places = [...y.keys()].filter((i) => changes(i) && (i - equations.first) % ORDERS <= highest);
    const scales = places.map((i) => Math.max(floors[i], Math.abs(initial[i]), Math.abs(y[i])));
    const { length } = places;
    [this.cooled, this.logGrowth, this.offset, this.start] = [length, length + 1, length + 2, nominal.T[0]];
    [this.places, this.scales, this.y] = [places, scales, y];
    this.initial = Float64Array.of(...places.map((place, i) => initial[place] / scales[i]), 0, 0, 0);
    this.model = {
      states: [...places.map((place) => `state${place}`), "cooled"],
      inputs: ["fall"],
      disturbances: ["logGrowth", "offset"],
      // This sets the increments of differences, which must be small beside a driving force that may be 0.1% of c.
      precision: 1e-11,
      next: (t, x, u, next) => {
        const from = this.load(x);
        try {
          batch.enter((t + sampleTime / 2) / duration);
          batch.advance(y, t, t + sampleTime, from, from - u[0]);
        } catch (error) {
          // A trial may leave the range of a law.
          if (!(error instanceof OstwaldError) || error instanceof CancelledError) throw error;
          y.fill(Number.NaN);
        }
        for (let i = 0; i < length; i++) next[i] = y[places[i]] / scales[i];
        next[length] = x[length] + u[0];
      },
    };
  }

  /** Valid until the next call of any method. */
  conditions(t: number, x: Float64Array): GroupEquations {
    return this.batch.equations.set(t, this.y, this.load(x));
  }

  outcome(x: Float64Array): BatchOutcome {
    this.load(x);
    return this.batch.outcome(this.y);
  }

  /** Gives the temperature. */
  private load(x: Float64Array): number {
    const { y, places, scales, batch } = this;
    y.set(batch.initial);
    for (let i = 0; i < places.length; i++) y[places[i]] = x[i] * scales[i];
    batch.equations.growthFactor = Math.exp(x[this.logGrowth]);
    return this.start - x[this.cooled] + x[this.offset];
  }
}
