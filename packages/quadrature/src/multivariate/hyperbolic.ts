// Hyperbolic quadratures for velocities: two nodes at the mean ± one deviation, or three with the middle one at the mean.
import { InputError } from "@ostwald/numerics";
import { requireKnownKeys } from "@ostwald/numerics/internal";
import { invertInFrame } from "../inversion/invert";
import { type OnUnrealizable, REDUCE_ADVICE, readThrows } from "../moment-space/fault";
import { readFrame } from "../moment-space/frame";
import { normalizedMoments } from "../moment-space/normalize";
import { type ClosureStatus, copyOf, type JointMomentRule, type MomentRule, type Rule, worseStatus } from "../rule";
import { requireInRange, requireNumbers, wrongLength } from "../validate";
import { hasRealizableMarginals, readLayout } from "./orders";

export interface HyperbolicOptions {
  /** The relative error of the moments. Default 1e-14. */
  readonly precision?: number;
  /** Default `"throw"`. */
  readonly onUnrealizable?: OnUnrealizable;
}

const KEYS = ["precision", "onUnrealizable"];

/** HyQMOM: two nodes on the line from m0 to m2, or three from m0 to m4. Its closure makes the transport equations hyperbolic. */
export function hyqmom(moments: ArrayLike<number>, options: HyperbolicOptions = {}): MomentRule {
  requireNumbers(moments, "moments", 0, Infinity);
  if (moments.length !== 3 && moments.length !== 5) throw wrongLength(["moments"], "3 or 5 numbers", moments.length);
  requireKnownKeys(options, [], KEYS);
  const frame = readFrame({ support: "line", precision: options.precision });
  const gauss = invertInFrame(moments, frame, readThrows(options.onUnrealizable));
  if (gauss.status !== "full") return gauss;
  const mean = moments[1] / moments[0];
  const deviation = Math.sqrt(moments[2] / moments[0] - mean * mean);
  const [, , , skewness = 0, kurtosis = 1] = normalizedMoments(moments, mean, deviation);
  const { nodes, weights } = standardRule(skewness, kurtosis);
  requireInRange(nodes);
  const status = 2 * nodes.length > moments.length ? "full" : "rounding";
  return { nodes: nodes.map((z) => mean + deviation * z), weights: weights.map((w) => moments[0] * w), status };
}

/** The rule of zero mean and unit variance. At the least kurtosis, 1 + skewness², the middle node has no weight and goes. */
function standardRule(skewness: number, kurtosis: number): Rule {
  const product = Math.max(1, kurtosis - skewness * skewness);
  const span = Math.sqrt(skewness * skewness + 4 * product);
  const far = 0.5 * (Math.abs(skewness) + span);
  const [low, high] = skewness < 0 ? [-far, product / far] : [-product / far, far];
  const [lowWeight, highWeight] = [-1 / (low * span), 1 / (high * span)];
  return product > 1
    ? { nodes: Float64Array.of(low, 0, high), weights: Float64Array.of(lowWeight, 1 - 1 / product, highWeight) }
    : { nodes: Float64Array.of(low, high), weights: Float64Array.of(lowWeight, highWeight) };
}

/**
 * CHyQMOM in two or three coordinates, with `nodeCounts` all 2 or all 3. Each coordinate is linear in those before it,
 * plus an independent part with a HyQMOM rule. `momentOrders("chyqmom", nodeCounts)` lists the moments to give.
 * Means and covariances are always matched. If no independent part has the third and fourth moments that are left to
 * it, they are moved towards those of a Gaussian, and the status is `unmatched`.
 */
export function chyqmom(
  moments: ArrayLike<number>,
  nodeCounts: ArrayLike<number>,
  options: HyperbolicOptions = {},
): JointMomentRule {
  const layout = readLayout("chyqmom", moments, nodeCounts);
  requireKnownKeys(options, [], KEYS);
  const { counts, orders, pure } = layout;
  const frame = readFrame({ support: "line", precision: options.precision });
  const throws = readThrows(options.onUnrealizable);
  const frames = counts.map(() => frame);
  let status: ClosureStatus = hasRealizableMarginals(moments, layout, frames, throws) ? "full" : "unrealizable";
  const total = moments[0];
  if (!(total > 0)) {
    const nodes = counts.map(() => new Float64Array(0));
    return { nodes, weights: new Float64Array(0), status: worseStatus(status, "empty") };
  }
  const means = pure.map((places) => moments[places[1]] / total);
  const sizes = pure.map((places) => Math.sqrt(Math.abs(moments[places[2]]) / total));
  // Coordinate d is its mean plus Σ factor[d][e] z[e], with independent z[e] of unit variance: a Cholesky factor.
  const factor = counts.map(() => counts.map(() => 0));
  const parts: Part[] = [];
  for (let d = 0; d < counts.length; d++) {
    const marginal = pure[d].map((place) => moments[place]);
    const central = normalizedMoments(marginal, means[d], 1);
    // Cumulants of independent parts add.
    let [variance, third, fourth] = [central[2], central[3], central[4] - 3 * central[2] ** 2];
    let magnification = 4;
    let culprit = pure[d][2];
    let consistent = true;
    for (let e = 0; e < d; e++) {
      culprit = orders.findIndex((order) => order[d] === 1 && order[e] === 1);
      const covariance = moments[culprit] / total - means[d] * means[e] - (e > 0 ? factor[d][0] * factor[e][0] : 0);
      if (factor[e][e] === 0) {
        consistent &&= Math.abs(covariance) <= Math.sqrt(4 * frame.precision) * sizes[d] * sizes[e];
        continue;
      }
      factor[d][e] = covariance / factor[e][e];
      variance -= factor[d][e] ** 2;
      third -= factor[d][e] ** 3 * parts[e].skewness;
      fourth -= factor[d][e] ** 4 * (parts[e].kurtosis - 3);
      if (factor[d][e] !== 0) magnification += 4 * ((factor[d][e] * sizes[e]) / (factor[e][e] * sizes[d])) ** 2;
    }
    const noise = frame.precision * magnification * sizes[d] ** 2;
    if (!consistent || !(variance >= -noise)) {
      const detail = `the covariances of coordinate ${d + 1} are too large for the variances. ${REDUCE_ADVICE}`;
      if (throws) throw new InputError("unrealizable-moments", detail, ["moments", culprit]);
      status = "unrealizable";
    }
    const part = independentPart(variance, third, fourth, noise, sizes[d], counts[d]);
    factor[d][d] = part.rule.nodes.length > 1 ? Math.sqrt(variance) : 0;
    status = worseStatus(status, part.status);
    parts.push(part);
  }

  let points = [{ weight: total, z: [] as number[] }];
  for (const { rule } of parts) {
    points = points.flatMap(({ weight, z }) =>
      Array.from(rule.nodes, (node, i) => ({ weight: weight * rule.weights[i], z: [...z, node] })),
    );
  }
  const column = (of: (point: (typeof points)[number]) => number): Float64Array =>
    copyOf(points.map(of), points.length);
  const nodes = means.map((mean, d) =>
    column(({ z }) => z.reduce((sum, value, e) => sum + factor[d][e] * value, mean)),
  );
  for (const values of nodes) requireInRange(values);
  return { nodes, weights: column(({ weight }) => weight), status };
}

interface Part {
  readonly rule: Rule;
  readonly skewness: number;
  readonly kurtosis: number;
  readonly status: ClosureStatus;
}

/** From its cumulants. `noise` is that of the variance, and `size` the root mean square of the coordinate. */
function independentPart(
  variance: number,
  third: number,
  fourth: number,
  noise: number,
  size: number,
  count: number,
): Part {
  const fourthNoise = 16 * noise * size * size;
  if (!(variance > noise)) {
    const matched = count === 2 || (Math.abs(third) * size <= fourthNoise && Math.abs(fourth) <= fourthNoise);
    const rule = { nodes: Float64Array.of(0), weights: Float64Array.of(1) };
    return { rule, skewness: 0, kurtosis: 3, status: matched ? "boundary" : "unmatched" };
  }
  const kurtosisNoise = fourthNoise / variance ** 2;
  if (count === 2 || !(kurtosisNoise < 1)) {
    return { rule: standardRule(0, 1), skewness: 0, kurtosis: 1, status: count === 2 ? "full" : "rounding" };
  }
  let skewness = third / variance ** 1.5;
  const excess = fourth / variance ** 2;
  const room = 2 + excess - skewness ** 2;
  if (room > kurtosisNoise)
    return { rule: standardRule(skewness, 3 + excess), skewness, kurtosis: 3 + excess, status: "full" };
  // The share of both cumulants that puts them on the boundary.
  if (room < 0) skewness *= 4 / (Math.sqrt(excess ** 2 + 8 * skewness ** 2) - excess);
  const status = room < -kurtosisNoise ? "unmatched" : "boundary";
  return { rule: standardRule(skewness, 1), skewness, kurtosis: 1 + skewness ** 2, status };
}
