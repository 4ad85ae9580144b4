import type { FieldPath } from "@ostwald/numerics";
import { momentOf } from "../../population/population";
import type { Conditions } from "../../problem/problem";
import type { Cloud } from "../instant";
import { type Orders, ordersBelow, plus, pure, totalOf } from "../orders";
import type { JointAggregation, JointBreakage, JointModel, PointLaw } from "../problem/model";
import type { MomentSet } from "./moment-set";

/** `factor` times the coefficient of one term of a polynomial law, times one moment or two. */
export interface Product {
  readonly term: number;
  readonly factor: number;
  readonly moments: readonly Orders[];
}

/** Adds a process's part of the rate of each moment, as a sum over a cloud. */
export type Quadrature = (cloud: Cloud, now: Conditions, rates: Float64Array) => void;

/** Something that happens to the particles that are there. */
export interface Process {
  readonly name: "growth" | "removal" | "breakage" | "aggregation";
  readonly path: FieldPath;
  readonly law: PointLaw;
  /** The rate of one moment in terms of others, if it can be written so. */
  expand(orders: Orders): Product[] | undefined;
  quadrature(set: MomentSet): Quadrature;
}

export function processesOf({ growth, removal, breakage, aggregation }: JointModel): Process[] {
  return [
    ...growth.map((law, axis) => law && growthAlong(axis, law)),
    removal && inProportion("removal", removal, () => -1),
    breakage && inProportion("breakage", breakage.rate, (orders) => fragmentMoment(breakage, orders) - 1),
    aggregation && merging(aggregation),
  ].filter((process) => process !== undefined);
}

function growthAlong(axis: number, law: PointLaw): Process {
  return {
    name: "growth",
    path: ["growth", axis],
    law,
    expand(orders) {
      if (orders[axis] === 0) return [];
      const lower = plus(orders, pure(orders.length, axis, 1), -1);
      return law.terms?.map(({ own }, term) => ({ term, factor: orders[axis], moments: [plus(lower, own)] }));
    },
    quadrature: (set) => (cloud, now, rates) => {
      const rateAt = law.at(now);
      const below = set.below[axis];
      for (let i = 0; i < cloud.count; i++) {
        const x = cloud.points[i];
        const values = set.at(x, cloud.numbers[i] * rateAt(x, x));
        for (let k = 1; k < rates.length; k++) if (below[k] >= 0) rates[k] += set.orders[k][axis] * values[below[k]];
      }
    },
  };
}

/** Events that each change a particle's part of a moment by the factor 1 + `gainOf`. */
function inProportion(name: Process["name"], law: PointLaw, gainOf: (orders: Orders) => number): Process {
  return {
    name,
    path: [name],
    law,
    expand(orders) {
      const factor = gainOf(orders);
      return factor === 0 ? [] : law.terms?.map(({ own }, term) => ({ term, factor, moments: [plus(orders, own)] }));
    },
    quadrature(set) {
      const gains = Float64Array.from(set.orders, gainOf);
      return (cloud, now, rates) => {
        const rateAt = law.at(now);
        for (let i = 0; i < cloud.count; i++) {
          const x = cloud.points[i];
          const values = set.at(x, cloud.numbers[i] * rateAt(x, x));
          for (let k = 0; k < rates.length; k++) rates[k] += gains[k] * values[k];
        }
      };
    },
  };
}

/** A moment of the fragments of a parent whose coordinates are all 1. It is exactly 1 for what is conserved. */
function fragmentMoment({ split, independent, shares }: JointBreakage, orders: Orders): number {
  const ofShare = (power: number): number => (Math.abs(power - 1) < 1e-12 ? 1 : momentOf(shares, power));
  const powers = orders.map((order, d) => order / split[d]);
  const drawn = powers.filter((power) => power > 0);
  if (!independent || drawn.length < 2) return ofShare(totalOf(powers));
  const count = ofShare(0);
  return drawn.reduce((moment, power) => (moment * ofShare(power)) / count, count);
}

function merging({ kernel, merge }: JointAggregation): Process {
  return {
    name: "aggregation",
    path: ["aggregation"],
    law: kernel,
    expand(orders) {
      const parts = binomialParts(orders, merge);
      if (!parts || parts.length === 0) return parts && [];
      return kernel.terms?.flatMap(({ own, partner }, term) =>
        parts.map(({ factor, first }) => ({
          term,
          factor,
          moments: [plus(first, own), plus(plus(orders, first, -1), partner)],
        })),
      );
    },
    quadrature: (set) => pairSum({ kernel, merge }, set),
  };
}

/** Half of what one event adds to a moment, as terms in x^first partner^(orders - first). */
function binomialParts(
  orders: Orders,
  merge: JointAggregation["merge"],
): { factor: number; first: Orders }[] | undefined {
  if (totalOf(orders) === 0) return [{ factor: -0.5, first: orders }];
  const powers = merge.map((rule, d) => (orders[d] === 0 ? 1 : typeof rule === "number" ? rule : Number.NaN));
  const counts = orders.map((order, d) => order / powers[d]);
  if (!counts.every(Number.isInteger)) return undefined;
  const choose = (n: number, k: number): number => (k === 0 ? 1 : (choose(n - 1, k - 1) * n) / k);
  // The first and the last term are the particles that merged.
  return ordersBelow(counts.map((count) => count + 1))
    .slice(1, -1)
    .map((taken) => ({
      factor: taken.reduce((factor, k, d) => factor * choose(counts[d], k), 0.5),
      first: taken.map((k, d) => k * powers[d]),
    }));
}

function pairSum({ kernel, merge }: JointAggregation, set: MomentSet): Quadrature {
  const merged = new Float64Array(merge.length);
  const rules = merge.map((rule, d): PointLaw["at"] => {
    if (typeof rule !== "number") return rule.at;
    const sum = (x: ArrayLike<number>, y: ArrayLike<number>): number => {
      const [a, b] = [x[d], y[d]];
      return rule === 1 ? a + b : rule === 2 ? Math.sqrt(a * a + b * b) : Math.cbrt(a * a * a + b * b * b);
    };
    return () => sum;
  });
  let deaths = new Float64Array(0);
  return ({ count, points, numbers }, now, rates) => {
    const kernelAt = kernel.at(now);
    const mergers = rules.map((rule) => rule(now));
    deaths = deaths.length < count ? new Float64Array(count) : deaths.fill(0);
    for (let i = 0; i < count; i++) {
      for (let j = 0; j <= i; j++) {
        const events = (i === j ? 0.5 : 1) * kernelAt(points[i], points[j]) * numbers[i] * numbers[j];
        for (let d = 0; d < merged.length; d++) merged[d] = mergers[d](points[i], points[j]);
        set.add(merged, events, rates);
        deaths[i] += events;
        deaths[j] += events;
      }
    }
    for (let i = 0; i < count; i++) set.add(points[i], -deaths[i], rates);
  };
}
