import { ComputationError, type RunControl } from "@ostwald/numerics";
import { checkpoint, show } from "@ostwald/numerics/internal";
import type { Model } from "../problem/model";
import type { Snapshot } from "../solution";
import { DelayLine } from "./delay-line";
import { firstTime } from "./first-time";
import { GelationWatch } from "./gelation";
import { Instant } from "./instant";
import { readLedger } from "./ledger";

/** The most steps of one run. */
export const MAX_STEPS = 200_000;
const REPORTED_MOMENTS = 6;

/** Sets the timeline's `now` to a time within the last step, and returns the state vector there (or just its head). */
export type Sampler = (t: number) => ArrayLike<number>;

/**
 * What every method does between steps: outputs, breakpoints, delays, the stop condition, progress and limits.
 *
 *     timeline.start(sample);
 *     while (!timeline.done) {
 *       step from timeline.t to a time no later than timeline.limit();
 *       timeline.advance(thatTime, sample);
 *     }
 */
export class Timeline {
  readonly now: Instant;
  readonly snapshots: Snapshot[] = [];
  /** How far the run has come. After a stop, the time of the stop, which lies within the last step. */
  t = 0;
  stopped = false;
  /** True at the start and after a step that ended on a breakpoint: rates carried over from that step are stale. */
  atBreakpoint = true;

  private steps = 0;
  private nextBreakpoint = 0;
  private lines: DelayLine[] = [];
  private readonly gelation: GelationWatch;

  constructor(
    private readonly model: Model,
    private readonly control: RunControl & { readonly longestStep?: number },
    private readonly reportedMoments: number = REPORTED_MOMENTS,
    now: Instant = new Instant(model),
  ) {
    this.now = now;
    this.gelation = new GelationWatch(model);
  }

  get done(): boolean {
    return this.stopped || this.t >= this.model.end;
  }

  start(sample: Sampler): void {
    const { now, model } = this;
    this.snapshots.push(this.snapshot(0, sample));
    this.lines = model.delays.map(({ of, lag }) => new DelayLine(lag, of.at(now)(0, 0)));
    now.recall = (index: number, t: number): number => this.lines[index].recall(t);
    this.stopped = this.mustStop();
    const lag = Math.min(...model.delays.map((delay) => delay.lag));
    if (!model.stopWhen && model.end > MAX_STEPS * lag) {
      const detail = `no step may be longer than the lag ${show(lag)}, so the run needs over ${MAX_STEPS} steps. Use a lag of 0.`;
      throw new ComputationError("too-many-steps", detail);
    }
    this.gelation.check(0, now);
    this.enterSegment();
  }

  /** The latest time at which the next step may end. */
  limit(): number {
    const breakpoint = this.model.breakpoints[this.nextBreakpoint];
    let limit = Math.min(breakpoint, this.t + (this.control.longestStep ?? Infinity));
    for (const { lag } of this.model.delays) limit = Math.min(limit, this.t + lag);
    return breakpoint - limit < 1e-12 * breakpoint ? breakpoint : limit;
  }

  /** Accepts a step from `t` to `to`. */
  advance(to: number, sample: Sampler): void {
    const { model, now, snapshots } = this;
    const from = this.t;
    for (let i = 0; i < this.lines.length; i++) {
      this.lines[i].record(from, to, (t) => {
        sample(t);
        return model.delays[i].of.at(now)(0, 0);
      });
    }
    const stop = this.findStop(from, to, sample);
    this.stopped = stop !== undefined;
    this.t = stop ?? to;
    while (model.outputs[snapshots.length] <= this.t)
      snapshots.push(this.snapshot(model.outputs[snapshots.length], sample));
    if (this.stopped && snapshots[snapshots.length - 1].t < this.t) snapshots.push(this.snapshot(this.t, sample));
    checkpoint(this.control, this.t / model.end);
    if (this.done) return;

    if (model.aggregation?.dependsOnSize) {
      sample(to);
      this.gelation.check(to, now);
    }
    if (++this.steps >= MAX_STEPS) {
      const detail =
        `the limit of ${MAX_STEPS} steps was reached at t = ${show(to)} of ${show(model.end)}. ` +
        "Check the rates and their units, or try a shorter run or another method.";
      throw new ComputationError("too-many-steps", detail);
    }
    this.atBreakpoint = to >= model.breakpoints[this.nextBreakpoint];
    if (this.atBreakpoint) {
      this.nextBreakpoint++;
      this.enterSegment();
    }
  }

  private enterSegment(): void {
    const margin = 16 * Number.EPSILON;
    this.now.earliest = this.t * (1 + margin) + Number.MIN_VALUE;
    this.now.latest = this.model.breakpoints[this.nextBreakpoint] * (1 - margin);
  }

  private mustStop(): boolean {
    return this.model.stopWhen !== undefined && this.model.stopWhen.at(this.now)(0, 0) !== 0;
  }

  /** The first time in the step at which the stop condition holds. */
  private findStop(from: number, to: number, sample: Sampler): number | undefined {
    if (!this.model.stopWhen) return undefined;
    return firstTime(from, to, (t) => {
      sample(t);
      return this.mustStop();
    });
  }

  private snapshot(t: number, sample: Sampler): Snapshot {
    const ledger = readLedger(sample(t));
    const moments = new Float64Array(this.reportedMoments);
    this.now.writeMoments(moments);
    const snapshot: Snapshot = { t, moments, states: { ...this.now.states }, ledger };
    if (this.model.outflow) snapshot.outflow = this.now.parcel(this.model.outflow, moments.length);
    return snapshot;
  }
}
