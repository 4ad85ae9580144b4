import { ComputationError, InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import type { MethodResult } from "../../method";
import { momentOf, NO_POINTS, type Points } from "../../population/population";
import { bookGrowth, startingVector, stateColumns } from "../../run/ledger";
import type { Closure } from "../closures/closure";
import { closureWarnings } from "../diagnostics/warnings";
import { bears, CohortStage } from "./cohort-stage";
import { EdgeWatch } from "./edge-watch";
import type { Formulation } from "./formulations";
import { MomentStage } from "./moment-stage";
import { ownOffset, type Run, type Stage, type Vessel } from "./stage";
import { clearanceOf } from "./start";

/** A formulation is taken up once the least weight is this share of all, and left once it has faded by this factor. */
const LEAST_SHARE = 1e-9;
const FADING = 1e-4;
/** A formulation that takes this many steps for a hundredth of the way to its limit, or a tenth of the time gone, has stalled. */
const STALL = 500;
/** The same for a fitted density, which has no other stage to turn to. */
const DENSITY_STALL = 3000;

/** Takes a run from its start to its end, through whichever stage holds at each time. */
export class Course {
  /** The time by which particles of a spread distribution had first left through size zero. */
  firstLoss?: number;

  private stage: Stage;
  private y: Float64Array;
  /** Whether the nodes are true single sizes, and not the rule of a spread distribution. */
  private single: boolean;
  private madeSmall = false;
  private clearance?: number;
  private readonly edge: EdgeWatch;
  private readonly cost = { steps: 0, evaluations: 0, cells: 0 };
  private readonly peaks = { number: 0, mass: 0, mean: 0 };
  private ownSteps = 0;
  private failures = 0;
  /** The step before which the formulation is not tried again. */
  private nextTry = 0;
  private startingShare = 0;
  private mark = { t: 0, steps: 0 };

  constructor(
    private readonly name: string,
    private readonly run: Run,
    private readonly closure: Closure,
    start: Points,
    private readonly formulation?: Formulation,
  ) {
    const { model, timeline } = run;
    const { knownMoments, panels, atoms } = model.initial;
    this.single = !knownMoments && panels.length === 0 && atoms.sizes.length <= run.nodes;
    this.edge = new EdgeWatch(model, timeline.now, 10 * run.tolerance);
    const vessel = { t: 0, head: startingVector(model, 1), rule: start };
    this.stage = this.choose(vessel, closure.layer && knownMoments);
    this.y = this.stage.stepper.y.slice();
  }

  /** Loads the state at a time within the last step. */
  readonly sample = (t: number): Float64Array => {
    const { stage, y } = this;
    if (t === stage.stepper.t) y.set(stage.stepper.y);
    else stage.stepper.interpolate(t, y);
    stage.load(t, y);
    return y;
  };

  /** The quadrature where the run stands. */
  rule(): Points {
    this.sample(this.run.timeline.t);
    const { sizes, numbers } = this.stage.points();
    const present = (_: number, i: number): boolean => numbers[i] > 0;
    return { sizes: sizes.filter(present), numbers: numbers.filter(present) };
  }

  finish(): MethodResult {
    const { timeline, model } = this.run;
    timeline.start(this.sample);
    while (!timeline.done) {
      const from = timeline.t;
      if (!this.step()) continue;
      const { stage } = this;
      const event = stage.findEvent?.(from, stage.stepper.t, this.sample);
      timeline.advance(event ?? stage.stepper.t, this.sample);
      this.watchEdge(from);
      if (timeline.done) break;
      if (event !== undefined) this.enter(this.choose(this.survivors()));
      else this.review();
      if (this.stage === stage && timeline.atBreakpoint) {
        stage.stepper.restart(timeline.t, stage.stepper.y.slice(), stateColumns(model));
      }
    }
    const { cost, stage, formulation } = this;
    return {
      snapshots: timeline.snapshots,
      stopped: timeline.stopped,
      cost: { ...cost, evaluations: cost.evaluations + stage.stepper.cost.evaluations },
      warnings: closureWarnings(this.name, timeline.snapshots, model.massPower),
      diagnostics: formulation ? { fallbackSteps: cost.steps - this.ownSteps } : {},
    };
  }

  /** Whether the closure is at work, and not a rule that is followed as such. */
  get inMoments(): boolean {
    return this.stage instanceof MomentStage;
  }

  private get needsFullRule(): boolean {
    return !(this.stage instanceof MomentStage || this.stage instanceof CohortStage);
  }

  /** False if the formulation broke down, and another stage has taken over. */
  private step(): boolean {
    const { stage, cost, needsFullRule } = this;
    try {
      stage.stepper.step(this.run.timeline.limit());
    } catch (error) {
      if (!(error instanceof ComputationError && needsFullRule)) throw error;
      this.giveUp();
      return false;
    }
    cost.steps++;
    cost.cells = this.run.nodes;
    if (this.formulation?.owns(stage)) this.ownSteps++;
    return true;
  }

  private choose(vessel: Vessel, known?: Float64Array): Stage {
    const { run, formulation, closure } = this;
    const barren = (this.single || !closure.layer) && !bears(run, vessel);
    this.single &&= barren;
    this.mark = { t: vessel.t, steps: this.cost.steps };
    if (formulation && !this.single && this.cost.steps >= this.nextTry && this.isFull(vessel.rule)) {
      this.startingShare = leastShare(vessel.rule);
      const stage = formulation.begin(run, vessel, barren);
      if (stage) return stage;
    }
    return barren ? new CohortStage(run, vessel, this.single) : new MomentStage(run, closure, vessel, known);
  }

  private enter(stage: Stage): void {
    this.cost.evaluations += this.stage.stepper.cost.evaluations;
    this.madeSmall ||= this.stage.madeSmall && !(this.stage instanceof CohortStage);
    this.stage = stage;
    this.y = stage.stepper.y.slice();
  }

  private isFull({ sizes, numbers }: Points): boolean {
    const apart = (x: number, i: number): boolean => numbers[i] > 0 && x > (i > 0 ? sizes[i - 1] * (1 + 1e-9) : 0);
    return sizes.length === this.run.nodes && sizes.every(apart);
  }

  private vessel(): Vessel {
    const rule = this.rule();
    return { t: this.run.timeline.t, head: this.y.slice(0, ownOffset(this.run.model)), rule };
  }

  /** The vessel after an event, without the sizes that have vanished. */
  private survivors(): Vessel {
    const { stage } = this;
    const vessel = this.vessel();
    if (!(stage instanceof CohortStage)) return vessel;
    stage.bears(vessel.t, this.y);
    const { sizes, numbers } = stage.points();
    const stays = (_: number, i: number): boolean => numbers[i] > 0 && !stage.vanished(i);
    return this.dissolveTo(vessel, { sizes: sizes.filter(stays), numbers: numbers.filter(stays) });
  }

  private dissolveTo(vessel: Vessel, rule: Points): Vessel {
    const { model } = this.run;
    bookGrowth(model, vessel.head, momentOf(rule, model.massPower) - momentOf(vessel.rule, model.massPower));
    return { ...vessel, rule };
  }

  /** Leaves the formulation, for a while that doubles each time. */
  private giveUp(): void {
    this.nextTry = this.cost.steps + 20 * 2 ** ++this.failures;
    this.enter(this.choose(this.vessel()));
  }

  /** After a step, moves to another stage if that suits better. */
  private review(): void {
    const { stage, cost, mark } = this;
    const { timeline } = this.run;
    const headway = Math.min(0.01 * (timeline.limit() - mark.t), 0.1 * mark.t);
    if (timeline.t - mark.t > headway) this.mark = { t: timeline.t, steps: cost.steps };
    if (stage instanceof MomentStage) {
      if (this.closure.layer && cost.steps - this.mark.steps > DENSITY_STALL) {
        const detail =
          `${this.name} has stalled at t = ${show(timeline.t)}, where its kernels cannot follow the distribution. ` +
          "Try fewer nodes, another kernel, or auto.";
        throw new ComputationError("stalled", detail, ["method"]);
      }
      stage.keepInRange();
      if (!this.formulation?.resumes || cost.steps < this.nextTry) return;
      this.sample(timeline.t);
      if (this.isFull(stage.points()) && leastShare(stage.points()) > LEAST_SHARE)
        this.enter(this.choose(this.vessel()));
    } else if (this.needsFullRule) {
      this.sample(timeline.t);
      if (cost.steps - this.mark.steps > STALL || leastShare(stage.points()) < FADING * this.startingShare)
        this.giveUp();
    }
  }

  private watchEdge(from: number): void {
    const { stage, edge } = this;
    const { model, timeline, tolerance } = this.run;
    if (!model.growth || this.single) return;
    const { shrank } = stage;
    stage.shrank = false;
    if (!shrank) edge.pass(this.sample(timeline.t));
    else if (this.firstLoss === undefined) {
      const untouched = !(this.madeSmall || stage.madeSmall || model.growth.dependsOnSize);
      if (untouched) this.clearance ??= clearanceOf(model.initial, 10 * tolerance);
      this.firstLoss = edge.findLoss(from, timeline.t, this.sample, untouched ? this.clearance : undefined);
    }
    if (this.closure.layer) this.watchExtinction(shrank);
    else if (this.firstLoss !== undefined) {
      const detail =
        `particles dissolve away by t = ${show(this.firstLoss)}, and ${this.name} cannot know how many of a spread ` +
        "distribution pass through size zero. Use eqmom, which estimates that flux, or auto.";
      throw new InputError("unsupported", detail, ["method"]);
    }
  }

  /** A reconstructed density has a tail that never quite dissolves. It is let go once it is within the error allowed. */
  private watchExtinction(shrank: boolean): void {
    const { model, timeline, tolerance } = this.run;
    const { peaks } = this;
    this.sample(timeline.t);
    const number = timeline.now.moment(0);
    const mass = timeline.now.moment(model.massPower);
    const mean = timeline.now.moment(1) / number || 0;
    peaks.number = Math.max(peaks.number, number);
    peaks.mass = Math.max(peaks.mass, mass);
    peaks.mean = Math.max(peaks.mean, mean);
    const spent = mass < tolerance * peaks.mass && (number < tolerance * peaks.number || mean < 1e-4 * peaks.mean);
    if (!shrank || !spent || timeline.done) return;
    const head = this.y.slice(0, ownOffset(model));
    bookGrowth(model, head, -mass);
    this.single = true;
    peaks.number = peaks.mass = peaks.mean = 0;
    this.enter(this.choose({ t: timeline.t, head, rule: NO_POINTS }));
  }
}

function leastShare({ numbers }: Points): number {
  let least = Infinity;
  let total = 0;
  for (let i = 0; i < numbers.length; i++) {
    least = Math.min(least, numbers[i]);
    total += numbers[i];
  }
  return least / total;
}
