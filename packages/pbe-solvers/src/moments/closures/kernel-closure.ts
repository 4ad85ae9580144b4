import { eqmom, type Mixture, secondaryRule } from "@ostwald/quadrature";
import type { Points } from "../../population/population";
import { emptyPoints } from "../stages/stage";
import type { Closure, Layer } from "./closure";

export type SizeKernel = "gamma" | "lognormal" | "beta";

export interface KernelSettings {
  readonly kernel: SizeKernel;
  readonly kernels: number;
  readonly secondaryNodes: number;
  /** The upper end of a beta kernel. */
  readonly largestSize?: number;
}

/** The width of the layer from which the flux through size zero is taken, as a share of the mean size. */
const LAYER = 0.01;

/** EQMOM: a sum of kernels of one width that has the moments, integrated with secondary nodes on each kernel. */
export class KernelClosure implements Closure {
  readonly momentCount: number;
  readonly points: Points;
  count = 0;
  matched = 0;
  /** The density last fitted, in sizes over `scale`. */
  mixture?: Mixture;
  scale = 1;

  private mean = 0;
  private readonly layerPoints: Points;

  constructor(protected readonly settings: KernelSettings) {
    const { kernels, secondaryNodes } = settings;
    this.momentCount = 2 * kernels + 1;
    this.points = emptyPoints(kernels * secondaryNodes);
    this.layerPoints = emptyPoints(kernels * secondaryNodes);
  }

  close(moments: Float64Array, scale: number): void {
    const { kernel, largestSize } = this.settings;
    const usable = moments[0] > 0 && moments.every(Number.isFinite);
    const support = largestSize === undefined ? undefined : ([0, largestSize / scale] as const);
    this.scale = scale;
    this.mean = (scale * moments[1]) / moments[0];
    this.mixture = usable ? eqmom(moments, { kernel, support, onUnrealizable: "reduce" }) : undefined;
    this.count = this.place(this.mixture, this.points);
    // No width may fit the last moment, and the rule of a lognormal kernel is exact for none.
    this.matched = 1;
  }

  /** A broad lognormal has high moments that its secondary nodes cannot reach. */
  moment(order: number): number | undefined {
    const { mixture, scale } = this;
    if (mixture?.kernel !== "lognormal") return undefined;
    const sum = mixture.nodes.reduce((total, median, i) => total + mixture.weights[i] * (scale * median) ** order, 0);
    return sum * Math.exp(0.5 * (order * mixture.sigma) ** 2);
  }

  layer(): Layer {
    const { mixture, layerPoints, points } = this;
    const width = LAYER * this.mean;
    if (!(mixture && width > 0)) return { width: 1, points, count: 0 };
    if (mixture.kernel === "gamma" && mixture.sigma > 0) {
      // A gamma kernel times exp(-x/width) is a narrower one of the same shape.
      const shrink = width / (width + mixture.sigma * this.scale);
      const nodes = mixture.nodes.map((centre) => shrink * centre);
      const weights = mixture.weights.map((weight, i) => weight * shrink ** (mixture.nodes[i] / mixture.sigma));
      const count = this.place({ ...mixture, nodes, weights, sigma: shrink * mixture.sigma }, layerPoints);
      return { width, points: layerPoints, count };
    }
    for (let i = 0; i < this.count; i++) {
      layerPoints.sizes[i] = points.sizes[i];
      layerPoints.numbers[i] = points.numbers[i] * Math.exp(-points.sizes[i] / width);
    }
    return { width, points: layerPoints, count: this.count };
  }

  /** Writes the secondary nodes of a mixture, and returns their number. */
  private place(mixture: Mixture | undefined, { sizes, numbers }: Points): number {
    const { scale } = this;
    let count = 0;
    numbers.fill(0);
    if (mixture?.kernel === "lognormal" && mixture.sigma > 0) {
      count = this.placeLognormal(mixture, sizes, numbers);
    } else if (mixture) {
      const { nodes, weights } = secondaryRule(mixture, this.settings.secondaryNodes);
      for (; count < nodes.length; count++) {
        sizes[count] = scale * nodes[count];
        numbers[count] = weights[count];
      }
    }
    return count;
  }

  /**
   * The trapezoidal rule in ln x, from the kernel's bulk to that of its highest moment. Gauss-Hermite nodes would not reach
   * so far on a broad kernel. The margin at each end makes the errors of the cut and of the spacing equal.
   */
  private placeLognormal({ nodes, weights, sigma }: Mixture, sizes: Float64Array, numbers: Float64Array): number {
    const intervals = this.settings.secondaryNodes - 1;
    const span = this.momentCount * sigma;
    const margin = (Math.sqrt(span * span + 16 * Math.PI * intervals) - span) / 4;
    const spacing = (span + 2 * margin) / intervals;
    let count = 0;
    let total = 0;
    for (let j = 0; j <= intervals; j++) {
      const deviations = j * spacing - margin;
      const share = Math.exp(-0.5 * deviations * deviations);
      const stretch = this.scale * Math.exp(sigma * deviations);
      total += share;
      for (let i = 0; i < nodes.length; i++, count++) {
        sizes[count] = stretch * nodes[i];
        numbers[count] = share * weights[i];
      }
    }
    for (let i = 0; i < count; i++) numbers[i] /= total;
    return count;
  }
}

/**
 * One kernel in a length coordinate. It is fitted to m0, m1 and m3, so that it has the particles' mass. m2 is followed
 * as well, which keeps growth at a uniform rate exact.
 */
export class LengthShapeClosure extends KernelClosure {
  override readonly momentCount: number = 4;
  private readonly fitted = new Float64Array(3);

  override close(moments: Float64Array, scale: number): void {
    const { fitted } = this;
    const mean = moments[1] / moments[0];
    const excess = Math.max(moments[3] / moments[1] / mean / mean, 1);
    // m0 m2 / m1², which is exp(σ²) for a lognormal and 1 + 1/shape for a gamma density.
    const spread = this.settings.kernel === "lognormal" ? Math.cbrt(excess) : (1 + Math.sqrt(1 + 8 * excess)) / 4;
    fitted[0] = moments[0];
    fitted[1] = moments[1];
    fitted[2] = moments[1] > 0 ? spread * moments[1] * mean : 0;
    super.close(fitted, scale);
  }
}
