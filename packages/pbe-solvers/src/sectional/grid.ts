import { massOf, type Points, sizeOf } from "../population/population";
import { lastAtMost } from "../population/search";
import { addScaled, dot } from "./vectors";

/** The two-point Gauss rule's distance from a cell's centre, in widths. */
const GAUSS_OFFSET = 0.5 / Math.sqrt(3);

export function uniformEdges(from: number, to: number, cells: number): Float64Array {
  const edges = new Float64Array(cells + 1);
  for (let i = 0; i < cells; i++) edges[i] = from + ((to - from) * i) / cells;
  edges[cells] = to;
  return edges;
}

/** Edges in a constant ratio from `smallest` to `to`. With `fromZero`, the first of the cells runs from 0 to `smallest`. */
export function geometricEdges(smallest: number, to: number, cells: number, fromZero: boolean): Float64Array {
  const edges = new Float64Array(cells + 1);
  const first = fromZero ? 1 : 0;
  for (let i = first; i < cells; i++) edges[i] = smallest * (to / smallest) ** ((i - first) / (cells - first));
  edges[cells] = to;
  return edges;
}

/** Edges that are even well below `knee`, counted from `from`, and in a constant ratio well above it. */
export function gradedEdges(from: number, knee: number, to: number, cells: number): Float64Array {
  const step = Math.log1p((to - from) / knee) / cells;
  return new Float64Array(cells + 1).map((_, i) => (i < cells ? from + knee * Math.expm1(i * step) : to));
}

function meanPowers(edges: Float64Array, order: number): Float64Array {
  const means = new Float64Array(edges.length - 1);
  for (let i = 0; i < means.length; i++) {
    // The sum of lower^j upper^(order - j), which has no cancellation.
    let sum = 1;
    let power = 1;
    for (let k = 0; k < order; k++) {
      power *= edges[i];
      sum = sum * edges[i + 1] + power;
    }
    means[i] = sum / (order + 1);
  }
  return means;
}

/** For classes whose particles all have one size. */
export interface ClassSizes {
  /** That of each class, and of one more past the end. */
  readonly sizes: Float64Array;
  /** Whether a distribution gives each class its true number, whatever the mass then comes to. */
  readonly trueCounts: boolean;
}

/** Fixed cells of size. Without `classes`, a cell's particles count as spread evenly over it, and weigh its mean mass. */
export class Grid {
  readonly cells: number;
  readonly from: number;
  readonly to: number;
  readonly widths: Float64Array;
  readonly centres: Float64Array;
  /** The mass of a particle in each cell, and in one more cell past the end. */
  readonly pivots: Float64Array;
  /** The size of a particle with the pivot's mass. */
  readonly pivotSizes: Float64Array;
  /** Whether the cells are of one width, to round-off. */
  readonly uniform: boolean;
  private readonly means: Float64Array[] = [];
  private gaussSizes: Float64Array | undefined;

  constructor(
    readonly edges: Float64Array,
    readonly massPower: 1 | 3,
    readonly classes?: ClassSizes,
  ) {
    const cells = edges.length - 1;
    this.cells = cells;
    this.from = edges[0];
    this.to = edges[cells];
    const widths = edges.slice(1);
    addScaled(widths, -1, edges);
    this.widths = widths;
    this.centres = this.meanPower(1);
    this.uniform = widths.every((width, i) => Math.abs(width - widths[0]) <= 8 * Number.EPSILON * edges[i + 1]);
    const masses = this.meanPower(massPower);
    this.pivots = new Float64Array(cells + 1);
    this.pivots.set(masses);
    this.pivots[cells] = classes
      ? massOf(classes.sizes[cells], massPower)
      : 2 * massOf(this.to, massPower) - masses[cells - 1];
    this.pivotSizes = massPower === 1 ? masses : masses.map((mass) => sizeOf(mass, massPower));
  }

  /** The cell that holds `size`: -1 below the grid, `cells` above it. The last cell includes its upper edge. */
  cellOf(size: number): number {
    return size > this.to ? this.cells : lastAtMost(this.edges, size, this.cells - 1);
  }

  /** Each cell's mean of x to a whole power that is not negative. */
  meanPower(order: number): Float64Array {
    this.means[order] ??=
      this.classes?.sizes.slice(0, -1).map((size) => size ** order) ?? meanPowers(this.edges, order);
    return this.means[order];
  }

  /** A moment of whole order. `counts` may stop short of the last cell. */
  moment(counts: Float64Array, order: number): number {
    return dot(counts, this.meanPower(order));
  }

  mass(counts: Float64Array): number {
    return this.moment(counts, this.massPower);
  }

  /** Two points a cell, which agree with `moment` up to order 3. Their numbers are written to `numbers`. */
  points(counts: Float64Array, numbers: Float64Array): Points {
    const { centres, widths } = this;
    const offset = this.classes ? 0 : GAUSS_OFFSET;
    this.gaussSizes ??= numbers.map((_, q) => centres[q >> 1] + (q & 1 ? 1 : -1) * offset * widths[q >> 1]);
    for (let q = 0; q < numbers.length; q++) numbers[q] = counts[q >> 1] / 2;
    return { sizes: this.gaussSizes, numbers };
  }
}
