import type { Expression } from "@ostwald/numerics";
import type { Distribution } from "../population/distribution";
import type { Parcel } from "../population/parcel";

/** What a law may know of the vessel at the current time. Valid only during the call. */
export interface Conditions {
  readonly t: number;
  readonly states: Readonly<Record<string, number>>;
  /** The integral of x^order n dx. */
  moment(order: number): number;
  /** The integral of f n dx. */
  integral(f: (x: number) => number): number;
  /** The value of one of the problem's `delays`. */
  delayed(name: string): number;
}

/**
 * A rate law: a constant, a formula as text or as a tree, or a function without side effects.
 *
 * Formulas may use the sizes that the law takes (`x`, and `y` for a partner), `t`, `m0` to `m9`, the names of the states,
 * `integral(f)` and `delayed(f, lag)`. A solver can analyse a formula, and so do more with it than with a function.
 * A function that carries its formula as `expression` is solved as that formula.
 */
export type Law<Callable> = number | string | Expression | (Callable & { readonly expression?: Expression });

export type ScalarLaw = Law<(now: Conditions) => number>;
export type SizeLaw = Law<(x: number, now: Conditions) => number>;
export type PairLaw = Law<(x: number, y: number, now: Conditions) => number>;

/** `count` fragments, each with the mass `fraction` * parent + `offset`. Mass is x^3 for lengths and x for volumes. */
export interface FragmentPiece {
  readonly count: number;
  readonly fraction: number;
  readonly offset?: number;
}

/** What one breakage event makes. Together the fragments must hold the parent's mass. */
export interface Daughters {
  /** Fragments per unit of z, their share of the parent's mass, on 0 < z < 1. Two uniform fragments are `2`. */
  readonly density?: number | string | Expression | ((z: number) => number);
  readonly pieces?: readonly FragmentPiece[];
  /** Particles of this size or less do not break. Default 0. */
  readonly smallestParent?: number;
  /** If given, a problem in the other coordinate refuses these fragments. */
  readonly coordinate?: "length" | "volume";
}

/** A scalar that evolves with the particles, such as a concentration. */
export interface State {
  readonly initial: number;
  /** Its rate of change. Default 0. */
  readonly rate?: ScalarLaw;
  /**
   * Its change for each unit of particle mass (x^3, or x) that growth and nucleation form, on top of `rate`; for a solute,
   * minus the density times the shape factor. Every method books exactly the mass that its particles gain. Default 0.
   */
  readonly perMassFormed?: number;
}

export interface Time {
  readonly end: number;
  /** The times of the history's rows, in any order. Default: 101 even times from 0 to `end`. */
  readonly outputs?: ArrayLike<number>;
  /** The run ends as soon as this is true, or not zero. */
  readonly stopWhen?: Law<(now: Conditions) => boolean | number>;
  /** Times at which a law given as a function jumps or has a corner. Those of formulas are found unaided. */
  readonly breakpoints?: ArrayLike<number>;
}

/** A distribution that is linear in time between parcels, such as the `history.t` and `history.outflow` of another run. */
export interface FeedCourse {
  readonly t: ArrayLike<number>;
  readonly parcels: readonly Parcel[];
}

/** A population balance for the number density n(x, t) on x >= 0, in any consistent units. */
export interface Problem {
  /** What x measures. Aggregation and breakage conserve x^3 for `length` and x for `volume`. */
  readonly coordinate: "length" | "volume";
  /** Default: no particles. */
  readonly initial?: Distribution;
  /** dx/dt. Where it is negative particles shrink, and they vanish at size zero. */
  readonly growth?: SizeLaw;
  /**
   * Growth dispersion D, in size squared per unit time: particles move by the flux G n - D dn/dx. It carries none through
   * size zero, and the mass that it forms counts as growth.
   */
  readonly dispersion?: SizeLaw;
  /** New particles per unit time, all of one size (default 0). */
  readonly nucleation?: { readonly rate: ScalarLaw; readonly size?: number };
  /** The symmetric kernel: pairs of sizes x and y merge at the rate kernel n(x) n(y). */
  readonly aggregation?: PairLaw;
  /** Events per particle and unit time. Default daughters: `uniform`, two fragments uniform in mass. */
  readonly breakage?: { readonly rate: SizeLaw; readonly daughters?: "uniform" | "symmetric" | Daughters };
  /** The share of the particles of each size that leaves per unit time. */
  readonly removal?: SizeLaw;
  /**
   * A source of `rate` times a distribution per unit time. Give a fixed `distribution`, its `course`, or a `parcel`: the
   * `outflow` of a steady state.
   */
  readonly feed?: {
    readonly rate: ScalarLaw;
    readonly distribution?: Distribution;
    readonly course?: FeedCourse;
    readonly parcel?: Parcel;
  };
  /** Records the particles at each output time, weighted by this, as the solution's `outflow`. It removes nothing. */
  readonly outflow?: SizeLaw;
  readonly states?: Readonly<Record<string, State>>;
  /** Past values for laws given as functions: `of` at t - `lag`, and at the start before that. */
  readonly delays?: Readonly<Record<string, { readonly of: ScalarLaw; readonly lag: number }>>;
  readonly time: Time;
}
