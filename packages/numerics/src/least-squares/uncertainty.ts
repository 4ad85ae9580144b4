import { jacobiSvd } from "../algebra/jacobi-svd";
import { norm } from "../algebra/vectors";
import { student95 } from "../special/student";
import type { Descent } from "./descend";
import type { Objective } from "./objective";

/** A direction counts as seen if its slope is this many times the error of the differences. */
const CLEAR_OF_NOISE = 3;
/** With columns of unit length, two parameters whose correlation is 0.99 have this singular value. */
const WEAK = 0.1;

/** What the slopes at the optimum say, in the coordinates of the axes. */
export interface Uncertainty {
  readonly degreesOfFreedom: number;
  /** Of a weighted residual. NaN without a degree of freedom. */
  readonly variance: number;
  /** Standard errors in half a 95% interval. */
  readonly t95: number;
  /** The covariance for a variance of 1. NaN for parameters that are not determined. */
  readonly inverse: number[][];
  /** Parameters with no effect on the predictions. */
  readonly idle: number[];
  /** Groups that have a combination with no effect, and groups that have one with little. */
  readonly confounded: number[][];
  readonly entangled: number[][];
}

/** Joins the groups that share a member. */
function merged(groups: readonly number[][]): number[][] {
  let result: number[][] = [];
  for (const group of groups) {
    const touching = result.filter((other) => other.some((j) => group.includes(j)));
    const union = [...new Set([...group, ...touching.flat()])].sort((a, b) => a - b);
    result = [...result.filter((other) => !touching.includes(other)), union];
  }
  return result;
}

export function uncertaintyAt({ axes, precision }: Objective, { point, slopes }: Descent): Uncertainty {
  const lengths = slopes.columns.map(norm);
  const all = [...axes.keys()];
  const acting = all.filter((j) => lengths[j] > CLEAR_OF_NOISE * slopes.noise[j]);
  const { values, right } = jacobiSvd(acting.map((j) => slopes.columns[j].map((slope) => slope / lengths[j])));
  const errors = acting.map((j) => Math.max(slopes.noise[j] / lengths[j], precision ** (2 / 3), 1e-9));
  const isSeen = right.map((direction, k) => values[k] > CLEAR_OF_NOISE * norm(direction.map((v, i) => v * errors[i])));
  const members = (k: number, least: number): number[] => acting.filter((_, i) => Math.abs(right[k][i]) > least);
  const directions = [...values.keys()];
  const confounded = merged(directions.filter((k) => !isSeen[k]).map((k) => members(k, 0.02)));
  const entangled = merged(directions.filter((k) => isSeen[k] && values[k] < WEAK).map((k) => members(k, 0.2)));
  const seen = directions.filter((k) => isSeen[k]);

  const places = all.map((j) => (confounded.flat().includes(j) ? -1 : acting.indexOf(j)));
  const entry = (i: number, j: number): number => {
    if (places[i] < 0 || places[j] < 0) return Number.NaN;
    const sum = seen.reduce((total, k) => total + (right[k][places[i]] * right[k][places[j]]) / values[k] ** 2, 0);
    return sum * ((slopes.units[i] / lengths[i]) * (slopes.units[j] / lengths[j]));
  };
  const degreesOfFreedom = point.residuals.length - seen.length;
  return {
    degreesOfFreedom,
    variance: degreesOfFreedom > 0 ? point.sumOfSquares / degreesOfFreedom : Number.NaN,
    t95: degreesOfFreedom > 0 ? student95(degreesOfFreedom) : Number.NaN,
    inverse: all.map((i) => all.map((j) => entry(i, j))),
    idle: all.filter((j) => !acting.includes(j)),
    confounded,
    entangled,
  };
}

/** Half of a parameter's 95% interval, in its coordinate. NaN if it has none. */
export function halfWidth({ t95, variance, inverse }: Uncertainty, j: number): number {
  return t95 * Math.sqrt(variance * inverse[j][j]);
}

export function correlationOf({ inverse }: Uncertainty, i: number, j: number): number {
  const correlation = inverse[i][j] / Math.sqrt(inverse[i][i]) / Math.sqrt(inverse[j][j]);
  return i === j && correlation > 0 ? 1 : Math.min(Math.max(correlation, -1), 1);
}
