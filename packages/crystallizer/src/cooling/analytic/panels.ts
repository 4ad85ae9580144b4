// Gauss rules on panels of the growth length.
import { gaussLegendre, knotsPassed } from "@ostwald/numerics/internal";

const PANEL_NODES = 6;

/** A quadrature with ascending nodes. */
export interface Rule {
  readonly edges: Float64Array;
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

export function ruleOn(edges: Float64Array): Rule {
  const gauss = gaussLegendre(PANEL_NODES);
  const nodes = new Float64Array((edges.length - 1) * PANEL_NODES);
  const weights = new Float64Array(nodes.length);
  for (let i = 0; i < nodes.length; i++) {
    const panel = Math.floor(i / PANEL_NODES);
    const half = (edges[panel + 1] - edges[panel]) / 2;
    nodes[i] = edges[panel] + half * (1 + gauss.nodes[i % PANEL_NODES]);
    weights[i] = half * gauss.weights[i % PANEL_NODES];
  }
  return { edges, nodes, weights };
}

export function integralOver({ nodes, weights }: Rule, f: (tau: number) => number): number {
  let sum = 0;
  for (let i = 0; i < nodes.length; i++) sum += weights[i] * f(nodes[i]);
  return sum;
}

/** Over one panel. */
export function integralBetween(from: number, to: number, f: (tau: number) => number): number {
  const { nodes, weights } = gaussLegendre(PANEL_NODES);
  const half = (to - from) / 2;
  let sum = 0;
  for (let i = 0; i < PANEL_NODES; i++) sum += weights[i] * f(from + half * (1 + nodes[i]));
  return half * sum;
}

/** On each panel, the polynomial through the values at its nodes, in Newton's form. */
export function interpolantOn({ edges }: Rule, values: Float64Array): (tau: number) => number {
  const { nodes } = gaussLegendre(PANEL_NODES);
  const differences = values.slice();
  for (let at = 0; at < values.length; at += PANEL_NODES) {
    for (let k = 1; k < PANEL_NODES; k++) {
      for (let i = PANEL_NODES - 1; i >= k; i--) {
        differences[at + i] = (differences[at + i] - differences[at + i - 1]) / (nodes[i] - nodes[i - k]);
      }
    }
  }
  return (tau) => {
    const panel = Math.min(Math.max(knotsPassed(edges, tau), 1), edges.length - 1) - 1;
    const s = (2 * (tau - edges[panel])) / (edges[panel + 1] - edges[panel]) - 1;
    let sum = 0;
    for (let i = PANEL_NODES - 1; i >= 0; i--) sum = sum * (s - nodes[i]) + differences[panel * PANEL_NODES + i];
    return sum;
  };
}
