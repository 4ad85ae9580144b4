import { lookUp } from "@ostwald/numerics/internal";

/** The distribution of one quantity over the crystals. */
export interface CrystalClasses {
  lower: Float64Array;
  upper: Float64Array;
  /** In the whole vessel. The two end classes also hold the 0.05% beyond each. */
  count: Float64Array;
}

const CLASSES = 40;
const TAIL = 5e-4;
/** Classes span at least this share of the mean, so that crystals all alike still have some to stand in. */
const LEAST_RANGE = 0.01;

function weightedMean(values: ArrayLike<number>, counts: readonly number[]): number {
  let sum = 0;
  let total = 0;
  for (let i = 0; i < counts.length; i++) {
    sum += counts[i] * values[i];
    total += counts[i];
  }
  return sum / total;
}

export function meanAndSd(values: Float64Array, counts: readonly number[]): { mean: number; sd: number } {
  const mean = weightedMean(values, counts);
  return {
    mean,
    sd: Math.sqrt(
      weightedMean(
        values.map((value) => (value - mean) ** 2),
        counts,
      ),
    ),
  };
}

interface Cluster {
  first: number;
  last: number;
  count: number;
  sum: number;
  width: number;
}

/** The smooth distribution that the values of weighted crystals stand for. There must be at least one. */
export class Spread {
  private readonly mean: number;
  private readonly sd: number;
  /** The corners of the cumulative count. */
  private readonly knots: Float64Array;
  private readonly cumulative: Float64Array;

  constructor(values: Float64Array, counts: readonly number[], resolution: number) {
    const { mean, sd } = meanAndSd(values, counts);
    this.mean = mean;
    this.sd = sd;
    const clusters = this.clustersOf(values, counts, resolution);
    const centre = ({ sum, count }: Cluster): number => sum / count;
    // Neighbours share the room between them by their counts. Across a true gap, as between seeds and nuclei, each ends where its crystals do.
    const border = (a?: Cluster, b?: Cluster): number | undefined =>
      a && b && b.first - a.last <= 3 * b.width
        ? (centre(a) * b.count + centre(b) * a.count) / (a.count + b.count)
        : undefined;
    this.knots = new Float64Array(2 * clusters.length);
    this.cumulative = this.knots.slice();
    let sum = 0;
    for (const [k, cluster] of clusters.entries()) {
      const [below, above] = [border(clusters[k - 1], cluster), border(cluster, clusters[k + 1])];
      const mirror = (edge?: number): number => (edge === undefined ? centre(cluster) : 2 * centre(cluster) - edge);
      const from = below ?? Math.max(Math.min(cluster.first, mirror(above)), this.knots[2 * k - 1] ?? 0);
      this.knots.set([from, Math.max(from, above ?? Math.max(cluster.last, mirror(below)))], 2 * k);
      this.cumulative.set([sum, sum + cluster.count], 2 * k);
      sum += cluster.count;
    }
  }

  quantile(share: number): number {
    return lookUp({ knots: this.cumulative, values: this.knots }, share * this.total);
  }

  /** Even classes, or geometric ones where the values cover more than a decade. */
  classes(): CrystalClasses {
    const [least, most] = [this.quantile(TAIL), this.quantile(1 - TAIL)];
    const margin = Math.max(LEAST_RANGE * this.mean - (most - least), 0) / 2;
    const isGeometric = least > 0 && most > 10 * least;
    const edges = Float64Array.from({ length: CLASSES + 1 }, (_, k) =>
      isGeometric
        ? least * (most / least) ** (k / CLASSES)
        : least - margin + ((most - least + 2 * margin) * k) / CLASSES,
    );
    const below = edges.map((edge, k) =>
      k === 0 ? 0 : k === CLASSES ? this.total : lookUp({ knots: this.knots, values: this.cumulative }, edge),
    );
    return {
      lower: edges.slice(0, -1),
      upper: edges.slice(1),
      count: below.slice(1).map((count, k) => count - below[k]),
    };
  }

  private get total(): number {
    return this.cumulative[this.cumulative.length - 1];
  }

  /** Crystals of several shapes share a size, with very uneven weights; clusters of them are evenly spaced. */
  private clustersOf(values: Float64Array, counts: readonly number[], resolution: number): Cluster[] {
    const clusters: Cluster[] = [];
    for (const i of Array.from(counts.keys()).sort((a, b) => values[a] - values[b])) {
      const value = values[i];
      let cluster = clusters.at(-1);
      if (!cluster || value > cluster.first + cluster.width) {
        const width = Math.min(0.04 * (value + 0.1 * this.mean), this.sd / 6) / resolution;
        cluster = { first: value, last: value, count: 0, sum: 0, width };
        clusters.push(cluster);
      }
      cluster.last = value;
      cluster.count += counts[i];
      cluster.sum += counts[i] * value;
    }
    return clusters;
  }
}
