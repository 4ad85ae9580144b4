import { EMPTY, VectorPool, withRoom } from "../buffers";
import type { OdeSystem } from "../system";

const RELATIVE_INCREMENT = 2 ** -26;
/**
 * The least increment, as a share of the allowed error. Newton's corrections are of that size, and they would magnify the
 * round-off of a smaller difference until it broke the linear invariants.
 */
const LEAST_SHARE = 1e-5;
/** For a component with no scale at all: it finds the terms that vanish with the component, and no others. */
const LEAST_INCREMENT = 1e-100;
const POWER_ITERATIONS = 8;

/** Some or all columns of the Jacobian, by finite differences. The other columns count as zero. */
export class Jacobian {
  columns: readonly number[] = [];
  /** Column k starts at k n. */
  entries = EMPTY;
  /** The increment used for each column, which also serves as the scale of its component. */
  increments = EMPTY;
  private readonly pool = new VectorPool(3);
  private readonly system: OdeSystem;

  constructor(system: OdeSystem) {
    this.system = system;
  }

  /** `slope` holds the rates at (t, y). The system's `allowed` must be current. */
  evaluate(columns: readonly number[], t: number, y: Float64Array, slope: Float64Array, h: number): void {
    const { system } = this;
    const { allowed, mass } = system;
    const n = y.length;
    const [point, rates] = this.pool.resize(n);
    this.columns = columns;
    this.entries = withRoom(this.entries, n * columns.length);
    this.increments = withRoom(this.increments, columns.length);
    const { entries } = this;
    point.set(y);
    for (let k = 0; k < columns.length; k++) {
      const j = columns[k];
      let size = RELATIVE_INCREMENT * Math.abs(y[j]);
      if (Math.abs(y[j]) <= allowed[j]) {
        // A component that sets no limit on the error gives no scale that way.
        const scale = allowed[j] < Infinity ? allowed[j] : Math.abs(y[j]);
        size = Math.max(RELATIVE_INCREMENT * Math.max(scale, h * Math.abs(slope[j])), LEAST_INCREMENT);
      }
      if (allowed[j] < Infinity) size = Math.max(size, LEAST_SHARE * allowed[j]);
      // A constraint may add its unknown to much larger ones, and must still feel the change.
      if (mass[j] === 0) size = Math.max(size, Math.min(allowed[j], Math.abs(y[j]) / 1e3 || Infinity));
      point[j] = y[j] + size;
      let usable = system.tryRates(t, point, rates);
      if (!usable) {
        point[j] = y[j] - size;
        usable = system.tryRates(t, point, rates);
      }
      const inverse = 1 / (point[j] - y[j]);
      for (let i = 0; i < n; i++) entries[k * n + i] = usable ? (rates[i] - slope[i]) * inverse : 0;
      this.increments[k] = size;
      point[j] = y[j];
    }
  }

  diagonal(k: number): number {
    return this.entries[k * this.system.y.length + this.columns[k]];
  }

  /** The largest term in a row, with each component at its own scale. */
  rowSize(row: number): number {
    const n = this.system.y.length;
    let size = 0;
    for (let k = 0; k < this.columns.length; k++) {
      size = Math.max(size, Math.abs(this.entries[k * n + row]) * this.increments[k]);
    }
    return size;
  }

  /** `target` += `scale` × J × `values`, where `values` holds one number for each column, from `offset` on. */
  addProduct(scale: number, values: Float64Array, offset: number, target: Float64Array): void {
    const { entries } = this;
    const n = target.length;
    for (let k = 0; k < this.columns.length; k++) {
      const factor = scale * values[offset + k];
      for (let i = 0; i < n; i++) target[i] += factor * entries[k * n + i];
    }
  }

  /** Roughly the largest |λ|, by power iteration. */
  spectralRadius(): number {
    const { columns, increments } = this;
    const [vector, product] = this.pool.vectors;
    for (let k = 0; k < columns.length; k++) vector[k] = increments[k] * Math.cos(k * k);
    let logGrowth = 0;
    for (let iteration = 0; iteration < POWER_ITERATIONS; iteration++) {
      this.addProduct(1, vector, 0, product.fill(0));
      let growth = 0;
      for (let k = 0; k < columns.length; k++) growth = Math.max(growth, Math.abs(product[columns[k]]) / increments[k]);
      if (!(growth > 0)) return 0;
      for (let k = 0; k < columns.length; k++) vector[k] = product[columns[k]] / growth;
      if (2 * iteration >= POWER_ITERATIONS) logGrowth += Math.log(growth);
    }
    return Math.exp((2 * logGrowth) / POWER_ITERATIONS);
  }
}
