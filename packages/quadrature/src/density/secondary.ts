import { ComputationError } from "@ostwald/numerics";
import { invalidValue, requireInteger, show } from "@ostwald/numerics/internal";
import { gaussRule } from "../gauss/golub-welsch";
import { MAX_TERMS } from "../gauss/recurrence";
import { HUGE } from "../moment-space/examine";
import type { ConditionalMixture } from "../multivariate/ecqmom";
import type { JointRule, Rule } from "../rule";
import { requireInRange } from "../validate";
import { isAtom, kernelCoordinate, type Mixture } from "./eqmom";
import { KERNELS } from "./kernels";

/**
 * The secondary nodes of a mixture: the Gauss rule of each kernel, with `nodesPerKernel` nodes in each coordinate,
 * weighted and merged. It integrates powers below 2 `nodesPerKernel` exactly. An atom gives one node.
 */
export function secondaryRule(mixture: Mixture, nodesPerKernel: number): Rule;
export function secondaryRule(mixture: ConditionalMixture, nodesPerKernel: number): JointRule;
export function secondaryRule(mixture: Mixture | ConditionalMixture, nodesPerKernel: number): Rule | JointRule {
  const n = requireInteger(nodesPerKernel, ["nodesPerKernel"], 1, MAX_TERMS);
  if (mixture?.kind === "mixture") return mergedRule(mixture, n);
  if (mixture?.kind !== "conditional-mixture") throw invalidValue(["mixture"], "a result of eqmom or ecqmom", mixture);
  const first: number[] = [];
  const second: number[] = [];
  const weights: number[] = [];
  mixture.conditionals.forEach((conditional, i) => {
    const outer = kernelRule(mixture.marginal, i, n);
    const inner = mergedRule(conditional, n);
    for (let j = 0; j < outer.nodes.length; j++) {
      for (let k = 0; k < inner.nodes.length; k++) {
        first.push(outer.nodes[j]);
        second.push(inner.nodes[k]);
        weights.push(outer.weights[j] * inner.weights[k]);
      }
    }
  });
  return { nodes: [Float64Array.from(first), Float64Array.from(second)], weights: Float64Array.from(weights) };
}

function mergedRule(mixture: Mixture, n: number): Rule {
  const rules = Array.from(mixture.nodes, (_, i) => kernelRule(mixture, i, n));
  const total = rules.reduce((sum, rule) => sum + rule.nodes.length, 0);
  const nodes = new Float64Array(total);
  const weights = new Float64Array(total);
  let filled = 0;
  for (const rule of rules) {
    // Merges from the top down, in place.
    let old = filled - 1;
    filled += rule.nodes.length;
    for (let next = rule.nodes.length - 1, place = filled - 1; next >= 0; place--) {
      const keepsOld = old >= 0 && nodes[old] > rule.nodes[next];
      nodes[place] = keepsOld ? nodes[old] : rule.nodes[next];
      weights[place] = keepsOld ? weights[old--] : rule.weights[next--];
    }
  }
  return { nodes, weights };
}

function kernelRule(mixture: Mixture, i: number, n: number): Rule {
  const { nodes, weights, sigma, support } = mixture;
  if (isAtom(mixture, i)) return { nodes: Float64Array.of(nodes[i]), weights: Float64Array.of(weights[i]) };
  const [origin, unit] = kernelCoordinate(mixture);
  const recurrence = KERNELS[mixture.kernel].recurrence(n, (nodes[i] - origin) / unit, sigma);
  if (!(recurrence.a[n - 1] < HUGE)) {
    const detail = `${n} nodes on a kernel of width ${show(sigma)} leave the range of doubles. Try fewer.`;
    throw new ComputationError("not-finite", detail, ["nodesPerKernel"]);
  }
  const rule = gaussRule(n, recurrence.place(weights[i], origin + unit * recurrence.origin, unit * recurrence.unit));
  requireInRange(rule.nodes);
  // Rounding alone can put the outer nodes past the support.
  rule.nodes[0] = Math.max(rule.nodes[0], support[0]);
  rule.nodes[n - 1] = Math.min(rule.nodes[n - 1], support[1]);
  return rule;
}
