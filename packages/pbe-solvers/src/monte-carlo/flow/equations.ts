import type { PointLaw } from "../../joint/problem/model";
import { FED, GROWN, HeadTolerance, headLength, NUCLEATED, REMOVED, writeStateRates } from "../../run/ledger";
import type { Stage } from "../stage";
import { Swarm } from "../swarm/swarm";
import { Cohort } from "./cohorts";
import { evaluate } from "./evaluate";
import { Plunges } from "./plunges";

/** A single particle may err by this much: the weighted sums, in which such errors mostly cancel, are held tightly. */
const SINGLE_ERROR = 1e-2;
/** Where a law that is infinite at size zero is tried instead. */
const ALL_BUT_ZERO = 1e-100;
/** For each cohort: the integrals of its rate, of a speed, and of the first integral times that speed. */
const COHORT_SUMS = 3;

/**
 * Growth, removal, the inlets and the states through one step, as ordinary differential equations. After the head come
 * the cohorts' sums, a weighted sum of each block, and the blocks: the particles' values of each coordinate that moves,
 * and then the integral of their removal rate.
 */
export class FlowEquations {
  readonly cohorts: Cohort[];
  /** The swarm and then the cohorts, as the last `load` left them. */
  readonly moved: Swarm;
  /** The coordinates that move. */
  readonly axes: number[];
  /** Of the swarm at the start of the step. */
  mass = 0;
  number = 0;
  private readonly start: Swarm;
  /** A rate like 1/x is followed in x^2, where it is smooth down to zero. */
  private readonly squared: boolean[];
  private readonly plunges: Plunges[];
  private readonly tolerance: HeadTolerance;
  private readonly firstSum: number;
  private readonly blocks: number;
  private readonly x: Float64Array;
  private readonly typical: Float64Array;
  private readonly speeds: Swarm;
  private ages = new Float64Array(0);
  /** What each particle counts for in the weighted sums. */
  private shares = new Float64Array(0);

  constructor(
    private readonly stage: Stage,
    private readonly accuracy: number,
  ) {
    const { system, observer } = stage;
    const { dimensions, growth, inlets, vessel, removal } = system;
    this.cohorts = inlets.map((inlet) => new Cohort(inlet, system));
    [this.start, this.moved, this.speeds] = [0, 0, 0].map(() => new Swarm(dimensions));
    this.axes = growth.flatMap((law, d) => (law ? [d] : []));
    this.x = new Float64Array(dimensions);
    this.squared = this.axes.map((d) => {
      const face = this.x.map((_, e) => (e === d ? 0 : 1));
      const law = growth[d] as PointLaw;
      return law.dependsOnSize && !Number.isFinite(law.unchecked(observer.now)(face, face));
    });
    this.plunges = this.axes.map((d, b) => new Plunges(d, this.squared[b] ? 1.5 : 0.5));
    this.tolerance = new HeadTolerance(vessel, accuracy);
    this.firstSum = headLength(vessel) + COHORT_SUMS * inlets.length;
    this.blocks = this.axes.length + (removal ? 1 : 0);
    this.typical = new Float64Array(this.blocks);
  }

  /** Where a block starts in the state vector. */
  private block(b: number): number {
    return this.firstSum + this.blocks + b * this.moved.count;
  }

  /** Where a cohort's sums start. */
  sumsOf(c: number): number {
    return this.stage.head.length + COHORT_SUMS * c;
  }

  /** The state vector for a step from the stage's swarm and the cohorts as drawn. `room` is used if it is long enough. */
  begin(room: Float64Array): Float64Array {
    const { swarm, head, system } = this.stage;
    const { moved, cohorts, axes, squared } = this;
    this.start.copy(swarm);
    moved.copy(swarm);
    for (const cohort of cohorts) moved.append(cohort.swarm);
    const { count, dimensions, sizes } = moved;
    if (this.ages.length < count) [this.ages, this.shares] = [0, 0].map(() => new Float64Array(2 * count));
    this.speeds.reserve(count);
    this.ages.fill(1, 0, swarm.count);
    for (let c = 0, at = swarm.count; c < cohorts.length; at += cohorts[c++].ages.length)
      this.ages.set(cohorts[c].ages, at);
    this.mass = system.mass.total(swarm);
    this.number = swarm.number();
    this.shares.fill(0, swarm.count, count);
    for (let i = 0; i < swarm.count; i++) {
      const ofMass = this.mass > 0 ? Math.abs(system.mass.at(sizes, i * dimensions)) / this.mass : 0;
      this.shares[i] = (swarm.weights[i] * (1 / this.number + ofMass)) / 2;
    }

    const length = this.block(this.blocks);
    const y = (
      room.buffer.byteLength < 8 * length ? new Float64Array(2 * length) : new Float64Array(room.buffer)
    ).subarray(0, length);
    y.fill(0).set(head);
    this.typical.fill(1);
    for (const [b, d] of axes.entries()) {
      let typical = 0;
      for (let i = 0, k = this.block(b); i < count; i++, k++) {
        y[k] = squared[b] ? sizes[i * dimensions + d] ** 2 : sizes[i * dimensions + d];
        typical += this.shares[i] * y[k];
      }
      this.typical[b] = typical;
    }
    return y;
  }

  /** After `begin`, for a step from `t` of about the length `step`. */
  findPlunges(t: number, step: number): void {
    const { system, observer, swarm, head } = this.stage;
    observer.load(t, swarm, head);
    for (const [b, d] of this.axes.entries()) {
      const law = system.growth[d] as PointLaw;
      const typicalSize = this.squared[b] ? Math.sqrt(this.typical[b]) : this.typical[b];
      if (law.dependsOnSize) this.plunges[b].find(swarm, law.unchecked(observer.now), typicalSize, step);
    }
  }

  /** Sets `moved` from a state vector. A particle past size zero keeps its weight unless `dropsLost`. */
  place(y: Float64Array, dropsLost: boolean): void {
    const { moved, cohorts, axes, stage } = this;
    const { count, dimensions, sizes, weights } = moved;
    let first = this.start.count;
    weights.set(this.start.weights.subarray(0, first));
    for (let c = 0; c < cohorts.length; c++) {
      const { swarm } = cohorts[c];
      const entered = Math.max(y[this.sumsOf(c)], 0);
      for (let k = 0; k < swarm.count; k++) weights[first++] = entered * swarm.weights[k];
    }
    for (let b = 0; b < axes.length; b++) {
      const squared = this.squared[b];
      for (let i = 0, k = this.block(b), at = axes[b]; i < count; i++, k++, at += dimensions) {
        if (y[k] < 0 && dropsLost) weights[i] = 0;
        const value = Math.max(y[k], 0);
        sizes[at] = squared ? Math.sqrt(value) + ALL_BUT_ZERO : value;
      }
    }
    if (!stage.system.removal) return;
    let exposure = 0;
    let survival = 1;
    for (let i = 0, k = this.block(axes.length); i < count; i++, k++) {
      if (y[k] !== exposure) {
        exposure = y[k];
        survival = Math.exp(-Math.max(exposure, 0));
      }
      weights[i] *= survival;
    }
  }

  readonly rates = (t: number, y: Float64Array, dydt: Float64Array): void => {
    const { system, observer } = this.stage;
    const { moved, cohorts, axes } = this;
    const { now } = observer;
    this.place(y, true);
    observer.load(t, moved, y);
    dydt.fill(0, 0, this.firstSum);
    for (let b = 0; b < axes.length; b++) dydt[GROWN] += this.grow(b, y, dydt);
    if (system.removal) dydt[REMOVED] = this.remove(system.removal, dydt);
    for (let c = 0; c < cohorts.length; c++) {
      const { inlet, mass, swarm } = cohorts[c];
      const at = this.sumsOf(c);
      dydt[at] = inlet.rate.at(now)(0, 0);
      dydt[inlet.entry === "fed" ? FED : NUCLEATED] = dydt[at] * mass;
      // The ages are fractions of the way that a particle would have gone since the step began.
      const speed = axes.length === 0 ? 1 : this.entrySpeed(swarm);
      dydt[at + 1] = speed;
      dydt[at + 2] = y[at] * speed;
    }
    writeStateRates(system.vessel, now, dydt);
  };

  private entrySpeed(cohort: Swarm): number {
    const { x, axes, stage } = this;
    cohort.read(cohort.count >> 1, x);
    if (this.squared[0]) x[axes[0]] += ALL_BUT_ZERO;
    return Math.abs((stage.system.growth[axes[0]] as PointLaw).unchecked(stage.observer.now)(x, x)) || 0;
  }

  /** Writes the rates of one coordinate, and returns the mass that they form. */
  private grow(b: number, y: Float64Array, dydt: Float64Array): number {
    const { system, observer } = this.stage;
    const { moved, speeds, ages, shares } = this;
    const { count, dimensions, sizes, weights } = moved;
    const axis = this.axes[b];
    const squared = this.squared[b];
    const first = this.block(b);
    evaluate(system.growth[axis] as PointLaw, observer.now, moved, dydt.subarray(first), true);
    this.plunges[b].apply(dydt, first);
    const weighted = speeds.weights;
    let sum = 0;
    for (let i = 0, k = first; i < count; i++, k++) {
      // A particle that has passed zero does not come back.
      const speed = y[k] < 0 && dydt[k] > 0 ? 0 : dydt[k];
      weighted[i] = weights[i] * speed;
      dydt[k] = ages[i] * (squared ? 2 * sizes[i * dimensions + axis] * speed : speed);
      sum += shares[i] * dydt[k];
    }
    dydt[this.firstSum + b] = sum;
    return system.mass.totalSlope(this.withSpeeds(), axis);
  }

  /** Writes the removal rates, and returns the mass that leaves. */
  private remove(law: PointLaw, dydt: Float64Array): number {
    const { moved, speeds, ages, shares, axes } = this;
    const first = this.block(axes.length);
    evaluate(law, this.stage.observer.now, moved, dydt.subarray(first), false);
    let sum = 0;
    for (let i = 0, k = first; i < moved.count; i++, k++) {
      speeds.weights[i] = moved.weights[i] * dydt[k];
      dydt[k] *= ages[i];
      sum += shares[i] * dydt[k];
    }
    dydt[this.firstSum + axes.length] = sum;
    return this.stage.system.mass.total(this.withSpeeds());
  }

  /** The particles, weighted by a rate. */
  private withSpeeds(): Swarm {
    this.speeds.sizes = this.moved.sizes;
    this.speeds.count = this.moved.count;
    return this.speeds;
  }

  readonly allowedError = (before: Float64Array, after: Float64Array, allowed: Float64Array): void => {
    const { accuracy, typical, cohorts, mass, number } = this;
    allowed.fill(Infinity);
    this.tolerance.write(before, after, allowed);
    if (mass > 0) allowed[REMOVED] = accuracy * (mass + Math.abs(after[REMOVED]));
    for (let c = 0; c < cohorts.length; c++) {
      const at = this.sumsOf(c);
      const present = number / cohorts[c].inlet.source.number;
      allowed[at] = accuracy * (number > 0 ? 0.01 * present + Math.abs(after[at]) : Infinity);
    }
    for (let b = 0; b < this.blocks; b++) {
      const scale = typical[b] + Math.abs(after[this.firstSum + b]);
      if (!(scale > 0 && number > 0)) continue;
      allowed[this.firstSum + b] = accuracy * scale;
      for (let i = 0, k = this.block(b); i < this.start.count; i++, k++) {
        allowed[k] = SINGLE_ERROR * (Math.abs(before[k]) + Math.abs(after[k]) + 0.1 * scale);
      }
    }
  };
}
