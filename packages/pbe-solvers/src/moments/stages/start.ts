import { type FieldPath, InputError } from "@ostwald/numerics";
import { discreteGaussRule } from "@ostwald/quadrature";
import { continuous, type Points, type Population } from "../../population/population";
import type { Model } from "../../problem/model";
import { type Coordinate, SIZE } from "../terms/coordinate";
import type { Shapes } from "../terms/sources";

/** Under a change of coordinate no small rule is exact for both the moments and the mass, so a fine one serves. */
const FINE_NODES = 32;
const FINE_PANELS = 160;

/** A quadrature of a population that is fine enough for polynomials of z, which may turn sharply within a panel. */
export function pointsIn(coordinate: Coordinate, { points, panels, density, atoms }: Population): Points {
  const parts = Math.floor(FINE_PANELS / panels.length);
  if (coordinate === SIZE || panels.length === 0 || parts < 2) return points;
  const edges = Array.from({ length: (panels.length - 1) * parts + 1 }, (_, i) => {
    const [panel, share] = [Math.floor(i / parts), (i % parts) / parts];
    return share === 0 ? panels[panel] : panels[panel] + share * (panels[panel + 1] - panels[panel]);
  });
  const { sizes, numbers } = continuous(density, edges, []).points;
  return { sizes: Float64Array.of(...sizes, ...atoms.sizes), numbers: Float64Array.of(...numbers, ...atoms.numbers) };
}

/** The Gauss rule of a quadrature in the coordinate z, as sizes. */
export function reduce(points: Points, nodes: number, coordinate: Coordinate): Points {
  if (coordinate === SIZE) {
    const rule = discreteGaussRule(points.sizes, points.numbers, nodes);
    return { sizes: rule.nodes, numbers: rule.weights };
  }
  const rule = discreteGaussRule(
    points.sizes.map((x) => coordinate.fromSize(x)),
    points.numbers,
    nodes,
  );
  const sizes = rule.nodes.map((z) => coordinate.toSize(z));
  if (sizes.every(Number.isFinite)) return { sizes, numbers: rule.weights };
  const detail =
    "the particles lie so far from its centre that it cannot tell their sizes apart. Widen it, or drop it.";
  throw new InputError("invalid-value", detail, ["method", "transformation"]);
}

/** Rules that are exact for `momentCount` moments. */
export function shapesOf({ breakage, feed }: Model, momentCount: number, coordinate: Coordinate): Shapes {
  // Two nodes at least, for the sake of m3.
  const exact = Math.max(Math.ceil(momentCount / 2), 2);
  const fed = feed && pointsIn(coordinate, feed.population);
  const nodes = coordinate === SIZE ? exact : FINE_NODES;
  return {
    fragments: breakage?.spread && reduce(breakage.spread.points, nodes, SIZE),
    feed: fed && reduce(fed, nodes, coordinate),
    feedCourse: feed?.course?.populations.map((each) => reduce(pointsIn(coordinate, each), nodes, coordinate)),
  };
}

/** The populations that enter the vessel, each with its place in the problem. */
function populationsOf({ initial, feed }: Model): [Population, FieldPath][] {
  const start: [Population, FieldPath] = [initial, ["initial"]];
  return feed ? [start, [feed.population, ["feed", "distribution"]]] : [start];
}

/** How many moments are known of all that enters the vessel; Infinity unless something is given by its moments. */
export function knownMomentCount(model: Model): number {
  return Math.min(
    model.initial.knownMoments?.length ?? Infinity,
    model.feed?.population.knownMoments?.length ?? Infinity,
  );
}

/** Refuses to invent the moments that a distribution given by its moments leaves open. */
export function requireMoments(model: Model, count: number): void {
  for (const [{ knownMoments }, path] of populationsOf(model)) {
    if (!knownMoments || knownMoments.length >= count) continue;
    const detail = `the method needs m0 to m${count - 1}, but the moments end at m${knownMoments.length - 1}. Give more of them.`;
    throw new InputError("too-few-moments", detail, path);
  }
}

/** A size below which lies no more than `share` of the number. */
export function clearanceOf({ points, knownMoments }: Population, share: number): number {
  if (knownMoments) return 0;
  const { sizes, numbers } = points;
  let left = share * numbers.reduce((sum, number) => sum + number, 0);
  let clear = 0;
  for (const i of Array.from(sizes.keys()).sort((a, b) => sizes[a] - sizes[b])) {
    left -= numbers[i];
    if (left < 0) break;
    clear = sizes[i];
  }
  return clear;
}
