import { gaussLegendre } from "@ostwald/numerics/internal";
import { lagrangeWeights } from "../population/lagrange";
import type { Points } from "../population/population";
import { lastAtMost } from "../population/search";

/**
 * A density that is a cubic in each cell. With s running from -1 to 1 across a cell, it is held as the four Legendre
 * moments a_k = integral of P_k(s) n dx, so a_0 is the cell's number. A cell of zero width holds particles of one size.
 */
export interface Cubics {
  readonly edges: Float64Array;
  /** Four for each cell. */
  readonly moments: Float64Array;
}

/** A whole distribution: its continuous part, and its particles of single sizes. */
export interface Profile extends Cubics {
  readonly atoms: Points;
}

const rule = gaussLegendre(4);
/** The Gauss points of a cell. They integrate a cubic density times a quartic exactly, and so give m0 to m4. */
export const NODES: Float64Array = rule.nodes;
/** The share of a cell's width that each Gauss point stands for. */
export const SHARES: Float64Array = rule.weights.map((weight) => weight / 2);

/** The weights that carry a cubic from its values at the Gauss points to the place `s`. */
export function extrapolationTo(s: number): Float64Array {
  return lagrangeWeights(NODES, s);
}

/** From numbers times speeds at the Gauss points to the flux at an edge times the width. */
export const TO_LOWER: Float64Array = extrapolationTo(-1).map((weight, q) => weight / SHARES[q]);
export const TO_UPPER: Float64Array = extrapolationTo(1).map((weight, q) => weight / SHARES[q]);

/** The density at `s` times the cell's width, for the cell whose moments start at `at`. */
export function heightAt(moments: ArrayLike<number>, at: number, s: number): number {
  const square = s * s;
  return (
    moments[at] +
    3 * moments[at + 1] * s +
    moments[at + 2] * (7.5 * square - 2.5) +
    moments[at + 3] * s * (17.5 * square - 10.5)
  );
}

/** Adds `number` particles at the place `s` to the cell whose moments start at `at`. */
export function addPoint(moments: Float64Array, at: number, s: number, number: number): void {
  const square = s * s;
  moments[at] += number;
  moments[at + 1] += number * s;
  moments[at + 2] += number * (1.5 * square - 0.5);
  moments[at + 3] += number * s * (2.5 * square - 1.5);
}

/** Adds particles of one size to the given cell. */
export function addSize({ edges, moments }: Cubics, cell: number, size: number, number: number): void {
  const width = edges[cell + 1] - edges[cell];
  addPoint(moments, 4 * cell, width > 0 ? (2 * (size - edges[cell])) / width - 1 : 0, number);
}

/** The last cell that has a width. It takes whatever round-off carries past the top edge. */
export function lastOpenCell(edges: ArrayLike<number>): number {
  let cell = edges.length - 2;
  while (cell > 0 && edges[cell] >= edges[cell + 1]) cell--;
  return cell;
}

export function cellHolding(edges: ArrayLike<number>, size: number): number {
  return Math.max(lastAtMost(edges, size, lastOpenCell(edges)), 0);
}

export function isEmpty(moments: ArrayLike<number>, at: number): boolean {
  return moments[at] === 0 && moments[at + 1] === 0 && moments[at + 2] === 0 && moments[at + 3] === 0;
}

/** Adds `weight` times `source`, with its sizes multiplied by `stretch`, to `target`. Keeps m0 to m3 exactly. */
export function project(source: Cubics, stretch: number, weight: number, target: Cubics): void {
  const { edges, moments } = target;
  const last = lastOpenCell(edges);
  let cell = 0;
  for (let i = 0; i + 1 < source.edges.length; i++) {
    if (isEmpty(source.moments, 4 * i)) continue;
    const lower = stretch * source.edges[i];
    const upper = stretch * source.edges[i + 1];
    while (cell < last && edges[cell + 1] <= lower) cell++;
    if (upper <= lower) {
      addSize(target, cell, lower, weight * source.moments[4 * i]);
      continue;
    }
    const perWidth = 1 / (upper - lower);
    for (let from = lower; ; cell++) {
      const to = cell === last || upper <= edges[cell + 1] ? upper : edges[cell + 1];
      const width = edges[cell + 1] - edges[cell];
      const sourceHalf = (to - from) * perWidth;
      const sourceMiddle = 2 * (from - lower) * perWidth + sourceHalf - 1;
      const half = width > 0 ? (to - from) / width : 0;
      const middle = width > 0 ? (2 * (from - edges[cell])) / width + half - 1 : 0;
      for (let q = 0; q < 4; q++) {
        const height = heightAt(source.moments, 4 * i, sourceMiddle + sourceHalf * NODES[q]);
        addPoint(moments, 4 * cell, middle + half * NODES[q], weight * sourceHalf * SHARES[q] * height);
      }
      if (to === upper) break;
      from = to;
    }
  }
}

/** The mass (the sum of x or x^3) of one cell, given the moments that start at `at`. */
export function cellMass(
  lower: number,
  upper: number,
  moments: ArrayLike<number>,
  at: number,
  massPower: 1 | 3,
): number {
  const middle = (lower + upper) / 2;
  const half = (upper - lower) / 2;
  const first = moments[at + 1];
  if (massPower === 1) return middle * moments[at] + half * first;
  const second = (moments[at] + 2 * moments[at + 2]) / 3;
  const third = (3 * first + 2 * moments[at + 3]) / 5;
  return (
    middle * middle * (middle * moments[at] + 3 * half * first) + half * half * (3 * middle * second + half * third)
  );
}

export function totalMass({ edges, moments }: Cubics, massPower: 1 | 3): number {
  let mass = 0;
  for (let i = 0; i + 1 < edges.length; i++) mass += cellMass(edges[i], edges[i + 1], moments, 4 * i, massPower);
  return mass;
}

export function totalNumber({ moments }: Cubics, start: number = 0): number {
  return moments.reduce((sum, a, i) => (i % 4 === 0 ? sum + a : sum), start);
}
