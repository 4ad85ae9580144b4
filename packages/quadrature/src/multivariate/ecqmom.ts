// The extended conditional quadrature method of moments: eq 59 of the review by Li, Li and Gao.
import { requireKnownKeys } from "@ostwald/numerics/internal";
import { fitMixture, type KernelOptions, kernelCoordinate, MATCHED, type Mixture, readKernel } from "../density/eqmom";
import { KERNELS } from "../density/kernels";
import { type OnUnrealizable, readThrows } from "../moment-space/fault";
import { normalizedMoments } from "../moment-space/normalize";
import { type ClosureStatus, copyOf, worseStatus } from "../rule";
import { conditionalAt, conditionalFrame, nearestToMean } from "./conditional";
import { hasRealizableMarginals, perCoordinate, readLayout } from "./orders";

export interface EcqmomOptions {
  /** One for each coordinate, such as `{ kernel: "beta", support: [0, 2] }`. Default: gamma kernels in both. */
  readonly kernels?: readonly KernelOptions[];
  /** The relative error of the moments. Default 1e-14. */
  readonly precision?: number;
  /** For the pure moments of each coordinate. Default `"throw"`. */
  readonly onUnrealizable?: OnUnrealizable;
}

/** A density in two coordinates: the sum over i of kernel i of `marginal` in x, times `conditionals[i]` in y. */
export interface ConditionalMixture {
  readonly kind: "conditional-mixture";
  readonly marginal: Mixture;
  /** Each has unit mass, and a width of its own. */
  readonly conditionals: readonly Mixture[];
  readonly status: ClosureStatus;
}

/**
 * A smooth density in two coordinates: EQMOM in x, and for each of its kernels EQMOM in y.
 * `momentOrders("ecqmom", nodeCounts)` lists the moments to give. Within one kernel x and y are independent, so if the
 * moments in x belong to fewer kernels than asked for, a correlation may be left `unmatched`.
 */
export function ecqmom(
  moments: ArrayLike<number>,
  nodeCounts: ArrayLike<number>,
  options: EcqmomOptions = {},
): ConditionalMixture {
  const layout = readLayout("ecqmom", moments, nodeCounts);
  requireKnownKeys(options, [], ["kernels", "precision", "onUnrealizable"]);
  const [[outerName, outerFrame], [innerName, innerFrame]] = perCoordinate<KernelOptions>(
    options.kernels,
    "kernels",
    layout,
    {},
  ).map((choice, d) => {
    requireKnownKeys(choice, ["kernels", d], ["kernel", "support"]);
    return readKernel(choice, options.precision, ["kernels", d]);
  });
  const throws = readThrows(options.onUnrealizable);
  const realizable = hasRealizableMarginals(moments, layout, [outerFrame, innerFrame], throws);
  const [count] = layout.counts;
  const marginal = fitMixture(copyOf(moments, 2 * count + 1), outerName, outerFrame, false);
  let status = realizable ? marginal.status : "unrealizable";

  // Deconvolving each row in x leaves Σ w ξ^i c[j], as in CQMOM.
  const [origin, unit] = kernelCoordinate(marginal);
  const mixed = Float64Array.from(moments).subarray(2 * count + 1);
  for (let start = 0; start < mixed.length; start += count) {
    const row = normalizedMoments(mixed.subarray(start, start + count), origin, unit, 1);
    KERNELS[outerName].deconvolve(row, count, marginal.sigma);
    mixed.set(row, start);
  }
  const centres = { nodes: marginal.nodes.map((x) => (x - origin) / unit), weights: marginal.weights };
  const given = Array.from(centres.nodes, (_, i) => conditionalAt(i, centres, mixed, 0, count));
  const conditionals = given.map(({ moments: inner, magnification }): Mixture => {
    const mixture = fitMixture(inner, innerName, conditionalFrame(innerFrame, magnification), false);
    const failed = mixture.status === "unrealizable" || mixture.status === "not-finite";
    status = worseStatus(status, failed ? "unmatched" : mixture.status);
    if (mixture.nodes.length > 0) return mixture;
    return { ...mixture, nodes: Float64Array.of(nearestToMean(inner, innerFrame)), weights: Float64Array.of(1) };
  });

  // With fewer kernels in x, the higher mixed moments were not used.
  for (let place = 0; place < mixed.length; place++) {
    const i = place % count;
    if (i < given.length) continue;
    const j = 1 + (place - i) / count;
    const terms = given.map((inner, node) => centres.weights[node] * centres.nodes[node] ** i * inner.moments[j]);
    const gap = terms.reduce((sum, term) => sum - term, mixed[place]);
    const size = terms.reduce(
      (sum, term) => sum + Math.abs(term),
      Math.abs(moments[2 * count + 1 + place]) / unit ** i,
    );
    if (Math.abs(gap) > Math.max(MATCHED, 100 * outerFrame.precision) * size) status = worseStatus(status, "unmatched");
  }
  return { kind: "conditional-mixture", marginal, conditionals, status };
}
