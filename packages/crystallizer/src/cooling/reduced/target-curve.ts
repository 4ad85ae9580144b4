import { type FieldPath, InputError, OstwaldError } from "@ostwald/numerics";
import { erf, knotsPassed } from "@ostwald/numerics/internal";
import type { Distribution, SizeClasses } from "@ostwald/pbe-solvers";
import { renamed } from "../../simulation/run-vessel";
import { groupMoments, ORDERS, type Points } from "./groups";
import { modelOf } from "./vessel";

const SIZES = 240;
/** The distance is measured up to this many times the target's d43. */
const REACH = 5;

function pointsOf(distribution: Distribution, path: FieldPath): Points {
  try {
    const { initial } = modelOf({ coordinate: "length", initial: distribution, time: { end: 0 } });
    if (!initial.knownMoments) return initial.points;
  } catch (error) {
    throw error instanceof OstwaldError ? renamed(error, [...path, ...error.path.slice(1)]) : error;
  }
  throw new InputError("unsupported", "many distributions have these moments. Give the distribution.", path);
}

/** A distribution to aim at, as its share of mass below each of some even sizes. */
export class TargetCurve {
  readonly meanSize: number;
  readonly sizes: Float64Array;
  readonly undersize: Float64Array;
  private readonly found = new Float64Array(SIZES);
  private readonly step: number;

  constructor(distribution: Distribution, path: FieldPath) {
    const points = pointsOf(distribution, path);
    const moments = groupMoments(points, 1);
    if (!(moments[3] > 0)) throw new InputError("blank-distribution", "the distribution holds no mass", path);
    this.meanSize = moments[4] / moments[3];
    this.step = (REACH * this.meanSize) / SIZES;
    this.sizes = this.found.map((_, i) => (i + 0.5) * this.step);
    const { sizes, numbers } = points;
    let passed = 0;
    // Half of a point's mass lies below it.
    const below = sizes.map((x, i) => {
      const share = (numbers[i] * x ** 3) / moments[3];
      passed += share;
      return passed - share / 2;
    });
    this.undersize = this.sizes.map((x) => interpolated(sizes, below, x));
  }

  /** From groups whose moments start at `first`, each taken as normal by mass. */
  distanceOfGroups(y: Float64Array, first: number): number {
    const { found, sizes, step } = this;
    found.fill(0);
    let total = 0;
    for (let at = first; at < y.length; at += ORDERS) {
      const mass = y[at + 3];
      if (!(mass > 0)) continue;
      const mean = y[at + 4] / mass;
      // A step narrower than the spacing would make the distance a staircase.
      const width = Math.sqrt(2 * Math.max(y[at + 5] / mass - mean * mean, 0) + step * step);
      for (let i = 0; i < SIZES; i++) {
        const z = (sizes[i] - mean) / width;
        if (z > -6) found[i] += z > 6 ? mass : (mass * (1 + erf(z))) / 2;
      }
      total += mass;
    }
    return this.distance(total);
  }

  distanceOfClasses({ lower, upper, mass }: SizeClasses): number {
    const edges = Float64Array.of(lower[0] ?? 0, ...upper);
    let total = 0;
    const below = edges.map((_, i) => {
      total += i > 0 ? mass[i - 1] : 0;
      return total;
    });
    this.found.set(this.sizes.map((x) => interpolated(edges, below, x, total)));
    return this.distance(total);
  }

  private distance(total: number): number {
    let sum = 0;
    for (let i = 0; i < SIZES; i++) sum += ((total > 0 ? this.found[i] / total : 1) - this.undersize[i]) ** 2;
    return Math.sqrt((sum * REACH) / SIZES);
  }
}

function interpolated(sizes: Float64Array, below: Float64Array, x: number, total: number = 1): number {
  const i = knotsPassed(sizes, x);
  if (i === 0 || i === sizes.length) return i === 0 ? 0 : total;
  return below[i - 1] + ((below[i] - below[i - 1]) * (x - sizes[i - 1])) / (sizes[i] - sizes[i - 1]);
}
