import { createStepper, type Stepper } from "@ostwald/numerics/internal";
import type { Points } from "../../population/population";
import { FED, FIRST_STATE, GROWN, NUCLEATED, REMOVED, stateColumns, writeStateRates } from "../../run/ledger";
import type { Closure } from "../closures/closure";
import { SIZE } from "../terms/coordinate";
import { Sources } from "../terms/sources";
import { Powers } from "../terms/test-functions";
import { MomentTolerance } from "./moment-tolerance";
import { Residual } from "./residual";
import { meanSize, ownOffset, type Run, type Stage, shiftPlace, type Vessel, vectorOf } from "./stage";

/** The unit of size is changed once the mean is this many times larger or smaller, lest high moments leave the range. */
const DRIFT = 1024;
/** Below this share of the mean size, particles that shrink ever faster are as good as gone. */
const COLLAPSE = 0.1;

/** Integrates the moments themselves, and closes them anew at each evaluation. It holds for any distribution, or none. */
export class MomentStage implements Stage {
  readonly stepper: Stepper;
  shrank = false;

  private readonly sources: Sources;
  private readonly powers: Powers;
  private readonly allowance: MomentTolerance;
  private readonly offset: number;
  /** Those of z / scale, at the state last loaded. */
  private readonly moments: Float64Array;
  private readonly residual: Residual;
  private closed = false;

  /** `known` are ordinary moments that stand in for those of the vessel's rule. */
  constructor(
    private readonly run: Run,
    private readonly closure: Closure,
    vessel: Vessel,
    known?: Float64Array,
  ) {
    const { model, coordinate } = run;
    const count = closure.momentCount;
    const { sizes, numbers } = vessel.rule;
    this.offset = ownOffset(model);
    this.sources = new Sources(model, closure.points.sizes.length, run.shapes);
    this.allowance = new MomentTolerance(model, run.tolerance, count);
    this.moments = new Float64Array(count);
    this.powers = new Powers(count, binaryUnit(coordinate.fromSize(typicalSize(run, vessel.rule))));
    this.residual = new Residual(closure, this.sources, this.powers, model.massPower);

    const y = vectorOf(vessel, count);
    for (let i = 0; i < sizes.length; i++)
      this.powers.addValues(coordinate.fromSize(sizes[i]), numbers[i], y, this.offset);
    for (let k = 0; known && k < count; k++) y[this.offset + k] = known[k] / this.powers.scale ** k;
    this.stepper = createStepper({
      rates: (t, state, dydt) => this.rates(t, state, dydt),
      allowedError: (before, after, allowed) => this.allowance.write(this.stepper.t, before, after, allowed),
    });
    this.stepper.restart(vessel.t, y, stateColumns(model));
  }

  get count(): number {
    this.points();
    return this.closure.count;
  }

  get madeSmall(): boolean {
    return this.sources.madeSmall;
  }

  load(t: number, y: Float64Array): void {
    for (let k = 0; k < this.moments.length; k++) this.moments[k] = y[this.offset + k];
    this.closed = false;
    this.run.timeline.now.set(t, this, y, FIRST_STATE);
  }

  points(): Points {
    if (!this.closed) this.closure.close(this.moments, this.powers.scale);
    this.closed = true;
    return this.closure.points;
  }

  moment(order: number): number | undefined {
    if (!(order < this.moments.length && order >= 0 && Number.isInteger(order))) {
      this.points();
      return this.closure.moment?.(order);
    }
    if (order > 0 && this.run.coordinate !== SIZE) return undefined;
    // A moment that has decayed to nothing may lie below zero, within the error allowed.
    let value = Math.max(this.moments[order], 0);
    for (let k = 0; k < order; k++) value *= this.powers.scale;
    return value;
  }

  /** A fitted density may reach down to size zero, where no particle is and a law may be singular. */
  private shieldLaws(): void {
    const { sources, moments, powers } = this;
    const mean = Math.max((powers.scale * moments[1]) / moments[0], 0) || 0;
    sources.leastSize = Math.max(Math.min(this.run.model.nucleation?.size ?? 0, 0.01 * mean), 1e-9 * mean);
    sources.collapseSize = COLLAPSE * mean;
  }

  /** Changes the unit of size if the particles have outgrown it. A power of two leaves every digit as it is. */
  keepInRange(): void {
    const { stepper, offset, powers } = this;
    const mean = stepper.y[offset + 1] / stepper.y[offset];
    if (!(mean > 0 && mean < Infinity) || (mean < DRIFT && mean > 1 / DRIFT)) return;
    const factor = binaryUnit(mean);
    const y = stepper.y.slice();
    for (let k = 1; k < powers.count; k++) {
      for (let j = k; j < powers.count; j++) {
        y[offset + j] /= factor;
        this.allowance.peaks[j] = 0;
      }
    }
    powers.scale *= factor;
    stepper.restart(stepper.t, y, stateColumns(this.run.model));
  }

  rates(t: number, y: Float64Array, dydt: Float64Array): void {
    const { sources, closure, powers, offset } = this;
    const { model, timeline, coordinate } = this.run;
    if (t > this.allowance.reach) this.allowance.reach = t;
    this.load(t, y);
    const points = this.points();
    if (closure.layer) this.shieldLaws();
    sources.evaluate(timeline.now, points, closure.count, dydt);
    sources.project(powers, coordinate, points, closure.count, dydt, offset);
    if (sources.edgeGrowth < 0) {
      if (closure.layer) sources.dissolve(timeline.now, closure.layer(), powers, dydt, offset);
      this.shrank = true;
    }
    if (coordinate === SIZE) {
      const massUnit = model.massPower === 1 ? powers.scale : powers.scale * powers.scale * powers.scale;
      if (closure.matched < powers.count && closure.count > 0)
        this.residual.addRates(this.moments, massUnit, dydt, offset);
      // Taken from the ledger, so that rounding in the sums of aggregation and breakage cannot leak mass.
      const gained = dydt[GROWN] + dydt[NUCLEATED] + dydt[FED] - dydt[REMOVED];
      if (model.massPower < powers.count) dydt[offset + model.massPower] = gained / massUnit;
    }
    dydt[shiftPlace(model)] = sources.edgeGrowth;
    writeStateRates(model, timeline.now, dydt);
  }
}

/** The mean size of the particles present, or else of those that will come. */
function typicalSize({ model, shapes }: Run, rule: Points): number {
  return meanSize(rule) || model.nucleation?.size || (shapes.feed && meanSize(shapes.feed)) || 1;
}

function binaryUnit(value: number): number {
  return value > 0 ? 2 ** Math.round(Math.log2(value)) : 1;
}
