import type { Stepper } from "@ostwald/numerics/internal";
import { momentOf, type Points } from "../../population/population";
import type { Model } from "../../problem/model";
import type { Particles } from "../../run/instant";
import { headLength } from "../../run/ledger";
import type { Timeline } from "../../run/timeline";
import type { Coordinate } from "../terms/coordinate";
import type { Shapes } from "../terms/sources";

/** What stays the same throughout a run. */
export interface Run {
  readonly model: Model;
  readonly timeline: Timeline;
  /** The relative error allowed in one step. */
  readonly tolerance: number;
  readonly nodes: number;
  readonly coordinate: Coordinate;
  readonly shapes: Shapes;
}

/** The vessel as one stage hands it to the next. */
export interface Vessel {
  readonly t: number;
  /** The state vector up to `ownOffset`. */
  readonly head: Float64Array;
  /** Ascending sizes, with numbers above zero. */
  readonly rule: Points;
}

export type Integrator = Pick<Stepper, "t" | "y" | "cost" | "step" | "interpolate" | "restart">;

/**
 * One formulation of the moment equations, with its integrator. No formulation holds everywhere: those in nodes and
 * weights need a full rule, and moments cannot tell when a size vanishes. So a run may pass through several.
 */
export interface Stage extends Particles {
  readonly stepper: Integrator;
  /** How many of `points()` are in use at the state last loaded. The rest have the number zero. */
  readonly count: number;
  /** Whether particles may have shrunk through size zero since the driver last cleared this. */
  shrank: boolean;
  /** Whether particles have been made that may be smaller than any at the start. */
  readonly madeSmall: boolean;
  /** Sets the timeline's `now` from a state vector. It may settle the ledger in `y`. */
  load(t: number, y: Float64Array): void;
  /** The first time within the last step at which the stage's equations cease to hold. */
  findEvent?(from: number, to: number, sample: (t: number) => Float64Array): number | undefined;
}

/** A step may make this share of the error allowed to a whole run. */
export function stepTolerance(tolerance: number): number {
  return Math.max(tolerance / 100, 2e-14);
}

/** After the ledger and the states comes the integral over time of the growth rate at size zero. */
export function shiftPlace(model: Model): number {
  return headLength(model);
}

/** Where the components of a formulation begin. */
export function ownOffset(model: Model): number {
  return headLength(model) + 1;
}

/** A state vector with the vessel's head, and `length` zeros after it. */
export function vectorOf({ head }: Vessel, length: number): Float64Array {
  const y = new Float64Array(head.length + length);
  y.set(head);
  return y;
}

export function emptyPoints(capacity: number): Points {
  return { sizes: new Float64Array(capacity), numbers: new Float64Array(capacity) };
}

/** NaN if there are no particles. */
export function meanSize(points: Points): number {
  return momentOf(points, 1) / momentOf(points, 0);
}
