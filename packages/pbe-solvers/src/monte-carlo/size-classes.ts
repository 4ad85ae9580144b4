import { classEdgesFor } from "../characteristics/classes";
import { cellHolding } from "../characteristics/cubics";
import { massOf, type Points } from "../population/population";
import type { SizeClasses } from "../solution";
import { errorOf, meanOf } from "./statistics";
import { Swarm } from "./swarm/swarm";

/** The share of the number and of the mass that may lie beyond the regular classes, in the outermost ones. */
const OUTSIDE = 1e-4;
const ENOUGH_FOR_EDGES = 3000;
const PERCENTILES = { d10: 0.1, d50: 0.5, d90: 0.9 };

export interface Binned {
  readonly classes: SizeClasses;
  /** The standard errors of the same; its edges are those of `classes`. */
  readonly errors: SizeClasses;
}

function sorted({ count, sizes, weights }: Swarm): Points {
  const order = Uint32Array.from({ length: count }, (_, i) => i).sort((i, j) => sizes[i] - sizes[j]);
  return { sizes: Float64Array.from(order, (i) => sizes[i]), numbers: Float64Array.from(order, (i) => weights[i]) };
}

/** Each particle's mass is taken to be centred on its size. NaN if there is no mass. */
function percentileOf({ sizes, numbers }: Points, massPower: 1 | 3, share: number): number {
  const masses = numbers.map((number, i) => number * massOf(sizes[i], massPower));
  const total = masses.reduce((sum, mass) => sum + mass, 0);
  if (!(total > 0)) return Number.NaN;
  let left = share * total - masses[0] / 2;
  for (let i = 1; i < sizes.length && left > 0; i++) {
    const between = (masses[i - 1] + masses[i]) / 2;
    if (left <= between) return sizes[i - 1] + (left / between) * (sizes[i] - sizes[i - 1]);
    left -= between;
  }
  return left > 0 ? sizes[sizes.length - 1] : sizes[0];
}

/** Half as many classes as other methods use, since each must hold enough particles. The outer edges enclose them all. */
export function edgesFor(swarms: readonly Swarm[], massPower: 1 | 3): Float64Array {
  const pool = new Swarm(1);
  for (const swarm of swarms) if (pool.count < ENOUGH_FOR_EDGES) pool.append(swarm);
  const atoms = { sizes: pool.sizes.subarray(0, pool.count), numbers: pool.weights.subarray(0, pool.count) };
  const fine = classEdgesFor({ edges: Float64Array.of(0), moments: new Float64Array(0), atoms }, massPower, OUTSIDE, 0);
  const edges = Array.from(fine).filter((_, i) => i % 2 === 0 || i === fine.length - 1);
  let [least, most] = [edges[0], 0];
  for (const { sizes, count } of swarms) {
    least = sizes.subarray(0, count).reduce((a, b) => Math.min(a, b), least);
    most = sizes.subarray(0, count).reduce((a, b) => Math.max(a, b), most);
  }
  if (least < edges[0]) edges.unshift(least);
  if (most >= edges[edges.length - 1]) edges.push(1.001 * most);
  return Float64Array.from(edges);
}

/** The mean distribution of the replicas' swarms, in one coordinate. */
export function binned(swarms: readonly Swarm[], edges: Float64Array, massPower: 1 | 3): Binned {
  const [lower, upper] = [edges.slice(0, -1), edges.slice(1)];
  const each = swarms.map((swarm) => {
    const points = sorted(swarm);
    const [count, mass] = [0, 0].map(() => new Float64Array(lower.length));
    for (const [i, size] of points.sizes.entries()) {
      const holder = cellHolding(edges, size);
      count[holder] += points.numbers[i];
      mass[holder] += points.numbers[i] * massOf(size, massPower);
    }
    return {
      count,
      mass,
      percentiles: Object.values(PERCENTILES).map((share) => percentileOf(points, massPower, share)),
    };
  });
  const massive = each.filter(({ percentiles }) => !Number.isNaN(percentiles[0]));
  const classesBy = (statistic: typeof meanOf): SizeClasses => {
    const [d10, d50, d90] = [0, 1, 2].map((k) => statistic(massive.map(({ percentiles }) => percentiles[k])));
    return {
      lower,
      upper,
      count: lower.map((_, i) => statistic(each.map(({ count }) => count[i]))),
      mass: lower.map((_, i) => statistic(each.map(({ mass }) => mass[i]))),
      massPercentiles: massive.length > 0 ? { d10, d50, d90 } : null,
    };
  };
  return { classes: classesBy(meanOf), errors: classesBy(errorOf) };
}
