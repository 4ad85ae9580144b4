import { invalidValue, requireKnownKeys } from "@ostwald/numerics/internal";
import { invertInFrame, invertToNearest } from "../inversion/invert";
import { type OnUnrealizable, readThrows } from "../moment-space/fault";
import { type Frame, readFrame, type Support } from "../moment-space/frame";
import { type ClosureStatus, copyOf, type JointMomentRule, type Rule, worseStatus } from "../rule";
import { requireInRange } from "../validate";
import { conditionalAt, conditionalFrame, nearestToMean, withinReach } from "./conditional";
import { hasRealizableMarginals, perCoordinate, readLayout } from "./orders";

export interface CqmomOptions {
  /** One for each coordinate. Default: the half line in each. */
  readonly supports?: readonly Support[];
  /** The relative error of the moments. Default 1e-14. */
  readonly precision?: number;
  /** Holds each conditional node within so many conditional deviations of its mean, at least 1. Default: no limit. */
  readonly reach?: number;
  /** For the pure moments of each coordinate. Default `"throw"`. */
  readonly onUnrealizable?: OnUnrealizable;
}

/**
 * The conditional quadrature method of moments, in two or three coordinates: a Gauss rule in x, at each of its nodes
 * one in y, and so on. `momentOrders("cqmom", nodeCounts)` lists the moments to give. The points are ordered by x, then y.
 *
 * Even a real distribution can have conditional moments that are not realizable. Such a node gets a smaller rule, at
 * least the point of the support nearest to its mean, and the status is `unmatched`. On an interval it gets the rule
 * of the nearest realizable set, which varies continuously with the moments.
 */
export function cqmom(
  moments: ArrayLike<number>,
  nodeCounts: ArrayLike<number>,
  options: CqmomOptions = {},
): JointMomentRule {
  const layout = readLayout("cqmom", moments, nodeCounts);
  requireKnownKeys(options, [], ["supports", "precision", "reach", "onUnrealizable"]);
  const { reach = Infinity } = options;
  if (!(typeof reach === "number" && reach >= 1)) throw invalidValue(["reach"], "a number of 1 or more", reach);
  const frames = perCoordinate<Support>(options.supports, "supports", layout, "half-line").map((support, d) =>
    readFrame({ support, precision: options.precision }, ["supports", d]),
  );
  const realizable = hasRealizableMarginals(moments, layout, frames, readThrows(options.onUnrealizable));
  let status: ClosureStatus = realizable ? "full" : "unrealizable";
  const coordinates = frames.map((): number[] => []);
  const weights: number[] = [];
  const point: number[] = [];

  function descend(d: number, given: ArrayLike<number>, weight: number, magnification: number): void {
    const count = layout.counts[d];
    const pure = copyOf(given, 2 * count);
    const frame: Frame = conditionalFrame(d > 0 ? withinReach(frames[d], pure, reach) : frames[d], magnification);
    const bounded = frame.lower > -Infinity && frame.upper < Infinity;
    const found = bounded ? invertToNearest(pure, frame) : invertInFrame(pure, frame, false);
    const failed = d > 0 && (found.status === "unrealizable" || found.status === "not-finite");
    status = worseStatus(status, failed ? "unmatched" : found.status);
    const lost = d > 0 && found.nodes.length === 0;
    const rule: Rule = lost
      ? { nodes: Float64Array.of(nearestToMean(pure, frame)), weights: Float64Array.of(1) }
      : found;
    for (let i = 0; i < rule.nodes.length; i++) {
      point[d] = rule.nodes[i];
      if (d + 1 < frames.length) {
        const inner = conditionalAt(i, rule, given, 2 * count, count);
        descend(d + 1, inner.moments, weight * rule.weights[i], magnification * inner.magnification);
      } else {
        for (let e = 0; e <= d; e++) coordinates[e].push(point[e]);
        weights.push(weight * rule.weights[i]);
      }
    }
  }

  descend(0, moments, 1, 1);
  const total = weights.length;
  return {
    nodes: coordinates.map((values) => requireInRange(copyOf(values, total))),
    weights: copyOf(weights, total),
    status,
  };
}
