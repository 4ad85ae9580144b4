import { invalidValue } from "@ostwald/numerics/internal";
import { NO_POINTS } from "../population/population";
import type { Model } from "../problem/model";
import { Instant, type Particles } from "../run/instant";
import { FIRST_STATE } from "../run/ledger";
import { monomial, type Orders } from "./orders";
import type { JointModel } from "./problem/model";
import type { JointConditions, Point } from "./problem/problem";

/** Numbers of particles at the first `count` points. Sums over them stand for integrals over a distribution. */
export interface Cloud {
  count: number;
  readonly points: readonly Float64Array[];
  readonly numbers: Float64Array;
}

export function emptyCloud(capacity: number, dimensions: number): Cloud {
  const points = Array.from({ length: capacity }, () => new Float64Array(dimensions));
  return { count: 0, points, numbers: new Float64Array(capacity) };
}

export function cloudMoment({ count, points, numbers }: Cloud, orders: Orders): number {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += numbers[i] * monomial(points[i], orders);
  return sum;
}

/** What a method knows of its particles at one time. */
export interface JointParticles {
  moment(orders: Orders): number;
  cloud(): Cloud;
}

/** The conditions in several coordinates. To the timeline, moment k is the k-th of a snapshot. */
export class JointInstant extends Instant {
  /** What laws given as functions receive. */
  readonly view: JointConditions;
  private readonly listed: Particles;

  constructor(
    { reported, mass }: Pick<JointModel, "reported" | "mass">,
    vessel: Pick<Model, "states" | "delays" | "initial">,
    private population: JointParticles,
  ) {
    super(vessel);
    const present = (): number => mass.terms.reduce((sum, { orders, factor }) => sum + factor * this.cross(orders), 0);
    this.listed = {
      points: () => NO_POINTS,
      moment: (k) => (k < reported.length ? this.cross(reported[k]) : present()),
    };
    this.view = viewOf(this, reported[0].length);
  }

  /** `y` is a state vector, which starts with the ledger and the states. */
  load(t: number, population: JointParticles, y: ArrayLike<number>): void {
    this.population = population;
    this.set(t, this.listed, y, FIRST_STATE);
  }

  cross(orders: Orders): number {
    this.reads++;
    return this.population.moment(orders);
  }

  override integral(f: (x: never, y: never) => number): number {
    this.reads++;
    const { count, points, numbers } = this.population.cloud();
    let sum = 0;
    for (let i = 0; i < count; i++) sum += numbers[i] * (f as (x: Point) => number)(points[i]);
    return sum;
  }
}

function viewOf(now: JointInstant, dimensions: number): JointConditions {
  return {
    get t(): number {
      return now.t;
    },
    get states(): JointConditions["states"] {
      return now.states;
    },
    moment(...orders: number[]): number {
      if (orders.length === dimensions) return now.cross(orders);
      throw invalidValue([], `${dimensions} orders in moment(...), one for each coordinate`, orders.length);
    },
    integral: (f) => now.integral(f),
    delayed: (name) => now.delayed(name),
  };
}
