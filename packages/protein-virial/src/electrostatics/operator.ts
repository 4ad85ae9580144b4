// One body's boundary integral equations of the second kind (Kim and Song 2011, eq 8-16), integrated over each panel:
//
//   ½(1 + ε) φ   + ∮ (L1 φ + L2 h) = S + ε ψ            L1 = ∂F/∂ny - ε ∂P/∂ny     L2 = P - F
//   ½(1 + 1/ε) h + ∮ (L3 φ + L4 h) = ∂S/∂n + ∂ψ/∂n      L3 = ∂²(F - P)/∂nx∂ny      L4 = -∂F/∂nx + ∂P/∂nx / ε
//
// F and P are the kernels without and with salt, ε is the outer permittivity over the inner, S comes from the body's
// sites and ψ from another body. A *solution* is the potential φ of each panel, then its inner normal derivative h.
// A *field* is the integral of a potential over each panel, then that of its normal derivative.
import { ComputationError, InputError, Matrix } from "@ostwald/numerics";
import { tryLu } from "@ostwald/numerics/internal";
import { directSum, type LayerSum } from "../multipole/layer-sum";
import { sumWithinTree } from "../multipole/multipole-sum";
import { buildOctree, type Octree } from "../multipole/octree";
import { POINT_SIZE } from "../surface/patch";
import { type Effort, gmres } from "./gmres";
import type { Medium } from "./medium";
import { ADJOINT, addKernels, DOUBLE, HYPER, NearIntegrator, SALTY, SINGLE } from "./near-integrals";
import type { Panels } from "./panels";

/** `dense` stores and factors the matrix. The others use GMRES, with sums over all pairs or by the multipole method. */
export type OperatorMethod = "dense" | "direct" | "multipole";

export const MOST_DENSE_PANELS = 4000;
/** A pair of panels i and j has L1 for ij and ji, L2, L3, and L4 for ij and ji. */
const ENTRIES = 6;

function writeEntries(sums: Float64Array, ratio: number, out: Float32Array | Float64Array, at: number): void {
  out[at] = sums[DOUBLE] - ratio * sums[SALTY + DOUBLE];
  out[at + 1] = sums[ADJOINT] - ratio * sums[SALTY + ADJOINT];
  out[at + 2] = sums[SALTY + SINGLE] - sums[SINGLE];
  out[at + 3] = sums[HYPER] - sums[SALTY + HYPER];
  out[at + 4] = sums[SALTY + ADJOINT] / ratio - sums[ADJOINT];
  out[at + 5] = sums[SALTY + DOUBLE] / ratio - sums[DOUBLE];
}

/** A copy with the two halves scaled. */
export function scaleHalves(values: Float64Array, first: number, second: number): Float64Array {
  const scaled = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) scaled[i] = values[i] * (2 * i < values.length ? first : second);
  return scaled;
}

export class BodyOperator {
  readonly panels: Panels;
  readonly medium: Medium;
  readonly method: OperatorMethod;
  /** ε. */
  readonly ratio: number;
  readonly tree?: Octree;
  private readonly bare: LayerSum;
  private readonly salty: LayerSum;
  /** The near pairs, each once, and what their centroids miss. A panel's own entries are halved, as they count twice. */
  private readonly pairs: Int32Array;
  private readonly entries: Float32Array;
  private factors?: { solve(b: Float64Array): Float64Array };

  constructor(panels: Panels, medium: Medium, method: OperatorMethod) {
    if (method === "dense" && panels.count > MOST_DENSE_PANELS) {
      const detail = `dense takes up to ${MOST_DENSE_PANELS} panels a body, and this mesh has ${panels.count}. Try auto, or a lower density.`;
      throw new InputError("too-large", detail, ["method"]);
    }
    this.panels = panels;
    this.medium = medium;
    this.method = method;
    this.ratio = medium.outside / medium.inside;
    const { points } = panels;
    const tree = method === "multipole" ? buildOctree(points) : undefined;
    const sum = (kappa: number): LayerSum =>
      tree
        ? sumWithinTree(tree, kappa)
        : (densities: Float64Array): Float64Array => directSum(points, points, kappa, densities);
    this.tree = tree;
    this.bare = sum(0);
    this.salty = medium.kappa > 0 ? sum(medium.kappa) : this.bare;

    const pairs: number[] = [];
    for (let j = 0; j < panels.count; j++) {
      panels.forNear(panels.centroid(j), panels.radii[j], (i) => {
        // The larger panel is the source, since only that is subdivided.
        if (panels.radii[i] < panels.radii[j] || (panels.radii[i] === panels.radii[j] && i < j)) pairs.push(i, j);
      });
      pairs.push(j, j);
    }
    this.pairs = Int32Array.from(pairs);
    this.entries = this.integrateNearPairs();
  }

  /** The densities whose sum with salt is the potential outside the body: ∮ (φ ∂P/∂ny - P h/ε). */
  outerDensities(solution: Float64Array): Float64Array {
    return scaleHalves(solution, 1, -1 / this.ratio);
  }

  /** The left sides. `outer` is the centroids' sum with salt, for a caller who has it with another body's added. */
  product(x: Float64Array, outer: Float64Array = this.salty(this.outerDensities(x))): Float64Array {
    const sides = this.bare(scaleHalves(x, 1, -1));
    this.addRest(x, outer, sides);
    return sides;
  }

  /** Adds the sum with salt and the near pairs. Apart from `product`, so that the engine compiles these loops alone. */
  private addRest(x: Float64Array, outer: Float64Array, sides: Float64Array): void {
    const { pairs, entries, ratio } = this;
    const n = this.panels.count;
    for (let i = 0; i < n; i++) {
      sides[i] -= ratio * outer[i];
      sides[n + i] -= outer[n + i];
    }
    for (let pair = 0, at = 0; pair < pairs.length; pair += 2, at += ENTRIES) {
      const i = pairs[pair];
      const j = pairs[pair + 1];
      sides[i] += entries[at] * x[j] + entries[at + 2] * x[n + j];
      sides[j] += entries[at + 1] * x[i] + entries[at + 2] * x[n + i];
      sides[n + i] += entries[at + 3] * x[j] + entries[at + 4] * x[n + j];
      sides[n + j] += entries[at + 3] * x[i] + entries[at + 5] * x[n + i];
    }
  }

  /** Divides the equations by their leading terms, in place, which brings the matrix close to the identity. */
  balance(sides: Float64Array): Float64Array {
    const { panels, ratio } = this;
    for (let i = 0; i < panels.count; i++) {
      sides[i] /= (panels.area(i) * (1 + ratio)) / 2;
      sides[panels.count + i] /= (panels.area(i) * (1 + 1 / ratio)) / 2;
    }
    return sides;
  }

  /** The solution for the given right sides: a field from sites as it is, and one from outside by `respond`. */
  solve(sides: Float64Array, tolerance: number = 1e-5, effort: Effort = { iterations: 0 }): Float64Array {
    if (this.method !== "dense")
      return gmres((x) => this.balance(this.product(x)), this.balance(sides.slice()), tolerance, effort);
    this.factors ??= tryLu(this.matrix());
    if (this.factors) return this.factors.solve(sides);
    throw new ComputationError("singular-matrix", "the boundary element matrix is singular. Try another density.");
  }

  /** The solution that a field from outside induces on the body without its sites. */
  respond(field: Float64Array, tolerance?: number, effort?: Effort): Float64Array {
    return this.solve(scaleHalves(field, this.ratio, 1), tolerance, effort);
  }

  /** The matrix of `product`, in double precision. */
  matrix(): Matrix {
    const { pairs, entries, ratio, medium } = this;
    const { count: n, points } = this.panels;
    const matrix = new Matrix(2 * n, 2 * n);
    const { data } = matrix;
    const add = (i: number, j: number, from: Float32Array | Float64Array, at: number): void => {
      const ij = 2 * n * i + j;
      const ji = 2 * n * j + i;
      const below = 2 * n * n;
      data[ij] += from[at];
      data[ji] += from[at + 1];
      data[ij + n] += from[at + 2];
      data[ji + n] += from[at + 2];
      data[below + ij] += from[at + 3];
      data[below + ji] += from[at + 3];
      data[below + ij + n] += from[at + 4];
      data[below + ji + n] += from[at + 5];
    };
    const sums = new Float64Array(8);
    const far = new Float64Array(ENTRIES);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < i; j++) {
        for (let k = 0; k < 8; k++) sums[k] = 0;
        addKernels(points, POINT_SIZE * i, points, POINT_SIZE * j, medium.kappa, 1, sums);
        writeEntries(sums, ratio, far, 0);
        add(i, j, far, 0);
      }
    }
    for (let pair = 0; 2 * pair < pairs.length; pair++)
      add(pairs[2 * pair], pairs[2 * pair + 1], entries, ENTRIES * pair);
    return matrix;
  }

  private integrateNearPairs(): Float32Array {
    const { panels, pairs, ratio, medium } = this;
    const entries = new Float32Array((ENTRIES * pairs.length) / 2);
    const integrator = new NearIntegrator(panels, medium.kappa);
    const solidAngles = this.bare(new Float64Array(2 * panels.count).fill(1, 0, panels.count));
    const ownEntries: number[] = [];
    // The pairs come source by source, and each source's last is that with itself.
    const integrateSource = (j: number, first: number): number => {
      let pair = first;
      for (; pairs[2 * pair] !== j; pair++) {
        const i = pairs[2 * pair];
        const sums = integrator.correct(j, panels.points, panels.rules, i);
        solidAngles[i] += sums[DOUBLE];
        solidAngles[j] += sums[ADJOINT];
        writeEntries(sums, ratio, entries, ENTRIES * pair);
      }
      return pair;
    };
    for (let j = 0, pair = 0; j < panels.count; j++, pair++) {
      pair = integrateSource(j, pair);
      ownEntries.push(ENTRIES * pair);
      if (medium.kappa === 0) continue;
      // Within a panel only the differences between the two kernels are integrated; they are at most weakly singular.
      const sums = integrator.correct(j, panels.points, panels.rules, j);
      for (let k = 0; k < SALTY; k++) sums[SALTY + k] = (sums[SALTY + k] - sums[k]) / 2;
      writeEntries(sums.fill(0, 0, SALTY), ratio, entries, ENTRIES * pair);
    }
    // Gauss's law, ∮ ∂F/∂ny = -½, gives each panel's own double layer. It makes the equations conserve charge.
    for (const [i, at] of ownEntries.entries()) {
      const own = -panels.area(i) / 2 - solidAngles[i];
      entries[at] += (panels.area(i) * (1 + ratio)) / 2 + (1 - ratio) * own;
      entries[at + 4] += (panels.area(i) * (1 + 1 / ratio)) / 2 + (1 / ratio - 1) * own;
    }
    return entries;
  }
}
