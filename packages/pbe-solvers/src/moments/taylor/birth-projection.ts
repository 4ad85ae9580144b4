import type { Series } from "@ostwald/numerics/internal";
import type { Run } from "../stages/stage";
import type { RateTape } from "./rate-tape";

/**
 * Shares the births among the nodes, order by order: finds the series α and β such that Σ α φ(x) + β φ'(x) over the nodes
 * is the births' integral of φ, for all polynomials φ of degree below 2N. Then dw/dt gains α and w dx/dt gains β.
 *
 * This is Kariwala's eq. 13 with the powers of x replaced by Newton's polynomials on the nodes at the start of the step,
 * each taken twice. His matrix A becomes triangular, and twelve nodes keep their digits.
 */
export class BirthProjection {
  readonly alpha: Series[];
  readonly beta: Series[];

  private readonly n: number;
  private readonly length: number;
  /** The nodes in the order of elimination, and the root that takes polynomial r to r + 1, in units of `unit`. */
  private readonly ranking: Int32Array;
  private readonly roots: Float64Array;
  private unit = 1;
  /** φ_r and its slope at node i, at place 2N i + r. */
  private readonly values: Float64Array;
  private readonly slopes: Float64Array;
  /** Row r gives the integral of φ_r over the fragments of a parent, in the polynomials of the parent's size. */
  private readonly fragmentMatrix: Float64Array;
  private readonly fragments: (readonly [share: number, count: number])[];
  /** For each birth and then three times for each node, the series of a rate times each polynomial. */
  private readonly ladders: Float64Array;
  private readonly gap: Float64Array;
  private readonly sums: Float64Array;
  private readonly work: Float64Array;

  constructor(
    private readonly terms: RateTape,
    { model, nodes: n, shapes }: Run,
  ) {
    const size = 2 * n;
    const { breakage, massPower } = model;
    const spread = shapes.fragments;
    this.n = n;
    this.length = terms.tape.maxOrder + 1;
    this.alpha = terms.nodes.map(() => new Float64Array(this.length));
    this.beta = terms.nodes.map(() => new Float64Array(this.length));
    this.ranking = Int32Array.from(terms.nodes.keys());
    this.roots = new Float64Array(size);
    this.values = new Float64Array(n * size);
    this.slopes = new Float64Array(n * size);
    this.fragmentMatrix = new Float64Array(size * size);
    this.fragments = [
      ...Array.from(spread?.sizes ?? [], (share, j) => [share, spread?.numbers[j] ?? 0] as const),
      ...(breakage?.pieces ?? [])
        .filter(({ offset }) => offset === 0)
        .map(({ fraction, count }) => [fraction ** (1 / massPower), count] as const),
    ];
    this.ladders = new Float64Array((terms.births.length + 3 * n) * size * this.length);
    this.gap = new Float64Array(this.length);
    this.sums = new Float64Array(size);
    this.work = new Float64Array(size);
  }

  /** Sets up the polynomials for the nodes at the start of a step. */
  begin(): void {
    const { n, roots, values, slopes } = this;
    const { nodes } = this.terms;
    this.unit = nodes[n - 1][0];
    this.rank();
    for (let i = 0; i < n; i++) {
      const u = nodes[i][0] / this.unit;
      for (let r = 0, value = 1, slope = 0; r < 2 * n; r++) {
        values[2 * n * i + r] = value;
        slopes[2 * n * i + r] = slope;
        slope = slope * (u - roots[r]) + value;
        value *= u - roots[r];
      }
    }
    this.fragmentMatrix.fill(0);
    for (let j = 0; j < this.fragments.length; j++) this.addFragment(this.fragments[j][0], this.fragments[j][1]);
  }

  /** Finds coefficient `k` of α and β, once the tape has been evaluated at that order. */
  solve(k: number): void {
    const { n, sums, work, ladders, length, values, slopes, fragmentMatrix, ranking } = this;
    const { births, breakages, nodes } = this.terms;
    const size = 2 * n;
    const block = size * length;
    const first = births.length * block;
    for (let r = 0; r < size; r++) sums[r] = work[r] = 0;
    for (let b = 0; b < births.length; b++) {
      this.follow(births[b].size, k);
      this.climb(b * block, births[b].rate[k], k, sums);
    }
    for (let i = 0; i < n; i++) {
      this.follow(nodes[i], k);
      if (breakages.length > 0) this.climb(first + 3 * i * block, breakages[i][k], k, work);
      this.climbNode(first + (3 * i + 1) * block, k);
    }
    for (let r = 0; breakages.length > 0 && r < size; r++) {
      for (let q = 0; q <= r; q++) sums[r] += fragmentMatrix[r * size + q] * work[q];
    }
    for (let place = n - 1; place >= 0; place--) {
      const i = ranking[place];
      const row = size * i;
      const even = 2 * place;
      const beta = sums[even + 1] / slopes[row + even + 1];
      const alpha = (sums[even] - beta * slopes[row + even]) / values[row + even];
      this.alpha[i][k] = alpha;
      this.beta[i][k] = beta * this.unit;
      for (let r = 0, at = first + (3 * i + 1) * block + k; r <= even + 1; r++, at += length) {
        const part = alpha * values[row + r] + beta * slopes[row + r];
        sums[r] -= part;
        ladders[at] += part;
        ladders[at + block] += beta * values[row + r];
      }
    }
  }

  /** Leja's order, weighted: next comes the node at which the polynomial so far has most of its square. */
  private rank(): void {
    const { n, ranking, roots, work: merit, unit } = this;
    const { nodes, weights } = this.terms;
    for (let i = 0; i < n; i++) merit[i] = weights[i][0];
    for (let place = 0; place < n; place++) {
      let best = place;
      for (let other = place + 1; other < n; other++) if (merit[ranking[other]] > merit[ranking[best]]) best = other;
      const chosen = ranking[best];
      ranking[best] = ranking[place];
      ranking[place] = chosen;
      roots[2 * place] = roots[2 * place + 1] = nodes[chosen][0] / unit;
      for (let i = 0; i < n; i++) merit[i] *= (nodes[i][0] / unit - roots[2 * place]) ** 2;
    }
  }

  /** Expands φ_r(share x) in the φ_q(x), using x φ_q = φ_(q+1) + root_q φ_q. */
  private addFragment(share: number, count: number): void {
    const { roots, work, fragmentMatrix } = this;
    const size = 2 * this.n;
    work[0] = count;
    for (let r = 0; r < size; r++) {
      for (let q = 0; q <= r; q++) fragmentMatrix[r * size + q] += work[q];
      if (r + 1 === size) return;
      work[r + 1] = 0;
      for (let q = r + 1; q >= 0; q--)
        work[q] = (share * roots[q] - roots[r]) * work[q] + (q > 0 ? share * work[q - 1] : 0);
    }
  }

  /** Sets `gap` to a size in units of `unit`, up to order `k`. */
  private follow(size: Series, k: number): void {
    const inverse = 1 / this.unit;
    this.gap[0] = size[0] / this.unit;
    for (let j = 1; j <= k; j++) this.gap[j] = size[j] * inverse;
  }

  /** Coefficient `k` of a rate times each polynomial of the size followed, added to `sums`. */
  private climb(start: number, rate: number, k: number, sums: Float64Array): void {
    const { ladders, gap, roots, length } = this;
    const last = 2 * this.n - 1;
    let value = rate;
    for (let r = 0, at = start + k; r < last; r++, at += length) {
      ladders[at] = value;
      sums[r] += value;
      value *= gap[0] - roots[r];
      for (let j = 1; j <= k; j++) value += ladders[at - j] * gap[j];
    }
    sums[last] += value;
  }

  /** Takes from `sums` what the lower orders of α and β give to α φ + β φ'. The next block holds β φ. */
  private climbNode(start: number, k: number): void {
    const { ladders, gap, roots, length, sums } = this;
    const size = 2 * this.n;
    const block = size * length;
    for (let r = 0, at = start + k, whole = 0, part = 0; r < size; r++, at += length) {
      ladders[at] = whole;
      ladders[at + block] = part;
      sums[r] -= whole;
      whole = whole * (gap[0] - roots[r]) + part;
      part *= gap[0] - roots[r];
      for (let j = 1; j <= k; j++) {
        whole += ladders[at - j] * gap[j];
        part += ladders[at + block - j] * gap[j];
      }
    }
  }
}
