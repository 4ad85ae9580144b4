import { ComputationError } from "@ostwald/numerics";
import { createStepper, type Stepper, show } from "@ostwald/numerics/internal";
import { type BatchInverter, createBatchInverter, RULE_STATUSES, type RuleArrays } from "@ostwald/quadrature";
import { GaussClosure } from "../moments/closures/gauss-closure";
import { MomentStage } from "../moments/stages/moment-stage";
import { ownOffset } from "../moments/stages/stage";
import { shapesOf } from "../moments/stages/start";
import { SIZE } from "../moments/terms/coordinate";
import { momentOf, sizeOf } from "../population/population";
import type { Model } from "../problem/model";
import type { Instant } from "../run/instant";
import { bookGrowth, FIRST_STATE, headLength } from "../run/ledger";
import { Timeline } from "../run/timeline";
import { flushUnderflow, ruleArrays } from "./moment-check";

const FAULTY = RULE_STATUSES.indexOf("unrealizable");
const MOST_STEPS = 100_000;
/** A step may take a shrinking node this share of its way to zero. */
const APPROACH = 0.4;
/** A node is gone once it would reach zero within this share of the call's time step. */
const VANISHING = 1e-4;
/** A quantity that has fallen to this share of its peak in one call is no longer followed in relative terms. */
const DECAYED = 1e-12;

/** The QMOM equations of one well-mixed cell, which can be started anew at little cost. */
export class CellIntegrator {
  /** The ledger, the states from `FIRST_STATE` on, and the moments from `offset` on. */
  readonly y: Float64Array;
  readonly offset: number;

  private readonly closure: GaussClosure;
  private readonly stage: MomentStage;
  private readonly now: Instant;
  private readonly stepper: Stepper;
  private readonly moments: Float64Array;
  private readonly invert: BatchInverter;
  private readonly rule: RuleArrays;
  /** For each component, the size below which its error is measured against that size. */
  private readonly floors: Float64Array;

  constructor(
    private readonly model: Model,
    nodes: number,
    private readonly tolerance: number,
  ) {
    const timeline = new Timeline(model, {});
    const run = { model, timeline, tolerance, nodes, coordinate: SIZE, shapes: shapesOf(model, 2 * nodes, SIZE) };
    this.now = timeline.now;
    this.now.earliest = -Infinity;
    this.now.latest = Infinity;
    this.offset = ownOffset(model);
    this.closure = new GaussClosure(run);
    // One particle of size 1 makes the stage work in the caller's own unit of size.
    const rule = { sizes: Float64Array.of(1), numbers: Float64Array.of(1) };
    this.stage = new MomentStage(run, this.closure, { t: 0, head: new Float64Array(this.offset), rule });
    this.y = new Float64Array(this.offset + 2 * nodes);
    this.moments = this.y.subarray(this.offset);
    this.floors = new Float64Array(this.y.length);
    this.invert = createBatchInverter(nodes);
    this.rule = ruleArrays(1, nodes);
    this.stepper = createStepper({
      rates: (t, y, dydt) => this.stage.rates(t, y, dydt),
      allowedError: (before, after, allowed) => this.allow(before, after, allowed),
    });
  }

  /** Takes `y` from time `start` on by `dt`. */
  advance(start: number, dt: number): void {
    const { stepper, y } = this;
    const end = start + dt;
    this.floors.fill(0);
    stepper.stepSize = dt;
    let restart = true;
    for (let t = start, steps = 0; t < end; steps++) {
      if (steps > MOST_STEPS) {
        const detail = `the sources took ${MOST_STEPS} steps to reach t = ${show(t)} of ${show(end)}. Shorten the time step.`;
        throw new ComputationError("too-many-steps", detail);
      }
      let life = this.shortestLife(t);
      for (; life < VANISHING * dt || t + APPROACH * life === t; life = this.shortestLife(t)) {
        this.dissolveSmallest();
        restart = true;
      }
      if (restart) stepper.restart(t, y);
      stepper.step(Math.min(end, t + APPROACH * life));
      t = stepper.t;
      y.set(stepper.y);
      // Errors that are small beside shrinking moments would not stay so.
      restart = (t === end || life < Infinity) && this.mend(t);
    }
  }

  /** How long the smallest node would take to reach size zero, if particles vanish there. Leaves the closure at `y`. */
  private shortestLife(t: number): number {
    const { growth } = this.model;
    if (!growth) return Infinity;
    this.stage.load(t, this.y);
    if (!(growth.unchecked(this.now)(0, 0) < 0) && !growth.dependsOnSize) return Infinity;
    const { sizes } = this.stage.points();
    if (this.closure.count === 0) return Infinity;
    const speed = -growth.unchecked(this.now)(sizes[0], 0);
    return speed > 0 && (sizes[0] === 0 || this.reachesZero(sizes[0], speed)) ? sizes[0] / speed : Infinity;
  }

  /** A speed that falls in proportion to size, or that turns at a smaller size, never gets there. */
  private reachesZero(size: number, speed: number): boolean {
    return -(this.model.growth?.unchecked(this.now)(1e-6 * size, 0) ?? 0) > 2e-6 * speed;
  }

  private dissolveSmallest(): void {
    const { moments, closure, model } = this;
    const before = moments[model.massPower];
    closure.points.numbers[0] = 0;
    for (let k = 0; k < moments.length; k++) moments[k] = momentOf(closure.points, k, closure.count);
    bookGrowth(model, this.y, moments[model.massPower] - before);
  }

  /** If the errors of integration have left the moments unrealizable, takes those of their rule, with number and mass kept. */
  private mend(t: number): boolean {
    const { moments, closure, model } = this;
    const { massPower } = model;
    if (this.invert(moments, this.rule) === 0 || this.rule.statuses[0] < FAULTY) return false;
    const mass = moments[massPower];
    this.stage.load(t, this.y);
    const points = this.stage.points();
    const stretch = sizeOf(mass / momentOf(points, massPower, closure.count), massPower);
    for (let k = 0; k < moments.length; k++) {
      moments[k] = momentOf(points, k, closure.count) * (stretch > 0 && stretch < Infinity ? stretch ** k : 1);
    }
    flushUnderflow(moments, 0, moments.length);
    bookGrowth(model, this.y, moments[massPower] - mass);
    return true;
  }

  private allow(before: Float64Array, after: Float64Array, allowed: Float64Array): void {
    const { floors, tolerance, offset } = this;
    const statesEnd = headLength(this.model);
    for (let i = 0; i < allowed.length; i++) {
      const size = Math.abs(before[i]);
      const reached = Math.abs(after[i]);
      // What rises from zero as a power of time has the same relative error in any step; the longer trials give it a scale.
      floors[i] = Math.max(floors[i], size === 0 && reached < Infinity ? 1e-6 * reached : DECAYED * size);
      const followed = i >= offset || (i >= FIRST_STATE && i < statesEnd);
      allowed[i] = followed ? tolerance * Math.max(size, reached, floors[i], 1e-280) : Infinity;
    }
  }
}
