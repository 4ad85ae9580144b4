import { findRoot } from "../calculus/find-root";
import { ComputationError } from "../errors";
import { show } from "../validate";
import type { Stepper } from "./types";

export interface OdeEvent {
  /** The event happens where this reaches zero or changes sign. A zero at the start is not an event. */
  condition: (t: number, y: Float64Array) => number;
  /** Default `either`. */
  direction?: "rising" | "falling" | "either";
  /** Whether the run stops there. Default false. */
  terminal?: boolean;
}

export interface OdeEventRecord {
  /** The event's position in the list of events. */
  readonly index: number;
  readonly t: number;
  readonly y: Float64Array;
}

/** Each step is searched in parts, so that two crossings within it do not hide each other. */
const PARTS = 4;

export class EventWatch {
  readonly records: OdeEventRecord[] = [];
  private readonly signs: number[];
  private readonly state: Float64Array;
  private readonly events: readonly OdeEvent[];
  private readonly stepper: Stepper;

  constructor(events: readonly OdeEvent[], stepper: Stepper) {
    this.events = events;
    this.stepper = stepper;
    this.state = stepper.y.slice();
    this.signs = events.map((_, index) => Math.sign(this.condition(index, stepper.t)));
  }

  /** Records the events of the last step in order of time, and returns the time of a terminal one. */
  search(): number | undefined {
    const { previousT, t } = this.stepper;
    let from = previousT;
    for (let part = 1; part <= PARTS && this.events.length > 0; part++) {
      const to = part === PARTS ? t : previousT + ((t - previousT) * part) / PARTS;
      const found = this.events.flatMap((_, index) => this.crossing(index, from, to)).sort((a, b) => a.t - b.t);
      const stop = found.find((record) => this.events[record.index].terminal)?.t;
      this.records.push(...found.filter((record) => stop === undefined || record.t <= stop));
      if (stop !== undefined) return stop;
      from = to;
    }
    return undefined;
  }

  private crossing(index: number, from: number, to: number): OdeEventRecord[] {
    const before = this.signs[index];
    this.signs[index] = Math.sign(this.condition(index, to));
    const ignored = this.events[index].direction === (before > 0 ? "rising" : "falling");
    if (before === 0 || before === this.signs[index] || ignored) return [];
    // Zero counts as beyond, so that a condition which comes to rest there is caught where it arrives.
    const t = findRoot((time) => this.condition(index, time) || -before * Number.MIN_VALUE, from, to);
    this.stepper.interpolate(t, this.state);
    return [{ index, t, y: this.state.slice() }];
  }

  private condition(index: number, t: number): number {
    this.stepper.interpolate(t, this.state);
    const value = this.events[index].condition(t, this.state);
    if (typeof value === "number" && !Number.isNaN(value)) return value;
    const detail = `gave ${show(value)} at t = ${show(t)}. It must give a number at every time.`;
    throw new ComputationError("not-finite", detail, ["events", index, "condition"]);
  }
}
