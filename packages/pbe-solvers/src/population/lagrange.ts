/** The weights that carry a polynomial from its values at `nodes` to `place`. */
export function lagrangeWeights(nodes: Float64Array, place: number): Float64Array {
  return nodes.map((node) =>
    nodes.reduce((p, other) => (other === node ? p : (p * (place - other)) / (node - other)), 1),
  );
}
