import { ComputationError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import type { SchemeOptions } from "../../finite-volume/options";
import type { JointModel } from "../problem/model";
import { type Box, isEmpty, union, widened } from "./axis";
import { REACH } from "./bands";
import type { Cells } from "./cells";
import type { Clock } from "./field";
import type { Inflow } from "./inflows";
import { Removal } from "./removal";
import { Transfer } from "./transfer";

/** The Courant number that steps are planned for, and the factor by which one may exceed its plan. */
const COURANT = 0.9;
const LEEWAY = 1.1;
/** The most of a cell that disperses in one sweep, and the most such sweeps in a step. */
const MOST_DISPERSED = 0.4;
const MOST_DISPERSION_SWEEPS = 32;

/** What a step needs to know beside the counts. */
export interface Course extends Clock {
  /** How many units of an inflow have come by a time within the step, counted from any fixed earlier time. */
  amount(inflow: number, t: number): number;
  /** The share of the particles that removal takes per unit time. */
  readonly removalRate: number;
}

/** Carries the counts through time, one process and one coordinate after another. */
export class Splitting {
  /** The steps per unit time that the last rates called for. */
  pace = 0;
  /** The most cells that growth crossed per unit time, at the last rates. */
  crossingRate = 0;
  readonly removal?: Removal;

  private readonly growth: Transfer[];
  private readonly dispersion: Transfer[];
  private readonly dispersionSweeps = [0, 0];
  /** The share of a step that the other processes take before growth; they take the rest after it. */
  private readonly before: number;
  /** Whether the first sweep is done in halves around the second. If neither law crosses over, the order is of no account. */
  private readonly halved: boolean;

  constructor(
    model: JointModel,
    private readonly cells: Cells,
    private readonly inflows: readonly Inflow[],
    { limiter, splitting }: SchemeOptions,
    private readonly tolerance: number,
  ) {
    this.growth = model.growth.flatMap((law, axis) => (law ? [new Transfer(model, cells, law, axis, limiter)] : []));
    this.dispersion = model.dispersion.flatMap((law, axis) => (law ? [new Transfer(model, cells, law, axis)] : []));
    this.removal = model.removal && new Removal(model, cells, model.removal);
    this.before = splitting === "strang" ? 0.5 : 0;
    this.halved = splitting === "strang" && this.growth.length === 2 && this.growth.some(({ full }) => full);
  }

  /** Sets `pace` from the rates at one time. */
  look(course: Course, t: number): void {
    this.prepare(course, t, t, 1);
  }

  /** Takes one of the equal steps that would lead from `t` to `limit`, and returns where it ended. */
  step(course: Course, t: number, limit: number): number {
    let end: number;
    do {
      const steps = Math.ceil((limit - t) * this.pace * (1 - 1e-9));
      end = steps > 1 ? t + (limit - t) / steps : limit;
      if (!(end > t)) {
        const detail = `at t = ${show(t)} particles cross a cell in no time. Check the rates and their units.`;
        throw new ComputationError("step-too-small", detail);
      }
      this.prepare(course, t, end, end - t);
    } while ((end - t) * this.pace > LEEWAY);

    const { before, growth, inflows } = this;
    const amounts = inflows.map((_, k) => Math.max(course.amount(k, end) - course.amount(k, t), 0));
    const admit = (throughEdge: boolean, share: number): void => {
      for (const [k, inflow] of inflows.entries()) {
        if (inflow.throughEdge === throughEdge) this.cells.add(inflow.particles, share * amounts[k]);
      }
    };
    if (before > 0) {
      admit(false, before);
      this.removal?.apply(before * (end - t));
      this.disperse(this.dispersion);
    }
    for (const transfer of growth) transfer.sweep();
    if (this.halved) growth[0].sweep();
    admit(true, 1);
    this.disperse(this.dispersion.toReversed());
    this.removal?.apply((1 - before) * (end - t));
    admit(false, 1 - before);
    return end;
  }

  private disperse(transfers: readonly Transfer[]): void {
    for (const transfer of transfers) for (let k = 0; k < this.dispersionSweeps[transfer.axis]; k++) transfer.sweep();
  }

  private prepare(course: Course, from: number, to: number, step: number): void {
    const box = this.reachable();
    this.pace = course.removalRate / (2 * Math.sqrt(this.tolerance));
    this.crossingRate = 0;
    if (isEmpty(box)) return;
    this.removal?.field.average(course, from, to, box);
    for (const transfer of this.growth) {
      transfer.field.average(course, from, to, box);
      const courant = transfer.prepare(this.halved && transfer.axis === 0 ? step / 2 : step, box);
      this.crossingRate = Math.max(this.crossingRate, courant / step);
    }
    this.pace = Math.max(this.pace, this.crossingRate / COURANT);
    for (const transfer of this.dispersion) {
      transfer.field.average(course, from, to, box);
      const part = (1 - this.before) * step;
      const needed = transfer.prepare(part, box) / MOST_DISPERSED;
      this.dispersionSweeps[transfer.axis] = Math.ceil(needed);
      if (needed > 1) transfer.prepare(part / Math.ceil(needed), box);
      this.pace = Math.max(this.pace, needed / MOST_DISPERSION_SWEEPS / step);
    }
  }

  /** The cells that may hold particles at some point of the next step. */
  private reachable(): Box {
    const { axes, present } = this.cells;
    const occupied = this.inflows.reduce((box, { particles }) => union(box, particles.box), present.box);
    const margin = 2 * REACH + (this.dispersion.length > 0 ? 3 * MOST_DISPERSION_SWEEPS : 0);
    return widened(occupied, margin, [axes[0].cells, axes[1].cells]);
  }
}
