import type { Expression } from "@ostwald/numerics";
import type { Distribution } from "../../population/distribution";
import type { Conditions, Daughters, Law, State, Time } from "../../problem/problem";

/** A particle's value of each coordinate. Valid only during the call, and not to be changed. */
export type Point = Readonly<Float64Array>;

/** What a law may know of the vessel at the current time. Valid only during the call. */
export interface JointConditions extends Pick<Conditions, "t" | "states" | "delayed"> {
  /** `moment(2, 1)` is m21, the integral of x1^2 x2 n. */
  moment(...orders: number[]): number;
  /** The integral of f n over all the coordinates. */
  integral(f: (x: Point) => number): number;
}

type ScalarLaw = Law<(now: JointConditions) => number>;
type ParticleLaw = Law<(x: Point, now: JointConditions) => number>;
type PairLaw = Law<(x: Point, partner: Point, now: JointConditions) => number>;

/** What is conserved of one coordinate when particles merge or break: its sum, or the sum of its squares or cubes. */
export type Additivity = "sum" | "squares" | "cubes";

interface Correlated {
  /** Default 1. */
  readonly number?: number;
  /** One coefficient for every pair of coordinates, or their matrix. Default 0. */
  readonly correlation?: number | readonly ArrayLike<number>[];
}

type Shape =
  /** Independent coordinates, each with a distribution of its own. Their numbers multiply. */
  | { readonly product: readonly Distribution[] }
  /** Cut where a coordinate is zero; `number` counts the whole curve. */
  | { readonly normal: Correlated & { readonly mean: ArrayLike<number>; readonly sd: ArrayLike<number> } }
  /** The correlation is that of the logarithms. */
  | { readonly lognormal: Correlated & { readonly median: ArrayLike<number>; readonly geometricSd: ArrayLike<number> } }
  | { readonly monodisperse: { readonly number?: number; readonly size: ArrayLike<number> } }
  /** The number density, in two coordinates. Its extent is found unaided. */
  | { readonly density: string | Expression | ((x: Point) => number) }
  | { readonly sum: readonly JointDistribution[] };

/** A distribution in several coordinates. A list is a sum. `scale` sets one moment, as in `{ m00: 1e9 }`. */
export type JointDistribution =
  (Shape & { readonly scale?: { readonly [moment: `m${number}`]: number } }) | readonly JointDistribution[];

/**
 * A population balance in several coordinates, none of them negative, in any consistent units. Lists have one entry for
 * each coordinate. Formulas use the coordinates' names, `t`, the states, moments such as `m21`, `integral(f)`,
 * `delayed(f, lag)` and, for a pair of particles, `partner(f)`: the value of f for the other one.
 */
export interface JointProblem {
  /** The names of two to eight coordinates. */
  readonly coordinate: readonly string[];
  /**
   * One particle's mass, or volume, as a polynomial in the coordinates. It is what the ledger, `balanceError` and
   * `perMassFormed` count. Default: the first coordinate that merging and breaking conserve, to its conserved power.
   */
  readonly mass?: string | Expression;
  /** Default: no particles. */
  readonly initial?: JointDistribution;
  /** The rate of change of each coordinate. */
  readonly growth?: readonly ParticleLaw[];
  /** Growth dispersion D along each coordinate, which adds the flux -D dn/dx. `finiteVolume` and `monteCarlo` take it. */
  readonly dispersion?: readonly ParticleLaw[];
  /** New particles per unit time, all at one point (default: the origin). */
  readonly nucleation?: { readonly rate: ScalarLaw; readonly size?: ArrayLike<number> };
  /** A symmetric kernel, alone or with a rule for each coordinate of the merged particle (default: `sum`). */
  readonly aggregation?: PairLaw | { readonly kernel: PairLaw; readonly merge?: readonly (Additivity | PairLaw)[] };
  readonly breakage?: {
    /** Events per particle and unit time. */
    readonly rate: ParticleLaw;
    /** The fragments' shares z of their parent. Default `uniform`. */
    readonly daughters?: "uniform" | "symmetric" | Pick<Daughters, "density" | "pieces">;
    /** What a fragment takes its share of, or `keep` for its parent's whole value. Default: as in `merge`. */
    readonly split?: readonly (Additivity | "keep")[];
    /** Whether a fragment draws a share for each coordinate apart, and not one for all. Default false. */
    readonly independent?: boolean;
  };
  /** The share of the particles at each point that leaves per unit time. */
  readonly removal?: ParticleLaw;
  /** A source of `rate` times `distribution` per unit time. */
  readonly feed?: { readonly rate: ScalarLaw; readonly distribution: JointDistribution };
  readonly states?: Readonly<Record<string, Omit<State, "rate"> & { readonly rate?: ScalarLaw }>>;
  /** Past values for laws given as functions: `of` at t - `lag`, and at the start before that. */
  readonly delays?: Readonly<Record<string, { readonly of: ScalarLaw; readonly lag: number }>>;
  readonly time: Omit<Time, "stopWhen"> & { readonly stopWhen?: Law<(now: JointConditions) => boolean | number> };
}
