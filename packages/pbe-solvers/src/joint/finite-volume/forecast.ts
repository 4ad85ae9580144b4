import { createStepper, type Stepper } from "@ostwald/numerics/internal";
import { stepTolerance } from "../../moments/stages/stage";
import {
  GROWN,
  HeadTolerance,
  headLength,
  LOST,
  REMOVED,
  startingVector,
  stateColumns,
  writeStateRates,
} from "../../run/ledger";
import { type Cloud, cloudMoment, JointInstant, type JointParticles } from "../instant";
import type { Orders } from "../orders";
import type { JointModel } from "../problem/model";
import { momentOn } from "./axis";
import { type Cells, MOST_PATCHES } from "./cells";
import { DriftingCloud } from "./drifting-cloud";
import type { Inflow } from "./inflows";
import { MomentRates } from "./moment-rates";
import { massBeyond } from "./place";
import type { Course } from "./splitting";

/** The patches along each side that predict moments well enough, and the cells along a patch for any other integral. */
const FEW_PATCHES = 6;
const FINE_PATCH = 6;

/**
 * The ledger, the states, the inflows and the moments over a few sweeps, by an adaptive integrator that takes stiff states
 * too. Moments start from those of the grid, and change as those of a cloud do. The sweeps take their rates from it.
 */
export class Forecast implements Course {
  readonly now: JointInstant;
  /** The state vector at the start: the ledger, the states, the amount of each inflow since then, and the moments. */
  readonly start: Float64Array;
  evaluations = 0;

  private readonly stepper: Stepper;
  private readonly cloud: DriftingCloud;
  private readonly moments: MomentRates;
  private readonly particles: JointParticles;
  private readonly firstAmount: number;
  private readonly firstMoment: number;
  /** The rates of the state vector for one unit of each inflow per unit time. */
  private readonly inflowRates: Float64Array[];
  /** How far the grid's moments ended from their forecast, and over what time. The next forecast allows for it. */
  private readonly misses: Float64Array;
  private missTime = 0;
  private readonly within: Float64Array;
  private t0 = 0;
  private loaded: { t: number; y: Float64Array };
  /** Whether a law has asked for more than the moments that are followed. */
  private integrates: boolean;

  constructor(
    private readonly model: JointModel,
    private readonly cells: Cells,
    private readonly inflows: readonly Inflow[],
    tolerance: number,
  ) {
    const { vessel } = model;
    this.moments = new MomentRates(model);
    const { orders } = this.moments;
    this.firstAmount = headLength(vessel);
    this.firstMoment = this.firstAmount + inflows.length;
    this.start = startingVector(vessel, inflows.length + orders.length);
    this.within = this.start.slice();
    this.misses = new Float64Array(orders.length);
    this.loaded = { t: 0, y: this.start };
    this.integrates = model.integrates;
    this.cloud = new DriftingCloud(model, cells.axes, inflows);
    this.particles = { moment: (wanted) => this.moment(wanted), cloud: () => this.fineCloud() };
    this.now = new JointInstant(model, vessel, this.particles);
    this.inflowRates = inflows.map(({ particles, entry, mass }, k) => {
      const rates = new Float64Array(this.start.length);
      for (const [m, each] of orders.entries()) rates[this.firstMoment + m] = momentOn(cells.axes, particles, each);
      rates[this.firstAmount + k] = 1;
      rates[entry] = mass;
      rates[LOST] = massBeyond(particles.beyond);
      rates[GROWN] = this.massIn(rates) + rates[LOST] - mass;
      return rates;
    });
    this.stepper = createStepper({
      rates: (t, y, dydt) => this.rates(t, y, dydt),
      allowedError: this.errorRule(tolerance),
    });
  }

  get removalRate(): number {
    return this.cloud.removalRate;
  }

  massIn(y: Float64Array): number {
    return this.moments.mass(y, this.firstMoment);
  }

  /** Takes the moments of `start`, and the cloud, from the grid as it is at `t`. `forecast` is what was expected there. */
  observe(t: number, forecast?: Float64Array): void {
    const { start, cells, firstMoment } = this;
    this.cloud.reset(this.integrates ? cells.census(MOST_PATCHES, FINE_PATCH) : cells.census(FEW_PATCHES, 1));
    start.fill(0, this.firstAmount);
    for (const [m, orders] of this.moments.orders.entries()) {
      start[firstMoment + m] = cells.moment(orders);
      this.misses[m] = forecast ? start[firstMoment + m] - forecast[firstMoment + m] : 0;
    }
    this.missTime = t - this.t0;
    this.t0 = t;
  }

  /** Readies a forecast from `start`. After a jump in the laws, the last one is no guide. */
  begin(afterJump: boolean): void {
    if (afterJump) this.misses.fill(0);
    this.load(this.t0, this.start);
    this.cloud.launch(this.now);
    this.stepper.restart(this.t0, this.start, stateColumns(this.model.vessel));
  }

  /** Lets the new cloud stand for the particles in the step that has just ended. */
  lookBack(): void {
    this.load(this.t0, this.start);
    this.cloud.launch(this.now);
    this.cloud.aim(-this.missTime);
  }

  /** Extends the forecast towards `limit`, and returns how far it reaches. */
  extend(limit: number): number {
    this.cloud.aim(limit - this.t0);
    this.stepper.step(limit, this.model.vessel.end);
    return this.stepper.t;
  }

  /** The state vector that is forecast for `t`. Valid until the next call. */
  at(t: number): Float64Array {
    this.stepper.interpolate(t, this.within);
    return this.within;
  }

  show(t: number): void {
    this.load(t, t === this.t0 ? this.start : this.at(t));
  }

  amount(inflow: number, t: number): number {
    return t === this.t0 ? 0 : this.at(t)[this.firstAmount + inflow];
  }

  load(t: number, y: Float64Array): void {
    this.loaded.t = t;
    this.loaded.y = y;
    this.now.load(t, this.particles, y);
  }

  private moment(orders: Orders): number {
    const m = this.moments.indexOf(orders);
    if (m < 0) return cloudMoment(this.fineCloud(), orders);
    const { t, y } = this.loaded;
    const miss = t > this.t0 ? this.misses[m] * Math.min((t - this.t0) / this.missTime, 2) : 0;
    return Math.max(y[this.firstMoment + m] + miss, 0);
  }

  private fineCloud(): Cloud {
    this.integrates = true;
    return this.cloud.at(this.loaded.t - this.t0, this.loaded.y, this.firstAmount);
  }

  private rates(t: number, y: Float64Array, dydt: Float64Array): void {
    const { now, moments, firstMoment } = this;
    this.evaluations++;
    this.load(t, y);
    dydt.fill(0);
    moments.evaluate(now, () => this.cloud.at(t - this.t0, y, this.firstAmount));
    for (let m = 0; m < moments.grown.length; m++) dydt[firstMoment + m] = moments.grown[m] - moments.removed[m];
    dydt[GROWN] = moments.mass(moments.grown, 0);
    dydt[REMOVED] = moments.mass(moments.removed, 0);
    for (let k = 0; k < this.inflows.length; k++) {
      const rate = this.inflows[k].rate.at(now)(0, 0);
      for (let i = 0; i < dydt.length; i++) dydt[i] += rate * this.inflowRates[k][i];
    }
    writeStateRates(this.model.vessel, now, dydt);
  }

  private errorRule(tolerance: number): (before: Float64Array, after: Float64Array, allowed: Float64Array) => void {
    const head = new HeadTolerance(this.model.vessel, stepTolerance(tolerance));
    // What rises from zero as a power of time never meets a relative tolerance. The steps tried first give it a scale.
    const floors = new Float64Array(this.start.length).fill(1e-280);
    return (before, after, allowed) => {
      head.write(before, after, allowed);
      // The moments hold the amounts to account.
      allowed.fill(Infinity, this.firstAmount);
      for (let i = this.firstMoment; i < allowed.length; i++) {
        const size = Math.max(Math.abs(before[i]), Math.abs(after[i]));
        if (before[i] === 0 && size < Infinity) floors[i] = Math.max(floors[i], 1e-6 * size);
        floors[i] = Math.max(floors[i], 1e-6 * before[i]);
        allowed[i] = 0.01 * tolerance * Math.max(size, floors[i]);
      }
    };
  }
}
