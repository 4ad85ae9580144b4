import { cqmom, ecqmom, invertMoments, type JointRule, momentOrders, secondaryRule } from "@ostwald/quadrature";
import { type Cloud, emptyCloud } from "../instant";
import { type Orders, plus, pure } from "../orders";
import type { JointModel } from "../problem/model";
import type { Closure } from "./stage";

/**
 * Near the edge of moment space a node runs off to infinity with a vanishing weight, and takes the rates with it. So
 * nodes are held within this multiple of the largest mean that the moments show: the first coordinate, then the others.
 */
const REACH = [1000, 10];
/** The most by which a ratio of moments may exceed the largest root of one. A lognormal of geometric sd 4 stays below it. */
const MOST_OVER_ROOT = 1000;
/** Conditional moments are ill-conditioned, and a far node that rests on their errors would feed those errors. */
const DEVIATIONS = 6;
/** Where a law has no value at zero, nodes are held above this share of the coordinate's own least node, or near the nuclei. */
const CLEARANCE = 0.1;
/** The relative error that the integrator's noise gives to moments, as far as the inversion should heed it. */
const PRECISION = 1e-12;

type Range = [lower: number, upper: number];

/** Finds the range of each coordinate within which nodes may lie. */
function rangeFinder(
  { singularAtZero, nucleation }: JointModel,
  orders: readonly Orders[],
): (moments: Float64Array) => Range[] {
  const placeOf = (wanted: Orders): number => placeAmong(orders, wanted);
  const axes = singularAtZero.map((_, d) => {
    const below = orders.map((each) => placeOf(plus(each, pure(each.length, d, 1), -1)));
    const own = orders.map((each, order) => placeOf(pure(each.length, d, order))).filter((place) => place >= 0);
    return { below, own };
  });
  return (moments) =>
    axes.map(({ below, own }, d): Range => {
      let largest = 0;
      for (let k = 0; k < moments.length; k++) {
        const mean = below[k] < 0 || !(moments[k] > 0) ? 0 : moments[k] / moments[below[k]];
        if (mean > largest && mean < 1e100) largest = mean;
      }
      // At a trial point a moment may cancel to round-off, and a ratio to it means nothing. Roots of moments cannot stray so.
      let root = 0;
      for (let k = 1; k < own.length; k++) root = Math.max(root, (Math.abs(moments[own[k]]) / moments[0]) ** (1 / k));
      largest = Math.min(largest || root, MOST_OVER_ROOT * root);
      const upper = REACH[Math.min(d, 1)] * largest || 1;
      if (!singularAtZero[d]) return [0, upper];
      const { nodes } = invertMoments(
        own.map((place) => moments[place]),
        { onUnrealizable: "reduce" },
      );
      const least = Math.min(nodes.find((node) => node > 0) ?? 0, largest);
      return [nucleation ? 0.9 * Math.min(least, nucleation.size[d]) : CLEARANCE * least, upper];
    });
}

function closureOf(
  model: JointModel,
  orders: readonly Orders[],
  capacity: number,
  ruleOf: (moments: Float64Array, ranges: Range[]) => JointRule,
): Closure {
  const cloud = emptyCloud(capacity, model.coordinates.length);
  const rangesOf = rangeFinder(model, orders);
  const invert = (moments: Float64Array): Cloud => {
    cloud.count = 0;
    if (!(moments[0] > 0)) return cloud;
    const ranges = rangesOf(moments);
    const { nodes, weights } = ruleOf(moments, ranges);
    for (let i = 0; i < weights.length; i++) {
      if (!(weights[i] > 0)) continue;
      for (let d = 0; d < nodes.length; d++)
        cloud.points[cloud.count][d] = Math.min(Math.max(nodes[d][i], ranges[d][0]), ranges[d][1]);
      cloud.numbers[cloud.count++] = weights[i];
    }
    return cloud;
  };
  return { orders, capacity, invert };
}

export function productOf(counts: readonly number[]): number {
  return counts.reduce((product, count) => product * count, 1);
}

/** A Gauss rule in the first coordinate, at each of its nodes one in the second, and so on. */
export function conditionalClosure(model: JointModel, counts: readonly number[]): Closure {
  return closureOf(model, momentOrders("cqmom", counts), productOf(counts), (moments, supports) =>
    cqmom(moments, counts, { supports, precision: PRECISION, reach: DEVIATIONS, onUnrealizable: "reduce" }),
  );
}

/** The same with smooth kernels in place of the nodes, each of which is then given `secondaryNodes` of its own. */
export function extendedClosure(
  model: JointModel,
  counts: readonly number[],
  kernel: "gamma" | "lognormal",
  secondaryNodes: number,
): Closure {
  const options = { kernels: [{ kernel }, { kernel }], precision: PRECISION, onUnrealizable: "reduce" } as const;
  const orders = momentOrders("ecqmom", counts);
  const [count] = counts;
  const places = [
    [0, 1],
    [1, 1],
    [0, 2],
  ].map((wanted) => placeAmong(orders, wanted));
  const narrowed = new Float64Array(orders.length);
  return closureOf(model, orders, productOf(counts) * secondaryNodes ** 2, (moments) => {
    narrowed.set(moments);
    // Within one kernel the coordinates are independent, so only the spread of the centres can carry a correlation. The
    // kernels are narrowed to leave room for it, by moving the moment that sets their width towards that of no width.
    const [m00, m10, m20] = moments;
    const [m01, m11, m02] = places.map((place) => moments[place] / m00);
    const mean = m10 / m00;
    const correlation = (m11 - mean * m01) / Math.sqrt(m20 / m00 - mean * mean) / Math.sqrt(m02 - m01 * m01) || 0;
    const { nodes, weights } = invertMoments(moments.subarray(0, 2 * count), { onUnrealizable: "reduce" });
    const least = nodes.reduce((sum, node, i) => sum + weights[i] * node ** (2 * count), 0);
    narrowed[2 * count] = least + (1 - Math.min(Math.abs(correlation), 1)) ** 2 * (moments[2 * count] - least);
    return secondaryRule(ecqmom(narrowed, counts, options), secondaryNodes);
  });
}

function placeAmong(orders: readonly Orders[], wanted: Orders): number {
  return orders.findIndex((each) => String(each) === String(wanted));
}
