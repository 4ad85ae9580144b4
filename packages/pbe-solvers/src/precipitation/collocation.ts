// With mu0 known, equation 13 of Bhatia and Chakraborty (1992) is a Volterra equation and is marched in y:
//   dq/dy + q / alpha = phi y^2 (integral of q(x) q(z) / z^2 over 0 < x < y / r),  z^3 = y^3 - x^3,  r^3 = 2.
// On a panel whose ends differ by no more than the factor r, q(x) is known and the equation is linear. The unknown is
// u = q exp(y), which is smooth in the tail and so keeps its relative accuracy there.
import { factorLu, gaussLegendre, solveLu } from "@ostwald/numerics/internal";
import { ChebyshevPoints } from "./chebyshev";
import { alphaOf, type Curve, errorAgainst, MOMENT_COUNT } from "./curve";

const RATIO = Math.cbrt(2);
/** The march first serves sizes up to `NEAR`. exp(-y) is zero in double precision before `FAR`. */
const NEAR = 30;
const FAR = 750;
/** It goes on for this much further, over which the error of the oversize at its end dies away. */
const MARGIN = 30;
/** A larger partner contributes less than round-off. */
const LARGEST_PARTNER = 80;
/** The first panel is not linear. Each pass over it gains more than a digit. */
const FIRST_PANEL_PASSES = 10;
const POINT_COUNTS = [9, 12, 16, 20, 24];

class Collocation implements Curve {
  readonly moments: number[];
  readonly largest = Infinity;
  private readonly points: ChebyshevPoints;
  private readonly alpha: number;
  private far?: Curve;
  private readonly edges: number[];
  /** q exp(y), and the oversize times exp(y), at the points of each panel. */
  private readonly densities: Float64Array[] = [];
  private readonly oversizes: Float64Array[] = [];
  private readonly matrix: Float64Array;
  private readonly pivots: Int32Array;
  /** The number that each point of the partners' rule stands for, and its size. */
  private readonly partners: number[] = [];
  private readonly partnerSizes: number[] = [];

  constructor(
    private readonly phi: number,
    count: number,
    private readonly reach: number = NEAR,
  ) {
    this.points = new ChebyshevPoints(count);
    this.matrix = new Float64Array(count * count);
    this.pivots = new Int32Array(count);
    this.alpha = alphaOf(phi);
    this.edges = [0];
    for (let edge = this.alpha / 2; edge < (reach + MARGIN) * RATIO; edge *= RATIO) this.edges.push(edge);
    const panels = this.edges.length - 1;

    this.densities[0] = this.points.nodes.map((s) => Math.exp((1 - 1 / this.alpha) * this.sizeAt(0, s)));
    for (let pass = 0; pass < FIRST_PANEL_PASSES; pass++) {
      this.densities[0] = this.solvePanel(0, 1);
      this.partnerSizes.length = 0;
    }
    for (let p = 1; p < panels; p++) this.densities[p] = this.solvePanel(p, this.densities[p - 1][count - 1]);
    let above = this.densities[panels - 1][count - 1];
    for (let p = panels - 1; p >= 0; p--) {
      this.oversizes[p] = this.integrateDown(p, above);
      above = this.oversizes[p][0];
    }
    this.moments = this.integrateMoments();
  }

  density(y: number): number {
    return y > this.reach ? (this.further()?.density(y) ?? 0) : this.read(this.densities, y) * Math.exp(-y);
  }

  oversize(y: number): number {
    return y > this.reach ? (this.further()?.oversize(y) ?? 0) : this.read(this.oversizes, y) * Math.exp(-y);
  }

  private further(): Curve | undefined {
    if (this.reach < FAR) this.far ??= new Collocation(this.phi, this.points.count, FAR);
    return this.far;
  }

  private sizeAt(panel: number, s: number): number {
    return (this.edges[panel] * (1 - s) + this.edges[panel + 1] * (1 + s)) / 2;
  }

  private placeIn(panel: number, y: number): number {
    return (2 * (y - this.edges[panel])) / (this.edges[panel + 1] - this.edges[panel]) - 1;
  }

  private read(panels: readonly Float64Array[], y: number): number {
    const steps = Math.ceil(Math.log(y / this.edges[1]) / Math.log(RATIO));
    const panel = Math.min(Math.max(steps, 0), panels.length - 1);
    return this.points.valueAt(panels[panel], this.placeIn(panel, y));
  }

  /** Makes the matrix that of `slope` d/dy + `decay`, with the identity in the row of the point that is `given`. */
  private startMatrix(panel: number, slope: number, decay: number, given: number): void {
    const { matrix, edges } = this;
    const { count, derivative } = this.points;
    const scale = (2 * slope) / (edges[panel + 1] - edges[panel]);
    for (let k = 0; k < matrix.length; k++) matrix[k] = scale * derivative[k];
    for (let i = 0; i < count; i++) matrix[i * count + i] += decay;
    matrix.fill(0, given * count, (given + 1) * count);
    matrix[given * count + given] = 1;
  }

  private solveMatrix(values: Float64Array): Float64Array {
    factorLu(values.length, this.matrix, this.pivots);
    solveLu(values.length, this.matrix, this.pivots, values);
    return values;
  }

  /** Brings the partners' rule to the size `y`, and returns the number of its points. All but its last panel are kept. */
  private partnersOf(y: number): number {
    const { partners, partnerSizes, alpha } = this;
    const { nodes, weights } = gaussLegendre(this.points.count - 2);
    const end = Math.min(y / RATIO, LARGEST_PARTNER);
    let k = 0;
    for (let from = 0, to = alpha; from < end; from = to, to *= 2, k += nodes.length) {
      const half = (Math.min(to, end) - from) / 2;
      if (partnerSizes[k] === from + half * (1 + nodes[0])) continue;
      for (let i = 0; i < nodes.length; i++) {
        const x = from + half * (1 + nodes[i]);
        partnerSizes[k + i] = x;
        partners[k + i] = half * weights[i] * this.read(this.densities, x) * Math.exp(-x);
      }
    }
    return k;
  }

  private solvePanel(panel: number, atStart: number): Float64Array {
    const { points, matrix, partners, partnerSizes, densities } = this;
    const { count, nodes } = points;
    const start = this.edges[panel];
    const values = new Float64Array(count);
    values[0] = atStart;
    this.startMatrix(panel, 1, 1 / this.alpha - 1, 0);
    for (let row = 1; row < count; row++) {
      const y = this.sizeAt(panel, nodes[row]);
      for (let k = this.partnersOf(y) - 1; k >= 0; k--) {
        const x = partnerSizes[k];
        const z = Math.cbrt(y * y * y - x * x * x);
        const factor = (this.phi * y * y * partners[k] * Math.exp(y - z)) / (z * z);
        if (z >= start) points.addShares(this.placeIn(panel, z), -factor, matrix, row * count);
        else values[row] += factor * points.valueAt(densities[panel - 1], this.placeIn(panel - 1, z));
      }
    }
    return this.solveMatrix(values);
  }

  /** The oversize times exp(y) is the T of T - dT/dy = u. */
  private integrateDown(panel: number, atEnd: number): Float64Array {
    const values = this.densities[panel].slice();
    values[values.length - 1] = atEnd;
    this.startMatrix(panel, -1, 1, values.length - 1);
    return this.solveMatrix(values);
  }

  private integrateMoments(): number[] {
    const { nodes, weights } = gaussLegendre(this.points.count);
    const moments = new Array<number>(MOMENT_COUNT).fill(0);
    for (const [panel, values] of this.densities.entries()) {
      const half = (this.edges[panel + 1] - this.edges[panel]) / 2;
      for (let i = 0; i < nodes.length; i++) {
        const y = this.sizeAt(panel, nodes[i]);
        let term = half * weights[i] * this.points.valueAt(values, nodes[i]) * Math.exp(-y);
        for (let j = 0; j < MOMENT_COUNT; j++, term *= y) moments[j] += term;
      }
    }
    return moments;
  }
}

/** Raises the degree until two solutions agree, and gives the better one with their difference. */
export function collocate(phi: number, tolerance: number): { curve: Curve; error: number } {
  let curve = new Collocation(phi, POINT_COUNTS[0]);
  let error = Infinity;
  for (let level = 1; level < POINT_COUNTS.length && !(error <= tolerance); level++) {
    const better = new Collocation(phi, POINT_COUNTS[level]);
    error = errorAgainst(curve, better);
    curve = better;
  }
  return { curve, error };
}
