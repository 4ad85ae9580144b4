// The values that one key takes: the levels of a grid, or draws from a distribution.
import { type FieldPath, InputError, type Random } from "@ostwald/numerics";
import { invalidValue, requireInteger, requirePositive, show } from "@ostwald/numerics/internal";
import { type Dimension, PURE, sameDimension, TEMPERATURE } from "../../quantity/dimension";
import { plainScope } from "../../quantity/scope";
import type { Value } from "../../schema/value";
import { inSI } from "../inner-study/keys";
import { MOST_POINTS, type Spread } from "./schema";

const RANGE_KEYS = ["from", "to", "points", "scale"];
const DISTRIBUTIONS = "uniform, logUniform, integer, normal or lognormal";

interface Pair {
  readonly first: number;
  readonly second: number;
  readonly dimension?: Dimension;
}

/** Two values in SI. A bare zero goes with any unit but that of a temperature. */
function pairOf(values: readonly [Value, Value], path: FieldPath, keys: FieldPath): Pair {
  const scope = plainScope();
  const paths = keys.map((key) => [...path, key]);
  const [first, second] = values.map((value, i) => scope.number(value, paths[i]));
  const dimensions = values.map((value, i) => scope.dimensionOf(value, paths[i]));
  const dimension = dimensions[0] ?? dimensions[1];
  for (const [i, own] of dimensions.entries()) {
    const isAnyZero = values[i] === 0 && !sameDimension(dimension ?? PURE, TEMPERATURE);
    if (isAnyZero || sameDimension(own ?? PURE, dimension ?? PURE)) continue;
    throw invalidValue(paths[i], `a value in a unit like that of ${show(values[1 - i])}`, values[i]);
  }
  return { first, second, dimension };
}

/** The value at `share` of the way, in even steps or even ratios. */
function between({ first, second }: Pair, isLog: boolean, path: FieldPath): (share: number) => number {
  if (!isLog) return (share) => first * (1 - share) + second * share;
  if (first > 0 && second > 0) return (share) => first * (second / first) ** share;
  throw new InputError("invalid-value", `a log scale needs positive ends, but got ${first} and ${second}`, path);
}

export function levelsOf(given: unknown[] | Spread, path: FieldPath): unknown[] {
  if (Array.isArray(given)) return given;
  const random = Object.keys(given).find((key) => !RANGE_KEYS.includes(key));
  if (random) {
    const detail = "a distribution belongs to a random design. Say how many points to draw, as in samples: 200.";
    throw new InputError("invalid-value", detail, [...path, random]);
  }
  const { from, to, points, scale } = given;
  if (from === undefined || to === undefined || points === undefined) {
    throw new InputError("invalid-value", "a range needs all of from, to and points", path);
  }
  const countPath = [...path, "points"];
  const count = requireInteger(plainScope().number(points, countPath, PURE), countPath, 2, MOST_POINTS);
  const ends = pairOf([from, to], path, ["from", "to"]);
  const at = between(ends, scale === "log", path);
  // Rounding gives 0.3 and not 0.30000000000000004, and keeps whole numbers whole.
  return Array.from({ length: count }, (_, i) => inSI(Number(at(i / (count - 1)).toPrecision(14)), ends.dimension));
}

function boundsOf(values: readonly [Value, Value], path: FieldPath): Pair {
  const bounds = pairOf(values, path, [0, 1]);
  if (bounds.first < bounds.second) return bounds;
  throw invalidValue([...path, 1], `a value above ${show(values[0])}`, values[1]);
}

export function samplerOf(given: unknown[] | Spread, path: FieldPath): (random: Random) => unknown {
  if (Array.isArray(given)) return (random) => given[random.below(given.length)];
  const [name, ...others] = Object.keys(given);
  if (name === undefined || others.length > 0 || RANGE_KEYS.includes(name)) {
    throw new InputError("invalid-value", `a random design takes a list, or one of ${DISTRIBUTIONS}`, path);
  }
  const own = [...path, name];
  const { uniform, logUniform, integer, normal, lognormal } = given;
  if (normal) {
    const [isMeanPercent, isSdPercent] = [normal.mean, normal.sd].map((value) => /%\s*$/.test(String(value)));
    // Beside a plain mean, 10 % would be read as 0.1 and not as a tenth of the mean.
    if (isSdPercent && !isMeanPercent) {
      throw invalidValue([...own, "sd"], "a value written like the mean, not a share of it", normal.sd);
    }
    const { first: mean, second: sd, dimension } = pairOf([normal.mean, normal.sd], own, ["mean", "sd"]);
    if (dimension && sameDimension(dimension, TEMPERATURE) && !/K\s*$/.test(String(normal.sd))) {
      throw invalidValue([...own, "sd"], "a difference of temperatures in kelvin, such as 2 K", normal.sd);
    }
    requirePositive(sd, [...own, "sd"]);
    return (random) => inSI(mean + sd * random.normal(), dimension);
  }
  if (lognormal) {
    const scope = plainScope();
    const [medianPath, sdPath] = ["median", "geometricSd"].map((key) => [...own, key]);
    const median = requirePositive(scope.number(lognormal.median, medianPath), medianPath);
    const dimension = scope.dimensionOf(lognormal.median, medianPath);
    const ratio = scope.number(lognormal.geometricSd, sdPath, PURE);
    if (!(ratio > 1)) throw invalidValue(sdPath, "a number above 1", lognormal.geometricSd);
    return (random) => inSI(median * ratio ** random.normal(), dimension);
  }
  const bounds = boundsOf((uniform ?? logUniform ?? integer) as [Value, Value], own);
  if (integer) {
    const [least, most] = [bounds.first, bounds.second].map((end, i) => requireInteger(end, [...own, i], -1e9, 1e9));
    return (random) => inSI(least + random.below(most - least + 1), bounds.dimension);
  }
  const at = between(bounds, logUniform !== undefined, own);
  return (random) => inSI(at(random.uniform()), bounds.dimension);
}
