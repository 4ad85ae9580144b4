import type { Rule } from "../rule";

/**
 * The most that a relative error of the moments is magnified in a weight or a node of a Gauss rule, to first order.
 * The derivatives are the coefficients of the Hermite interpolation basis on the nodes. `sizes[j]` is the size that the
 * error of moment j is relative to, and `nodeSizes[i]` that for node i.
 */
export function conditionNumber(
  { nodes, weights }: Rule,
  sizes: Float64Array,
  nodeSizes: Float64Array,
  laguerre: boolean,
): number {
  const timesLinear = (polynomial: Float64Array, root: number, factor: number): Float64Array =>
    polynomial.map((coefficient, j) => {
      const basisTerms = laguerre ? (2 * j + 1) * coefficient + (j + 1) ** 2 * (polynomial[j + 1] ?? 0) : 0;
      return factor * ((j > 0 ? polynomial[j - 1] : 0) + basisTerms - root * coefficient);
    });
  const noise = (polynomial: Float64Array): number => polynomial.reduce((sum, c, j) => sum + Math.abs(c) * sizes[j], 0);
  let worst = 0;
  for (let i = 0; i < nodes.length; i++) {
    let square: Float64Array = new Float64Array(2 * nodes.length);
    square[0] = 1;
    let slope = 0;
    for (let j = 0; j < nodes.length; j++) {
      if (j === i) continue;
      const factor = 1 / (nodes[i] - nodes[j]);
      square = timesLinear(timesLinear(square, nodes[j], factor), nodes[j], factor);
      slope += 2 * factor;
    }
    const ofNode = timesLinear(square, nodes[i], 1);
    const ofWeight = square.map((coefficient, j) => coefficient - slope * ofNode[j]);
    const nodeError = nodeSizes[i] > 0 ? noise(ofNode) / nodeSizes[i] : 0;
    worst = Math.max(worst, noise(ofWeight) / weights[i], nodeError / weights[i]);
  }
  return Number.isNaN(worst) ? Infinity : worst;
}
