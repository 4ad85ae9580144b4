/** Polynomials on [-1, 1], held by their values at the Chebyshev points, which ascend and include both ends. */
export class ChebyshevPoints {
  readonly nodes: Float64Array;
  /** Row-major: takes the values at the nodes to the slopes there. */
  readonly derivative: Float64Array;
  private readonly weights: Float64Array;
  private readonly terms: Float64Array;

  constructor(readonly count: number) {
    const last = count - 1;
    const nodes = new Float64Array(count).map((_, i) => -Math.cos((Math.PI * i) / last));
    const weights = nodes.map((_, i) => (i % 2 ? -1 : 1) * (i % last ? 1 : 0.5));
    this.nodes = nodes;
    this.weights = weights;
    this.terms = new Float64Array(count);
    this.derivative = new Float64Array(count * count);
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < count; j++) {
        if (j === i) continue;
        const entry = weights[j] / (weights[i] * (nodes[i] - nodes[j]));
        this.derivative[i * count + j] = entry;
        this.derivative[i * count + i] -= entry;
      }
    }
  }

  /** The barycentric formula. */
  valueAt(values: Float64Array, s: number): number {
    const { nodes, weights, count } = this;
    let sum = 0;
    let total = 0;
    for (let j = 0; j < count; j++) {
      if (s === nodes[j]) return values[j];
      const term = weights[j] / (s - nodes[j]);
      sum += term * values[j];
      total += term;
    }
    return sum / total;
  }

  /** Adds `factor` times the share that each node has in the value at `s` to `row`, from `offset` on. */
  addShares(s: number, factor: number, row: Float64Array, offset: number): void {
    const { nodes, weights, terms, count } = this;
    let total = 0;
    for (let j = 0; j < count; j++) {
      if (s === nodes[j]) {
        row[offset + j] += factor;
        return;
      }
      terms[j] = weights[j] / (s - nodes[j]);
      total += terms[j];
    }
    const scale = factor / total;
    for (let j = 0; j < count; j++) row[offset + j] += scale * terms[j];
  }
}
