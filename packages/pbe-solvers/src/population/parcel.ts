import { addPoint, heightAt, NODES } from "../characteristics/cubics";
import { discrete, momentOf, NO_POINTS, type Points, type Population } from "./population";

/** The particles of a run at one time, as exactly as its method knows them. Another run can take them as its feed. */
export interface Parcel {
  /** m0 to m5. */
  readonly moments: Float64Array;
  /** A quadrature of the particles, unless the method followed nothing but their moments. */
  readonly points?: Points;
  /** If the method has cells: the first points are their Gauss points, and the rest are single sizes. */
  readonly cells?: Cells;
}

export interface Cells {
  readonly edges: Float64Array;
  readonly pointsPerCell: 2 | 4;
}

const MOMENTS = 6;
const TWO_NODES = Float64Array.of(-Math.sqrt(1 / 3), Math.sqrt(1 / 3));

/** A copy of the particles, each counted `weight` times. */
export function parcelOf(
  particles: Points,
  cells: Cells | undefined,
  weight: (x: number, y: number) => number,
): Parcel {
  const sizes = particles.sizes.slice();
  const points = { sizes, numbers: particles.numbers.map((number, i) => number && number * weight(sizes[i], 0)) };
  const moments = new Float64Array(MOMENTS).map((_, order) => momentOf(points, order));
  return { moments, points, cells: cells && { ...cells, edges: cells.edges.slice() } };
}

export function populationOfParcel({ moments, points, cells }: Parcel): Population {
  if (!points) return { ...discrete(NO_POINTS), knownMoments: moments };
  const singles = new Map<number, number>();
  const addSingle = (i: number): void => {
    if (points.numbers[i] > 0) singles.set(points.sizes[i], (singles.get(points.sizes[i]) ?? 0) + points.numbers[i]);
  };
  const { edges = NO_POINTS.sizes, pointsPerCell = 4 } = cells ?? {};
  const nodes = pointsPerCell === 4 ? NODES : TWO_NODES;
  const count = Math.max(edges.length - 1, 0);
  const cubics = new Float64Array(4 * count);
  let used = 0;
  for (let i = 0; i < points.sizes.length; i++) {
    const cell = Math.floor(i / pointsPerCell);
    if (cell >= count || edges[cell + 1] === edges[cell]) addSingle(i);
    else if (points.numbers[i] !== 0) {
      addPoint(cubics, 4 * cell, nodes[i % pointsPerCell], points.numbers[i]);
      // Two points fix a straight line.
      if (pointsPerCell === 2) cubics[4 * cell + 3] = 0;
      used = cell + 1;
    }
  }
  const density = (x: number): number => {
    if (!(x >= edges[0] && x < edges[used])) return 0;
    const cell = intervalOf(edges, x);
    const width = edges[cell + 1] - edges[cell];
    return heightAt(cubics, 4 * cell, (2 * (x - edges[cell])) / width - 1) / width;
  };
  const panels = edges.subarray(0, used && used + 1).filter((edge, i) => i === 0 || edge > edges[i - 1]);
  const sizes = Float64Array.from(singles.keys()).sort();
  const atoms = { sizes, numbers: sizes.map((size) => singles.get(size) as number) };
  return { density, panels, jumps: panels, atoms, points: cells ? points : atoms };
}

/** The last of the ascending `knots`, short of the very last, that is not above `value`; else the first. */
export function intervalOf(knots: Float64Array, value: number): number {
  let first = 0;
  for (let last = knots.length - 2; first < last; ) {
    const middle = (first + last + 1) >> 1;
    if (knots[middle] <= value) first = middle;
    else last = middle - 1;
  }
  return first;
}
