import { checkRealizability } from "@ostwald/quadrature";
import { OPEN_BOUNDARY, WALL } from "../../src";

export { errorOf as failure } from "../../../numerics/test/support";

export const SCHEMES = ["upwind", "vikas", "zeta"];
const ORDERS = [0, 1, 2, 3, 4, 5];

export const lognormal = (number, median, sigma) =>
  ORDERS.map((k) => number * median ** k * Math.exp((k * sigma) ** 2 / 2));
export const oneSize = (number, size) => lognormal(number, size, 0);
export const EMPTY = oneSize(0, 1);
export const evenEdges = (cells) => Array.from({ length: cells + 1 }, (_, i) => i / cells);

/** The moments at each cell's centre. */
export function field({ volumes, cellCentres }, momentsAt) {
  const d = cellCentres.length / volumes.length;
  return Float64Array.from(Array.from(volumes, (_, c) => momentsAt(...cellCentres.slice(d * c, d * c + d))).flat());
}

export function totals({ volumes }, moments) {
  return ORDERS.map((k) => Array.from(volumes).reduce((sum, volume, c) => sum + volume * moments[6 * c + k], 0));
}

export function unrealizableCells(moments) {
  let count = 0;
  for (let at = 0; at < moments.length; at += 6)
    if (!checkRealizability(moments.subarray(at, at + 6)).realizable) count++;
  return count;
}

/** The largest relative L1 error of any moment. */
export function errorOf(mesh, moments, exact) {
  const gaps = totals(
    mesh,
    moments.map((value, i) => Math.abs(value - exact[i])),
  );
  return Math.max(...totals(mesh, exact).map((total, k) => gaps[k] / total));
}

/** The unit square in n × n squares, or twice as many triangles, with the fluxes of a stream function. */
export function square(n, stream, { triangles = false, open = false } = {}) {
  const [volumes, cellCentres, from, to, faceCentres, fluxes] = [[], [], [], [], [], []];
  const faces = new Map();
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      const [a, b, c, d] = [
        [i, j],
        [i + 1, j],
        [i + 1, j + 1],
        [i, j + 1],
      ].map((p) => p.map((v) => v / n));
      for (const corners of triangles
        ? [
            [a, b, c],
            [a, c, d],
          ]
        : [[a, b, c, d]]) {
        const cell = volumes.push((triangles ? 0.5 : 1) / n ** 2) - 1;
        cellCentres.push(...[0, 1].map((axis) => corners.reduce((sum, p) => sum + p[axis], 0) / corners.length));
        for (const [k, p] of corners.entries()) {
          const q = corners[(k + 1) % corners.length];
          if (faces.has(`${q};${p}`)) {
            to[faces.get(`${q};${p}`)] = cell;
            continue;
          }
          faces.set(`${p};${q}`, from.push(cell) - 1);
          to.push(open ? OPEN_BOUNDARY : WALL);
          faceCentres.push((p[0] + q[0]) / 2, (p[1] + q[1]) / 2);
          fluxes.push(stream(...q) - stream(...p));
        }
      }
    }
  }
  return { mesh: { volumes, cellCentres, from, to, faceCentres }, fluxes };
}
