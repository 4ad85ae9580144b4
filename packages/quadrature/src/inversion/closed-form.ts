import { cubicRoots } from "../gauss/few-nodes";
import { normalizedMoments } from "../moment-space/normalize";

/**
 * The rule of one to three nodes from the explicit polynomials of Qamar et al. (2011): eqs 20, 24 and 25
 * for the nodes, eq 26 for the weights. The nodes are in the units of `moments`, and the weights sum to 1.
 */
export function closedFormRule(moments: Float64Array, n: number, nodes: Float64Array, weights: Float64Array): void {
  const mean = moments[1] / moments[0];
  if (n === 1) {
    nodes[0] = mean;
    weights[0] = 1;
    return;
  }
  // The formulas hold about any origin, and lose least about the mean, where they are shortest: μ0 = 1, μ1 = 0.
  const mu = normalizedMoments(moments.subarray(0, 2 * n), mean, 1);
  const deviation = Math.sqrt(mu[2]);
  const [, , , skewness, kurtosis, fifth] = mu.map((moment, j) => moment / deviation ** j);
  if (n === 2) {
    const far = 0.5 * (skewness + (skewness < 0 ? -1 : 1) * Math.sqrt(skewness * skewness + 4));
    nodes[0] = Math.min(far, -1 / far);
    nodes[1] = Math.max(far, -1 / far);
    for (let i = 0; i < 2; i++) weights[i] = 1 / (nodes[i] * (2 * nodes[i] - skewness));
  } else {
    const norm = kurtosis - skewness * skewness - 1;
    const c2 = (skewness * (kurtosis + 1) - fifth) / norm;
    const c1 = -kurtosis - c2 * skewness;
    cubicRoots(Float64Array.of(1, c2, c1, -skewness - c2), nodes, 0);
    for (let i = 0; i < 3; i++) {
      let x = nodes[i];
      for (let step = 0; step < 3; step++) x -= (((x + c2) * x + c1) * x - skewness - c2) / ((3 * x + 2 * c2) * x + c1);
      nodes[i] = x;
      // Eq 26 as a sum of squares, which cannot cancel.
      weights[i] = 1 / (1 + x * x + (x * x - skewness * x - 1) ** 2 / norm);
    }
  }
  for (let i = 0; i < n; i++) nodes[i] = mean + deviation * nodes[i];
}
