import type { FieldPath, Warning } from "@ostwald/numerics";
import type { Points, Population } from "../../population/population";
import type { Orders } from "../orders";

/** One term of a distribution, in a form that particles can be drawn from. `number` multiplies it. */
export type JointPart = { readonly number: number } & (
  | { readonly kind: "point"; readonly point: readonly number[] }
  | { readonly kind: "product"; readonly factors: readonly Population[] }
  /** Normal in the coordinates or in their logarithms. `root` is the lower Cholesky factor of the correlations. */
  | {
      readonly kind: "bell";
      readonly logarithmic: boolean;
      readonly centre: readonly number[];
      readonly spread: readonly number[];
      readonly root: readonly (readonly number[])[];
    }
  /** The classes of each marginal adjoin, and the last reaches to `ends`. */
  | {
      readonly kind: "density";
      readonly ends: readonly number[];
      density(x: Float64Array): number;
      marginal(axis: number): Points;
    }
);

/** A distribution in several coordinates whose extent and features have been found. */
export interface JointPopulation {
  /** The relative error of its moments. */
  readonly error: number;
  /** Throws if the moment does not exist. */
  moment(orders: Orders): number;
  /** Rough classes of one coordinate, in any order, each with its particles at its lower edge. */
  marginal(axis: number): Points;
  readonly parts: readonly JointPart[];
}

export interface JointSetting {
  readonly coordinates: readonly string[];
  readonly path: FieldPath;
  readonly warnings: Warning[];
}

export function classesOf({ points, panels }: Population): Points {
  const { sizes, numbers } = points;
  if (panels.length === 0) return points;
  return { sizes: sizes.map((size, i) => (i > 0 ? sizes[i - 1] : Math.min(size, panels[0]))), numbers };
}

export function scaledJoint(population: JointPopulation, factor: number): JointPopulation {
  return {
    error: population.error,
    parts: population.parts.map((part) => ({ ...part, number: factor * part.number })),
    moment: (orders) => factor * population.moment(orders),
    marginal(axis) {
      const { sizes, numbers } = population.marginal(axis);
      return { sizes, numbers: numbers.map((number) => factor * number) };
    },
  };
}
