import { CancelledError, ComputationError, OstwaldError, type RunControl } from "@ostwald/numerics";
import { checkpoint, show } from "@ostwald/numerics/internal";
import { balanceErrorOf, errorOf, finerRoot } from "../assessment";
import type { Point } from "../balance";
import { fitted } from "../newton";
import type { Eigenvalue } from "../stability";
import type { SteadyTask } from "../task";
import { type Bifurcation, bifurcationsIn, type Leg } from "./bifurcations";
import { type Family, Station } from "./station";

export interface BranchPoint {
  parameter: number;
  moments: Float64Array;
  states: Record<string, number>;
  /** The one with the largest real part. */
  eigenvalue: Eigenvalue;
}

/** Lengths along the branch, on which the range of the parameter is 1. */
const LONGEST = 0.04;
const SHORTEST = 1e-7;
/** A step this short may go round a corner, such as the onset of nucleation. */
const CORNER = 1e-4;
/** A longer one may miss the tangent by this share of its length, and turn by the angle with this cosine. */
const DEVIATION = 0.25;
const ALIGNMENT = 0.9;
/** Below this pace a fold may be near, and the parameter is not held fixed. */
const STEEP = 0.2;
const CHECK_EVERY = 10;
const MOST_EXTRA_POINTS = 1000;

/** One pass along a branch, in steps that land on even values of the parameter wherever they can. */
export class Walk {
  readonly points: BranchPoint[] = [];
  readonly bifurcations: Bifurcation[] = [];
  /** The largest that finer cells have shown. */
  error = 0;
  balanceError = 0;
  /** Why it ended before it left the range. */
  failure?: OstwaldError;
  last: Station;

  private readonly longest: number;
  private length: number;
  private unchecked = CHECK_EVERY;

  constructor(
    private readonly family: Family,
    private readonly task: SteadyTask,
    private readonly intervals: number,
    first: Point,
    control: RunControl,
  ) {
    this.longest = Math.max(LONGEST, 2 / intervals);
    this.length = this.longest;
    this.last = new Station(family, { ...first, place: 0 });
    this.record(this.last);
    try {
      for (let furthest = 0; !this.hasLeft; ) {
        if (this.points.length > intervals + MOST_EXTRA_POINTS)
          throw this.stalled("the branch does not leave the range");
        this.advance();
        furthest = Math.max(furthest, this.last.root.place);
        checkpoint(control, furthest);
      }
    } catch (error) {
      if (!(error instanceof OstwaldError) || error instanceof CancelledError) throw error;
      this.failure = error.code === "stalled" ? error : this.stalled(error.message.replace(/\.$/, ""));
    }
  }

  private get hasLeft(): boolean {
    const { root, pace } = this.last;
    return pace > 0 ? root.place >= 1 : root.place <= 0 && this.points.length > 1;
  }

  private stalled(reason: string): ComputationError {
    const at = show(this.family.parameterAt(this.last.root.place));
    return new ComputationError(
      "stalled",
      `the continuation stalled at ${at}: ${reason}. The points before it are kept.`,
    );
  }

  private record(station: Station): void {
    const { root, observed, eigenvalue, pace } = station;
    const { moments, states } = observed;
    this.points.push({ parameter: this.family.parameterAt(root.place), moments, states, eigenvalue });
    this.last = station;
    this.balanceError = Math.max(this.balanceError, balanceErrorOf(observed));
    const isDue = ++this.unchecked >= CHECK_EVERY && (Math.abs(pace) > STEEP || this.unchecked >= 2 * CHECK_EVERY);
    if (!this.task.isAuto || !(isDue || this.hasLeft)) return;
    this.unchecked = 0;
    this.error = Math.max(this.error, errorOf(root, finerRoot(root), this.task));
  }

  private advance(): void {
    const { search } = this.task;
    search.fault = undefined;
    for (; this.length >= SHORTEST; this.length /= 3) {
      const leg = this.tryLeg();
      if (!leg) continue;
      for (const { bifurcation, error } of bifurcationsIn(this.family, leg, this.task)) {
        this.bifurcations.push(bifurcation);
        this.error = Math.max(this.error, error);
      }
      this.record(leg.to);
      this.length = Math.min(2 * this.length, this.longest);
      return;
    }
    const { fault } = search as { fault?: OstwaldError };
    throw this.stalled(fault ? fault.message.replace(/\.$/, "") : "no steady state was found beyond it");
  }

  /** A step to the next even value of the parameter if that is within reach, and else one along the tangent. */
  private tryLeg(): Leg | undefined {
    const { family, intervals, last: from } = this;
    const { place } = from.root;
    const index = from.pace > 0 ? Math.floor(place * intervals + 1e-9) + 1 : Math.ceil(place * intervals - 1e-9) - 1;
    const target = index / intervals;
    const reach = (target - place) / from.pace;
    const isEven = reach <= 1.2 * this.length;
    const length = isEven ? reach : Math.min(this.length, reach / 2);
    const rootAt: Leg["rootAt"] = (share) =>
      isEven ? from.rootAt(share < 1 ? place + share * (target - place) : target) : from.rootAfter(share * length);
    this.length = Math.min(this.length, 3 * length);
    const isShort = length < CORNER;
    try {
      // No plane meets the branch just past a sharp corner.
      const root = rootAt(1) ?? (isShort && !isEven ? from.rootAt(place + length * from.pace) : undefined);
      if (!root || !(from.deviation(root, length) <= (isShort ? 100 * CORNER : DEVIATION * length))) return undefined;
      // Next to a fold, other cells may have no root at the same parameter.
      const to = new Station(family, { ...(fitted(root) ?? root), place: root.place }, from);
      return isShort || from.alignment(to) >= ALIGNMENT ? { from, to, rootAt } : undefined;
    } catch (error) {
      if (!(error instanceof OstwaldError) || error instanceof CancelledError || error.code === "no-steady-state")
        throw error;
      this.task.search.fault = error;
      return undefined;
    }
  }
}
