// The field of one cube's nodes at those of another of the same size. Of the 316 offsets between such cubes, mirrors
// and swaps of the axes leave 16 different matrices; the rest renumber the nodes.
import { ABSCISSAE, NODES, ORDER } from "./chebyshev";
import type { Layout } from "./layer-sum";
import type { Cube } from "./octree";

const BAND = 32;
const MATRIX_SIZE = BAND * Math.ceil(NODES / BAND) * NODES;
const AXIS_ORDERS = ["012", "021", "102", "120", "201", "210"];

const digits = (node: number): number[] => [
  Math.floor(node / ORDER ** 2),
  Math.floor(node / ORDER) % ORDER,
  node % ORDER,
];

let renumberings: Int32Array | undefined;

/** For each order of the axes and each set of mirrors, the true node that plays each of the matrix's nodes. */
function allRenumberings(): Int32Array {
  renumberings ??= Int32Array.from({ length: 48 * NODES }, (_, at) => {
    const symmetry = Math.floor(at / NODES);
    return digits(at % NODES).reduce((node, digit, k) => {
      const axis = Number(AXIS_ORDERS[symmetry >> 3][k]);
      return node + ((symmetry >> axis) & 1 ? ORDER - 1 - digit : digit) * ORDER ** (2 - axis);
    }, 0);
  });
  return renumberings;
}

function matrixOf(steps: readonly number[], width: number, kappa: number): Float32Array {
  const matrix = new Float32Array(MATRIX_SIZE);
  const [x, y, z] = steps.map((step) =>
    Float64Array.from({ length: ORDER * ORDER }, (_, at) => {
      return (width * (step + (ABSCISSAE[Math.floor(at / ORDER)] - ABSCISSAE[at % ORDER]) / 2)) ** 2;
    }),
  );
  for (let row = 0; row < NODES; row++) {
    const [a, b, c] = digits(row);
    let at = (row - (row % BAND)) * NODES + (row % BAND);
    for (let i = 0; i < ORDER; i++) {
      for (let j = 0; j < ORDER; j++) {
        for (let k = 0; k < ORDER; k++, at += BAND) {
          const r = Math.sqrt(x[a * ORDER + i] + y[b * ORDER + j] + z[c * ORDER + k]);
          // As in the direct sums, the farthest tail is dropped before it can become subnormal.
          matrix[at] = kappa === 0 ? 1 / r : kappa * r < 48 ? Math.exp(-kappa * r) / r : 0;
        }
      }
    }
  }
  return matrix;
}

export class Translations {
  /** The room in a `Layout` that `apply` needs. */
  spareWords = 0;
  private readonly kappa: number;
  private readonly groups = new Map<number, { readonly matrix: Float32Array; readonly pairs: number[] }>();

  constructor(kappa: number) {
    this.kappa = kappa;
  }

  /** The slots are those of the cubes' first nodes. */
  add(target: Cube, source: Cube, targetSlot: number, sourceSlot: number, level: number): void {
    const offset = target.centre.map((value, axis) => Math.round((value - source.centre[axis]) / target.width));
    const axes = [0, 1, 2].sort((a, b) => Math.abs(offset[a]) - Math.abs(offset[b]));
    const steps = axes.map((axis) => Math.abs(offset[axis]));
    const key = steps.reduce((sum, step) => 4 * sum + step, level);
    const group = this.groups.get(key) ?? { matrix: matrixOf(steps, target.width, this.kappa), pairs: [] };
    this.groups.set(key, group);
    const mirrors = offset.reduce((bits, step, axis) => bits | (step < 0 ? 1 << axis : 0), 0);
    group.pairs.push(targetSlot, sourceSlot, 8 * AXIS_ORDERS.indexOf(axes.join("")) + mirrors);
    this.spareWords = Math.max(this.spareWords, MATRIX_SIZE + 48 * NODES + group.pairs.length);
  }

  apply({ kernels, spare, values, sources }: Layout): void {
    if (this.groups.size === 0) return;
    const matrix = new Float32Array(spare.buffer, spare.byteOffset, MATRIX_SIZE);
    const orders = spare.subarray(MATRIX_SIZE);
    const pairs = orders.subarray(48 * NODES);
    orders.set(allRenumberings());
    for (const group of this.groups.values()) {
      matrix.set(group.matrix);
      pairs.set(group.pairs);
      const count = group.pairs.length / 3;
      kernels.translate(
        pairs.byteOffset,
        count,
        matrix.byteOffset,
        orders.byteOffset,
        NODES,
        values.byteOffset,
        sources.byteOffset,
      );
    }
  }
}
