/** The polynomials whose integrals are followed. Either gives the same solution, but not the same rounding. */
export type Weighting = "powers" | "laguerre";

/** Functions of the coordinate z. The balance is kept for their integrals over the distribution. */
export interface TestFunctions {
  /** Adds `weight` times the value of each function at `z` to `sums`, from `offset` on. */
  addValues(z: number, weight: number, sums: Float64Array, offset: number): void;
  /** `addValues` for the first `count` of many places, where that can be done faster. */
  addMany?(places: Float64Array, weights: Float64Array, count: number, sums: Float64Array, offset: number): void;
  /** Adds `weight` times the value and `flow` times the slope at `z`, which is the place of node number `node`. */
  addAtNode(node: number, z: number, weight: number, flow: number, sums: Float64Array, offset: number): void;
}

/** The first `count` powers of z / `scale`, whose integrals are the ordinary moments. */
export class Powers implements TestFunctions {
  constructor(
    readonly count: number,
    public scale: number,
  ) {}

  addValues(z: number, weight: number, sums: Float64Array, offset: number): void {
    const u = z / this.scale;
    for (let k = 0, term = weight; k < this.count; k++, term *= u) sums[offset + k] += term;
  }

  /** Four places at a time, whose chains of products then run side by side. */
  addMany(places: Float64Array, weights: Float64Array, count: number, sums: Float64Array, offset: number): void {
    const inverse = 1 / this.scale;
    const end = offset + this.count;
    let i = 0;
    for (; i + 3 < count; i += 4) {
      const u0 = places[i] * inverse;
      const u1 = places[i + 1] * inverse;
      const u2 = places[i + 2] * inverse;
      const u3 = places[i + 3] * inverse;
      for (let k = offset, a = weights[i], b = weights[i + 1], c = weights[i + 2], d = weights[i + 3]; k < end; k++) {
        sums[k] += a + b + (c + d);
        a *= u0;
        b *= u1;
        c *= u2;
        d *= u3;
      }
    }
    for (; i < count; i++) this.addValues(places[i], weights[i], sums, offset);
  }

  addAtNode(_node: number, z: number, weight: number, flow: number, sums: Float64Array, offset: number): void {
    const u = z / this.scale;
    const speed = flow / this.scale;
    sums[offset] += weight;
    for (let k = 1, lower = 1; k < this.count; k++, lower *= u) sums[offset + k] += (weight * u + k * speed) * lower;
  }
}

/** The first `count` Laguerre polynomials of z / `scale`, which are orthogonal for an exponential of that mean. */
export class Laguerre implements TestFunctions {
  constructor(
    readonly count: number,
    public scale: number,
  ) {}

  addValues(z: number, weight: number, sums: Float64Array, offset: number): void {
    this.addAtNode(0, z, weight, 0, sums, offset);
  }

  addAtNode(_node: number, z: number, weight: number, flow: number, sums: Float64Array, offset: number): void {
    const u = z / this.scale;
    const speed = flow / this.scale;
    for (let k = 0, lower = 0, value = 1, slope = 0; k < this.count; k++) {
      sums[offset + k] += weight * value + speed * slope;
      slope -= value;
      const higher = ((2 * k + 1 - u) * value - k * lower) / (k + 1);
      lower = value;
      value = higher;
    }
  }
}

/**
 * The Hermite interpolation basis of the nodes: n functions with value 1 at one node, then n with slope 1 at one node, all
 * other values and slopes at the nodes being 0. They span the same polynomials as the first 2n powers, but make Grosch's
 * matrix B diagonal: their rates are dw/dt and w dz/dt, free of the ill conditioning of B.
 */
export class Hermite implements TestFunctions {
  private readonly inverseProducts: Float64Array;
  private readonly slopes: Float64Array;
  private readonly partial: Float64Array;
  private inverseScale = 1;

  constructor(private readonly nodes: Float64Array) {
    this.inverseProducts = new Float64Array(nodes.length);
    this.slopes = new Float64Array(nodes.length);
    this.partial = new Float64Array(nodes.length);
  }

  /** To be called whenever the nodes have moved. */
  update(): void {
    const { nodes } = this;
    const n = nodes.length;
    this.inverseScale = n > 1 ? 1 / (nodes[n - 1] - nodes[0]) : 1;
    for (let i = 0; i < n; i++) {
      let product = 1;
      let slope = 0;
      for (let j = 0; j < n; j++) {
        if (j === i) continue;
        product *= (nodes[i] - nodes[j]) * this.inverseScale;
        slope += 1 / (nodes[i] - nodes[j]);
      }
      this.inverseProducts[i] = 1 / product;
      this.slopes[i] = slope;
    }
  }

  addValues(z: number, weight: number, sums: Float64Array, offset: number): void {
    const { nodes, partial, inverseProducts, slopes, inverseScale } = this;
    const n = nodes.length;
    for (let i = 0, before = 1; i < n; i++) {
      partial[i] = before;
      before *= (z - nodes[i]) * inverseScale;
    }
    for (let i = n - 1, after = 1; i >= 0; i--) {
      const gap = z - nodes[i];
      const lagrange = partial[i] * after * inverseProducts[i];
      const square = weight * lagrange * lagrange;
      sums[offset + i] += (1 - 2 * slopes[i] * gap) * square;
      sums[offset + n + i] += gap * square;
      after *= gap * inverseScale;
    }
  }

  addAtNode(node: number, _z: number, weight: number, flow: number, sums: Float64Array, offset: number): void {
    sums[offset + node] += weight;
    sums[offset + this.nodes.length + node] += flow;
  }
}
