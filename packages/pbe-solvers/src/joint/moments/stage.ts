import { headLength } from "../../run/ledger";
import { type Cloud, cloudMoment, type JointInstant, type JointParticles } from "../instant";
import type { Orders } from "../orders";
import type { JointModel } from "../problem/model";
import { MomentSet } from "./moment-set";
import { Sources } from "./sources";

/** One form of the moment equations. Its own components follow the ledger and the states in a state vector. */
export interface Stage extends JointParticles {
  load(y: Float64Array): void;
  /** The rates at the state last loaded. */
  rates(now: JointInstant, dydt: Float64Array): void;
}

/** Finds a cloud from moments. */
export interface Closure {
  /** The moments that it takes. */
  readonly orders: readonly Orders[];
  /** The most points that it gives. */
  readonly capacity: number;
  /** `moments` are those of `orders`, for some particles. The cloud is valid until the next call. */
  invert(moments: Float64Array): Cloud;
}

/** The moments that every run follows, whatever its closure needs. */
export function essentialMoments({ reported, used, mass }: JointModel): Orders[] {
  return [...reported, ...used, ...mass.terms.map(({ orders }) => orders)];
}

/** The equations integrated in the moments themselves. The closure is consulted only for what they do not determine. */
export class MomentStage implements Stage {
  readonly set: MomentSet;
  /** Whether the closure has been consulted. */
  inverted = false;

  private readonly integrates: boolean;
  private readonly offset: number;
  private readonly moments: Float64Array;
  private readonly sources: Sources;
  private readonly places: number[];
  private readonly given: Float64Array;
  private found?: Cloud;

  /** `others` are moments to follow beside those that the closure and the problem need. */
  constructor(
    model: JointModel,
    private readonly closure: Closure,
    others: readonly Orders[] = [],
  ) {
    this.set = new MomentSet([...closure.orders, ...others, ...essentialMoments(model)]);
    this.integrates = model.integrates;
    this.offset = headLength(model.vessel);
    this.moments = new Float64Array(this.set.length);
    this.sources = new Sources(model, this.set, true);
    this.places = closure.orders.map((orders) => this.set.placeOf(orders));
    this.given = new Float64Array(this.places.length);
  }

  /** Whether some rate, or some formula, needs the closure. */
  get open(): boolean {
    return this.sources.open || this.integrates;
  }

  /** The stage's own components for some particles. */
  begin(particles: Pick<JointParticles, "moment">): Float64Array {
    return Float64Array.from(this.set.orders, (orders) => particles.moment(orders));
  }

  load(y: Float64Array, offset: number = this.offset): void {
    for (let k = 0; k < this.moments.length; k++) this.moments[k] = y[offset + k];
    this.found = undefined;
  }

  moment(orders: Orders): number {
    const place = this.set.placeOf(orders);
    // A moment that has decayed to nothing may lie below zero, within the error allowed.
    return place < 0 ? cloudMoment(this.cloud(), orders) : Math.max(this.moments[place], 0);
  }

  cloud(): Cloud {
    if (this.found) return this.found;
    for (let i = 0; i < this.given.length; i++) this.given[i] = this.moments[this.places[i]];
    this.inverted = true;
    this.found = this.closure.invert(this.given);
    return this.found;
  }

  /** The largest relative gap between one of these moments and that of the cloud. */
  mismatch(among: readonly Orders[] = this.closure.orders): number {
    const cloud = this.cloud();
    const gaps = among.map((orders) => {
      const [given, found] = [this.moment(orders), cloudMoment(cloud, orders)];
      return Math.abs(given - found) / Math.max(given, found) || 0;
    });
    return Math.max(...gaps);
  }

  /** `hasParticles` can carry the equations on to a number of zero or less, where a search for a root may stray. */
  rates(now: JointInstant, dydt: Float64Array, hasParticles?: boolean): void {
    const { sources, moments, offset } = this;
    sources.evaluate(now, this, moments, dydt, hasParticles);
    for (let k = 0; k < moments.length; k++) dydt[offset + k] = sources.drift[k] + sources.births[k];
  }
}
