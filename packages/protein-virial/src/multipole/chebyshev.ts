// Interpolation on a cube's grid of Chebyshev nodes, which serves any smooth kernel. Node (i, j, k) has the number
// (i ORDER + j) ORDER + k. Sources are spread onto the nodes by the transpose of interpolation.
import { AREA, POINT_SIZE } from "../surface/patch";
import type { Cube, Octree } from "./octree";

export const ORDER = 5;
export const NODES = ORDER ** 3;
/** On [-1, 1]. */
export const ABSCISSAE = Float64Array.from({ length: ORDER }, (_, k) => -Math.cos((Math.PI * (k + 0.5)) / ORDER));

/** The coefficients of each node's Lagrange polynomial, from the highest power down. */
const LAGRANGE = Float64Array.from(
  [...ABSCISSAE].flatMap((own) =>
    ABSCISSAE.filter((node) => node !== own).reduce(
      (terms, node) => terms.concat(0).map((term, k) => (term - (k > 0 ? node * terms[k - 1] : 0)) / (own - node)),
      [1],
    ),
  ),
);

/** For each axis in turn: the polynomials at a point, and their derivatives along the point's vector. */
const weights = new Float64Array(3 * ORDER);
const slopes = new Float64Array(3 * ORDER);

function setBasis(axis: number, t: number, rate: number): void {
  for (let node = 0, at = 0; node < ORDER; node++) {
    let value = 0;
    let slope = 0;
    for (let k = 0; k < ORDER; k++, at++) {
      slope = slope * t + value;
      value = value * t + LAGRANGE[at];
    }
    weights[axis * ORDER + node] = value;
    slopes[axis * ORDER + node] = slope * rate;
  }
}

function setPoint(points: Float64Array, at: number, { centre, width }: Cube): void {
  const scale = 2 / width;
  for (let axis = 0; axis < 3; axis++)
    setBasis(axis, (points[at + axis] - centre[axis]) * scale, points[at + 3 + axis] * scale);
}

/** For the lower and the upper half: the parent's polynomial n at the child's node m, in entry m ORDER + n. */
const HALVES = [-1, 1].map((side) =>
  Float64Array.from(
    [...ABSCISSAE].flatMap((node) => {
      setBasis(0, (node + side) / 2, 0);
      return [...weights.subarray(0, ORDER)];
    }),
  ),
);
const stages = [new Float64Array(NODES), new Float64Array(NODES)];

/** Adds a child's charges to its parent's, or a parent's values to its child's. */
function transfer(all: Float64Array, from: Cube, to: Cube): void {
  const isUp = from.width < to.width;
  const { octant } = isUp ? from : to;
  const [inStep, outStep] = isUp ? [ORDER, 1] : [1, ORDER];
  stages[0].set(all.subarray(NODES * from.index, NODES * (from.index + 1)));
  // Each pass transforms the slowest index and makes it the fastest, so three restore the order.
  for (let axis = 0; axis < 3; axis++) {
    const matrix = HALVES[(octant >> axis) & 1];
    const input = stages[axis % 2];
    const output = stages[1 - (axis % 2)];
    for (let rest = 0; rest < ORDER * ORDER; rest++) {
      for (let out = 0; out < ORDER; out++) {
        let sum = 0;
        for (let k = 0; k < ORDER; k++) sum += matrix[k * inStep + out * outStep] * input[k * ORDER * ORDER + rest];
        output[rest * ORDER + out] = sum;
      }
    }
  }
  for (let k = 0; k < NODES; k++) all[NODES * to.index + k] += stages[1][k];
}

function spread({ points, order }: Octree, leaf: Cube, densities: Float64Array, charges: Float64Array): void {
  for (let slot = leaf.from; slot < leaf.to; slot++) {
    const point = order[slot];
    setPoint(points, POINT_SIZE * point, leaf);
    const dipole = densities[point];
    const charge = densities[order.length + point] * points[POINT_SIZE * point + AREA];
    for (let i = 0, at = NODES * leaf.index; i < ORDER; i++) {
      const plain = charge * weights[i] + dipole * slopes[i];
      const pending = dipole * weights[i];
      for (let j = ORDER; j < 2 * ORDER; j++) {
        const a = plain * weights[j] + pending * slopes[j];
        const b = pending * weights[j];
        for (let k = 2 * ORDER; k < 3 * ORDER; k++) charges[at++] += a * weights[k] + b * slopes[k];
      }
    }
  }
}

function interpolate({ points, order }: Octree, leaf: Cube, values: Float64Array, results: Float64Array): void {
  for (let slot = leaf.from; slot < leaf.to; slot++) {
    const point = order[slot];
    setPoint(points, POINT_SIZE * point, leaf);
    let value = 0;
    let slope = 0;
    for (let i = 0, at = NODES * leaf.index; i < ORDER; i++) {
      for (let j = ORDER; j < 2 * ORDER; j++) {
        let a = 0;
        let b = 0;
        for (let k = 2 * ORDER; k < 3 * ORDER; k++, at++) {
          a += values[at] * weights[k];
          b += values[at] * slopes[k];
        }
        value += a * weights[i] * weights[j];
        slope += a * (slopes[i] * weights[j] + weights[i] * slopes[j]) + b * weights[i] * weights[j];
      }
    }
    results[point] += value * points[POINT_SIZE * point + AREA];
    results[order.length + point] += slope;
  }
}

/** The charges at the nodes of every cube that stand for the sources in it. */
export function passUp(tree: Octree, densities: Float64Array): Float64Array {
  const charges = new Float64Array(NODES * tree.cubes.length);
  for (const cube of tree.cubes.toReversed()) {
    if (cube.children.length === 0) spread(tree, cube, densities, charges);
    for (const child of cube.children) transfer(charges, child, cube);
  }
  return charges;
}

/** Carries the potential at the nodes of every cube down to the points, and adds it to `results`. */
export function passDown(tree: Octree, values: Float64Array, results: Float64Array): void {
  for (const cube of tree.cubes) {
    if (cube.children.length === 0) interpolate(tree, cube, values, results);
    for (const child of cube.children) transfer(values, cube, child);
  }
}
