import { momentOf, type Points, sizeOf } from "../../population/population";
import {
  bookGrowth,
  FED,
  FIRST_STATE,
  GROWN,
  HeadTolerance,
  NUCLEATED,
  REMOVED,
  writeStateRates,
} from "../../run/ledger";
import { SIZE } from "../terms/coordinate";
import { Sources } from "../terms/sources";
import { emptyPoints, ownOffset, type Run, type Stage, shiftPlace, type Vessel } from "./stage";

/** What the formulations share whose state is, or holds, a rule with a fixed number of nodes. */
export abstract class RuleStage implements Stage {
  abstract readonly stepper: Stage["stepper"];
  readonly count: number;
  shrank = false;
  /** False where the equations do not conserve mass, so that the ledger must be left to show it. */
  protected conservative: boolean;

  protected readonly offset: number;
  protected readonly rule: Points;
  /** The rule's sizes in the coordinate z. */
  protected readonly nodes: Float64Array;
  protected readonly sources: Sources;
  protected readonly headTolerance: HeadTolerance;
  /** The mass present, less the ledger's net gain. */
  private readonly baseMass: number;
  private readonly head: Float64Array;

  constructor(
    protected readonly run: Run,
    vessel: Vessel,
  ) {
    const { model, coordinate } = run;
    this.count = vessel.rule.sizes.length;
    this.offset = ownOffset(model);
    this.rule = emptyPoints(this.count);
    this.nodes = vessel.rule.sizes.map((x) => coordinate.fromSize(x));
    this.sources = new Sources(model, this.count, run.shapes);
    this.headTolerance = new HeadTolerance(model, run.tolerance);
    this.baseMass = momentOf(vessel.rule, model.massPower) - netGain(vessel.head);
    this.head = new Float64Array(this.offset);
    this.conservative = coordinate === SIZE && 2 * this.count > model.massPower;
  }

  get madeSmall(): boolean {
    return this.sources.madeSmall;
  }

  points(): Points {
    return this.rule;
  }

  load(t: number, y: Float64Array): void {
    this.read(y);
    if (this.conservative) this.settle(y, true);
    this.run.timeline.now.set(t, this, y, FIRST_STATE);
  }

  /** Sets `rule` from a state vector. */
  protected abstract read(y: Float64Array): void;

  protected placeSizes(): void {
    const { coordinate } = this.run;
    for (let i = 0; i < this.count; i++) this.rule.sizes[i] = coordinate.toSize(this.nodes[i]);
  }

  /** Whether `rule` is one that the equations can take. */
  protected admissible(): boolean {
    const { sizes, numbers } = this.rule;
    for (let i = 0; i < this.count; i++) {
      if (!(numbers[i] > 0 && (i === 0 ? sizes[0] >= 0 : sizes[i] > sizes[i - 1]))) return false;
    }
    return true;
  }

  /** Evaluates the sources and the head of `dydt`. At a state that is not admissible it has the step rejected instead. */
  protected evaluate(t: number, y: Float64Array, dydt: Float64Array): boolean {
    const { head, sources } = this;
    const { model, timeline } = this.run;
    this.read(y);
    if (!this.admissible()) {
      dydt.fill(Number.NaN);
      return false;
    }
    if (model.states.length > 0) {
      for (let i = 0; i < head.length; i++) head[i] = y[i];
      if (this.conservative) this.settle(head, false);
    }
    timeline.now.set(t, this, head, FIRST_STATE);
    sources.evaluate(timeline.now, this.rule, this.count, dydt);
    if (sources.edgeGrowth < 0) this.shrank = true;
    dydt[shiftPlace(model)] = sources.edgeGrowth;
    writeStateRates(model, timeline.now, dydt);
    return true;
  }

  /** Allows each of the stage's own components the same share of its size. */
  protected allowRelative(before: Float64Array, after: Float64Array, allowed: Float64Array): void {
    const { model, tolerance } = this.run;
    this.headTolerance.write(before, after, allowed);
    allowed[shiftPlace(model)] = Infinity;
    for (let i = this.offset; i < allowed.length; i++) {
      allowed[i] = tolerance * Math.max(Math.abs(before[i]), Math.abs(after[i]), 1e-280);
    }
  }

  /**
   * Mass is not linear in the nodes, so the integrator keeps it only to its tolerance. The ledger is made to book what
   * the particles did gain or lose; where they can do neither, a reported rule is stretched back onto its mass.
   */
  private settle(head: Float64Array, reported: boolean): void {
    const { model } = this.run;
    const { sizes } = this.rule;
    const booked = this.baseMass + netGain(head);
    const mass = momentOf(this.rule, model.massPower);
    if (model.growth) bookGrowth(model, head, mass - booked);
    else if (model.removal) head[REMOVED] += booked - mass;
    else if (reported && mass > 0) {
      const stretch = sizeOf(booked / mass, model.massPower);
      for (let i = 0; i < sizes.length; i++) sizes[i] *= stretch;
    }
  }
}

function netGain(head: Float64Array): number {
  return head[GROWN] + head[NUCLEATED] + head[FED] - head[REMOVED];
}
