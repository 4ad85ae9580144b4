import { factorLu, solveLu } from "@ostwald/numerics/internal";
import { momentOf, type Points } from "../../population/population";
import { meanSize } from "../stages/stage";
import type { Coordinate } from "../terms/coordinate";
import { Laguerre, Powers, type Weighting } from "../terms/test-functions";

interface Variables {
  readonly coordinate: Coordinate;
  readonly weighting?: Weighting;
  readonly weighted?: boolean;
}

/** Those of the condition numbers that exist: a rule with too few nodes has none. */
export function conditionFigures(
  variables: Variables,
  nodes: number,
  start: Points,
  end: Points,
): Record<string, number> {
  const figures: Record<string, number> = {};
  const note = (name: string, { sizes, numbers }: Points, scaled: boolean): void => {
    if (sizes.length < nodes) return;
    const rule = { sizes: sizes.map((x) => variables.coordinate.fromSize(x)), numbers };
    const value = conditionNumber(2 * nodes, jacobian(variables, rule, scaled));
    if (Number.isFinite(value)) figures[name] = value;
  };
  note("conditionNumber", start, false);
  note("scaledConditionNumber", start, true);
  note("finalScaledConditionNumber", end, true);
  return figures;
}

/**
 * The transpose of Grosch's (2007) matrix B, the derivatives of the generalized moments by the weights and nodes.
 * If `scaled`, in the units that make m0 and the mean 1.
 */
function jacobian({ coordinate, weighting, weighted }: Variables, rule: Points, scaled: boolean): Float64Array {
  const n = rule.sizes.length;
  const size = 2 * n;
  const laguerre = weighting === "laguerre";
  const numberUnit = scaled ? momentOf(rule, 0) : 1;
  const sizeUnit = scaled && coordinate.origin === 0 ? meanSize(rule) : 1;
  const total = momentOf(rule, 0) / numberUnit;
  const mean = meanSize(rule) / sizeUnit;
  const tests = laguerre ? new Laguerre(size, mean) : new Powers(size, 1);
  const matrix = new Float64Array(size * size);
  // The Laguerre polynomials stretch with the mean, and its inverse takes the place of their first moment.
  const byMean = new Float64Array(size);
  const place = (i: number): number => rule.sizes[i] / sizeUnit + (laguerre ? 0 : coordinate.origin);
  for (let i = 0; laguerre && i < n; i++) {
    tests.addAtNode(i, place(i), 0, (-rule.numbers[i] / numberUnit) * (place(i) / mean), byMean, 0);
  }
  byMean[1] = -1 / (mean * mean);
  for (let i = 0; i < n; i++) {
    const z = place(i);
    const w = rule.numbers[i] / numberUnit;
    const ofWeight = i * size;
    const ofNode = (n + i) * size;
    tests.addAtNode(i, z, 1, 0, matrix, ofWeight);
    tests.addAtNode(i, z, 0, w, matrix, ofNode);
    if (laguerre) matrix[ofWeight + 1] = matrix[ofNode + 1] = 0;
    for (let k = 0; k < size; k++) {
      if (laguerre) {
        matrix[ofWeight + k] += (byMean[k] * (z - mean)) / total;
        matrix[ofNode + k] += (byMean[k] * w) / total;
      }
      if (!weighted) continue;
      matrix[ofNode + k] /= w;
      matrix[ofWeight + k] -= z * matrix[ofNode + k];
    }
  }
  return matrix;
}

/** In the 2-norm. The norm of the inverse is taken from the inverse itself, which keeps its digits in a graded matrix. */
function conditionNumber(n: number, matrix: Float64Array): number {
  const lu = matrix.slice();
  const pivots = new Int32Array(n);
  if (!factorLu(n, lu, pivots)) return Infinity;
  const inverse = new Float64Array(n * n);
  const column = new Float64Array(n);
  for (let j = 0; j < n; j++) {
    for (let i = 0; i < n; i++) column[i] = Number(i === j);
    solveLu(n, lu, pivots, column);
    for (let i = 0; i < n; i++) inverse[i * n + j] = column[i];
  }
  return spectralNorm(n, matrix, column, lu) * spectralNorm(n, inverse, column, lu);
}

/** By the power method, with the workspaces `v` and `image`. */
function spectralNorm(n: number, matrix: Float64Array, v: Float64Array, image: Float64Array): number {
  for (let j = 0; j < n; j++) v[j] = 1 + j * j;
  let norm = 0;
  for (let round = 0; round < 200; round++) {
    for (let i = 0; i < n; i++) {
      let sum = 0;
      for (let j = 0; j < n; j++) sum += matrix[i * n + j] * v[j];
      image[i] = sum;
    }
    normalize(n, image);
    for (let j = 0; j < n; j++) {
      let sum = 0;
      for (let i = 0; i < n; i++) sum += matrix[i * n + j] * image[i];
      v[j] = sum;
    }
    const before = norm;
    norm = normalize(n, v);
    if (!(norm - before > 1e-7 * norm)) break;
  }
  return norm;
}

function normalize(n: number, v: Float64Array): number {
  let square = 0;
  for (let i = 0; i < n; i++) square += v[i] * v[i];
  const length = Math.sqrt(square);
  for (let i = 0; i < n; i++) v[i] /= length;
  return length;
}
