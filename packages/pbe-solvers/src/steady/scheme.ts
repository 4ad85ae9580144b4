import type { Warning } from "@ostwald/numerics";
import type { Profile } from "../characteristics/cubics";
import type { JointModel } from "../joint/problem/model";
import type { Model } from "../problem/model";
import type { Instant } from "../run/instant";
import type { SizeClasses } from "../solution";

/** In several coordinates the model holds only the states and the delays, and `joint` has the particles. */
export interface SteadyModel extends Model {
  readonly joint?: JointModel;
}

/** A population balance as ordinary differential equations in a fixed set of unknowns. */
export interface FixedEquations {
  /** How many of its own unknowns, from the first on, are in proportion to the number of particles. */
  readonly amounts: number;
  /** Of `y`, the head and then its own unknowns, it sets the instant and writes all rates. NaN marks a `y` it cannot take. */
  rates(y: Float64Array, dydt: Float64Array): void;
  /**
   * Lets `rates` leave out terms that do not depend on this one of its own unknowns, until it is called without one.
   * Returns whether that changes what they give.
   */
  focus?(unknown?: number): boolean;
  /** How large each of its own unknowns counts as being, in a vessel with at least `fewest` particles. */
  scales(own: Float64Array, fewest: number): Float64Array;
  /** A scheme that suits these particles better, if they need one. With `coarsen` it may have fewer unknowns. Throws if none can hold them. */
  refit?(own: Float64Array, coarsen: boolean): Placed | undefined;
  /** A scheme with a far smaller error. */
  finer?(own: Float64Array): Placed;
  /** The distribution, if there is one. */
  profile?(own: Float64Array): Profile;
  /** The distribution, if it has classes of its own. */
  classes?(own: Float64Array): SizeClasses;
  /** Whether its Jacobian needs central differences. Moment equations do, since their eigenvalues cluster. */
  readonly isDelicate?: boolean;
  /** If every particle is a whole number of primary ones, their mass. */
  readonly primaryMass?: number;
  /** Those of its own unknowns that no process changes, with their initial values. */
  readonly conserved?: readonly { readonly unknown: number; readonly value: number }[];
  /** The highest moment that is finite. Default: 5 or more. In several coordinates, the place of the mass. */
  readonly highestOrder?: number;
  warnings?(own: Float64Array): Warning[];
}

/** A way to hold the particles in unknowns, which stays the same while the model's parameters change. */
export interface Scheme {
  /** Its cells or nodes. */
  readonly cells: number;
  equations(model: SteadyModel, now: Instant): FixedEquations;
}

/** Particles as a scheme holds them. */
export interface Placed {
  readonly scheme: Scheme;
  readonly own: Float64Array;
}

/** Puts a distribution near the steady one into a method's own scheme. */
export type Placement = (model: Model, near: Profile) => Placed;
