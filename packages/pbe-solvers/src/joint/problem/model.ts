import type { Expression } from "@ostwald/numerics";
import type { Points } from "../../population/population";
import type { Breakage, CompiledLaw, Model } from "../../problem/model";
import type { Conditions } from "../../problem/problem";
import type { Orders } from "../orders";
import type { JointPopulation } from "../population/population";
import type { Point } from "./problem";

/** A law of one particle ignores `partner`. */
export type PointFunction = (x: Point, partner: Point) => number;

/** A `CompiledLaw` whose sizes are points. */
export interface PointLaw {
  at(now: Conditions): PointFunction;
  unchecked(now: Conditions): PointFunction;
  readonly dependsOnSize: boolean;
  readonly expression?: Expression;
  /** The law as a polynomial, if it is written as one. */
  readonly terms?: readonly { readonly own: Orders; readonly partner: Orders; readonly coefficient: CompiledLaw }[];
}

export interface JointAggregation {
  readonly kernel: PointLaw;
  /** For each coordinate, the power of it that adds, or the law of its merged value. */
  readonly merge: readonly (number | PointLaw)[];
}

export interface JointBreakage {
  readonly rate: PointLaw;
  /** For each coordinate, the power of it that the fragments share out; infinite if they keep it whole. */
  readonly split: readonly number[];
  readonly independent: boolean;
  /** A quadrature of the fragments of one event, over their share z. */
  readonly shares: Points;
  /** The same fragments in full, over the root `massPower` of their share. */
  readonly daughters: Pick<Breakage, "spread" | "pieces"> & { readonly massPower: 1 | 3 };
}

export interface Mass {
  readonly formula: string;
  readonly terms: readonly { readonly orders: Orders; readonly factor: number }[];
}

/** A checked problem in several coordinates. A process that is absent, or whose rate is the constant 0, is left out. */
export interface JointModel {
  readonly coordinates: readonly string[];
  /** The states, the delays and the times, as a model without particles. */
  readonly vessel: Model;
  readonly mass: Mass;
  readonly initial: JointPopulation;
  readonly growth: readonly (PointLaw | undefined)[];
  readonly dispersion: readonly (PointLaw | undefined)[];
  readonly nucleation?: { readonly rate: CompiledLaw; readonly size: Point };
  readonly aggregation?: JointAggregation;
  readonly breakage?: JointBreakage;
  readonly removal?: PointLaw;
  readonly feed?: { readonly rate: CompiledLaw; readonly population: JointPopulation };
  /** The moments of a snapshot, which holds the mass after them. */
  readonly reported: readonly Orders[];
  /** The moments that formulas use. */
  readonly used: readonly Orders[];
  /** Whether a formula has an integral that is no sum of moments. */
  readonly integrates: boolean;
  /** For each coordinate, whether some law has no value where it is zero. */
  readonly singularAtZero: readonly boolean[];
}
