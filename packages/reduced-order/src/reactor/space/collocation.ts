import { type Factorization, lu, Matrix } from "@ostwald/numerics";
import { gaussLegendre, tryLu } from "@ostwald/numerics/internal";
import type { TubularReactor } from "../problem";
import type { Grid } from "./grid";

/** The Lagrange polynomials on -1, the Gauss-Legendre points and 1, in barycentric form. */
class Lagrange {
  readonly nodes: Float64Array;
  private readonly weights: Float64Array;

  constructor(count: number) {
    const nodes = Float64Array.of(-1, ...gaussLegendre(count - 2).nodes, 1);
    this.nodes = nodes;
    // The factor 2 keeps the products near 1.
    this.weights = nodes.map((own, i) => 1 / nodes.reduce((all, s, j) => (j === i ? all : all * 2 * (own - s)), 1));
  }

  /** Entry (i, j) is the slope of polynomial j at node i. */
  slopes(): Matrix {
    const { nodes, weights } = this;
    const n = nodes.length;
    const slopes = Matrix.of(n, n, (i, j) => (i === j ? 0 : weights[j] / weights[i] / (nodes[i] - nodes[j])));
    for (let i = 0; i < n; i++) slopes.set(i, i, -slopes.row(i).reduce((sum, entry) => sum + entry));
    return slopes;
  }

  valuesAt(s: number): Float64Array {
    if (this.nodes.includes(s)) return this.nodes.map((node) => Number(node === s));
    const terms = this.weights.map((weight, j) => weight / (s - this.nodes[j]));
    const total = terms.reduce((sum, term) => sum + term);
    return terms.map((term) => term / total);
  }
}

/**
 * Orthogonal collocation (Li and Christofides 2008, eqs. 24 to 33). The values at the ends of the elements are eliminated:
 * by the Danckwerts conditions at the ends of the tube, and by a continuous slope in between.
 */
export class CollocationGrid implements Grid {
  readonly positions: Float64Array;
  readonly input: Float64Array;
  private readonly A: Matrix;
  private readonly basis: Lagrange;
  private readonly width: number;
  /** The value at every node, from the states and u. */
  private readonly allNodes: Matrix;
  private factors?: Factorization;

  constructor(
    { length, velocity, dispersion }: TubularReactor,
    nodes: number,
    private readonly elements: number,
  ) {
    this.basis = new Lagrange(nodes);
    this.width = length / elements;
    const [inner, stride] = [nodes - 2, nodes - 1];
    const [n, total] = [elements * inner, elements * stride + 1];
    const slopes = this.basis.slopes().scaled(2 / this.width);
    const operator = slopes.times(slopes).scaled(dispersion).plus(slopes, -velocity);

    // Each Gauss point has the row "value = state", and each end of an element its condition.
    const [conditions, sources, rates] = [new Matrix(total, total), new Matrix(total, n + 1), new Matrix(n, total)];
    const add = (i: number, j: number, entry: number): void => conditions.set(i, j, conditions.get(i, j) + entry);
    this.positions = new Float64Array(n);
    for (let element = 0; element < elements; element++) {
      const first = element * stride;
      for (let j = 0; j < nodes; j++) {
        add(first, first + j, -slopes.get(0, j) * (element === 0 ? dispersion / velocity : this.width));
        add(first + stride, first + j, slopes.get(stride, j) * this.width);
      }
      for (let k = 1; k <= inner; k++) {
        add(first + k, first + k, 1);
        sources.set(first + k, element * inner + k - 1, 1);
        this.positions[element * inner + k - 1] = this.width * (element + (1 + this.basis.nodes[k]) / 2);
      }
      rates.setBlock(element * inner, first, operator.block(1, 0, inner, nodes));
    }
    add(0, 0, 1);
    sources.set(0, n, 1);
    this.allNodes = lu(conditions).solve(sources);
    const both = rates.times(this.allNodes);
    this.A = both.block(0, 0, n, n);
    this.input = both.column(n);
  }

  transport(x: Float64Array, rates: Float64Array): void {
    const { rows: n, data } = this.A;
    for (let i = 0; i < n; i++) {
      let sum = 0;
      for (let j = 0, row = i * n; j < n; j++) sum += data[row + j] * x[j];
      rates[i] = sum;
    }
  }

  matrix(): Matrix {
    return this.A;
  }

  factor(shifts: Float64Array): boolean {
    this.factors = tryLu(Matrix.diagonal(shifts).minus(this.A));
    return this.factors !== undefined;
  }

  solve(values: Float64Array): void {
    if (this.factors) values.set(this.factors.solve(values));
  }

  interpolation(places: ArrayLike<number>): Matrix {
    const nodes = this.basis.nodes.length;
    const weights = new Matrix(places.length, this.allNodes.rows);
    for (let k = 0; k < places.length; k++) {
      const place = places[k] / this.width;
      const element = Math.min(Math.floor(place), this.elements - 1);
      weights.setBlock(k, element * (nodes - 1), new Matrix(1, nodes, this.basis.valuesAt(2 * (place - element) - 1)));
    }
    return weights.times(this.allNodes);
  }
}
