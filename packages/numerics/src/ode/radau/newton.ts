import { VectorPool } from "../buffers";
import { allFinite, type OdeSystem } from "../system";
import type { Jacobian } from "./jacobian";
import type { SharedMatrix } from "./shared-matrix";
import { StagewiseMatrix } from "./stagewise-matrix";
import { A_INVERSE, mixStages, NODES, type Stages } from "./tableau";

/** The share of the allowed error that the iteration may leave. */
const TOLERANCE = 0.01;
const MOST_SIMPLIFIED_ITERATIONS = 10;
const MOST_STAGEWISE_ITERATIONS = 30;

class Iterate {
  readonly residuals = new VectorPool(3);
  readonly corrections = new VectorPool(3);
}

/** Solves the stage equations f(y + z) = M A⁻¹ z / h for the increments z, starting from the guess that `z` holds. */
export class StageSolver {
  iterations = 0;
  /** The last ratio of one correction to the one before. */
  contraction = 0;
  readonly stagewise: StagewiseMatrix;
  private readonly scratch = new VectorPool(2);
  private current = new Iterate();
  private earlier = new Iterate();
  private readonly system: OdeSystem;

  constructor(system: OdeSystem) {
    this.system = system;
    this.stagewise = new StagewiseMatrix(system);
  }

  /** Simplified Newton, with factors made beforehand. */
  solveSimplified(z: Stages, h: number, end: number, matrix: SharedMatrix, jacobian: Jacobian): boolean {
    let before = Infinity;
    for (this.iterations = 1; this.iterations <= MOST_SIMPLIFIED_ITERATIONS; this.iterations++) {
      if (!this.findResiduals(z, h, end, undefined)) return false;
      matrix.solve(this.current.corrections.vectors);
      const size = this.correct(z);
      this.contraction = size / before || 0;
      if (this.hasConverged(size) && !this.isStuck(h, jacobian)) return true;
      const left = MOST_SIMPLIFIED_ITERATIONS - this.iterations;
      // A component that the first correction brings to life makes the second look large.
      const hopeless = this.iterations > 2 ? size * this.contraction ** left > TOLERANCE : this.contraction > 2;
      if (!(size < Infinity) || (hopeless && size > TOLERANCE)) return false;
      before = size;
    }
    return false;
  }

  /** Newton's method proper in `columns`. Across a kink the corrections may grow before they shrink. */
  solveStagewise(z: Stages, h: number, end: number, columns: readonly number[]): boolean {
    let before = Infinity;
    let setbacks = 0;
    for (this.iterations = 1; this.iterations <= MOST_STAGEWISE_ITERATIONS && setbacks < 4; this.iterations++) {
      if (!this.findResiduals(z, h, end, columns) || !this.stagewise.solve(h, this.current.corrections.vectors))
        return false;
      const size = this.correct(z);
      if (!(size < Infinity)) return false;
      this.contraction = size / before || 0;
      if (size <= TOLERANCE && this.hasConverged(size) && !this.isStuck(h, this.stagewise.jacobians[2])) return true;
      if (!(this.contraction < 0.9)) setbacks++;
      before = size;
    }
    return false;
  }

  /** Leaves the residuals in `corrections` too. With `columns`, it also evaluates each stage's Jacobian. */
  private findResiduals(z: Stages, h: number, end: number, columns: readonly number[] | undefined): boolean {
    const { system } = this;
    const { t, y, mass } = system;
    const n = y.length;
    const spare = this.earlier;
    this.earlier = this.current;
    this.current = spare;
    const residuals = spare.residuals.resize(n);
    const corrections = this.current.corrections.resize(n);
    const [point, rates] = this.scratch.resize(n);
    mixStages(A_INVERSE, 1 / h, z, residuals);
    for (let s = 0; s < 3; s++) {
      const time = s === 2 ? end : t + NODES[s] * h;
      const increment = z[s];
      const residual = residuals[s];
      for (let i = 0; i < n; i++) point[i] = y[i] + increment[i];
      if (!system.tryRates(time, point, rates)) return false;
      if (columns) this.stagewise.jacobians[s].evaluate(columns, time, point, rates, h);
      for (let i = 0; i < n; i++) residual[i] = rates[i] - mass[i] * residual[i];
      corrections[s].set(residual);
    }
    return true;
  }

  /** Applies the corrections, sets the system's `trial`, and returns their size in allowed errors. */
  private correct(z: Stages): number {
    const { y, trial } = this.system;
    const [a, b, c] = this.current.corrections.vectors;
    const [first, second, last] = z;
    for (let i = 0; i < y.length; i++) {
      first[i] += a[i];
      second[i] += b[i];
      last[i] += c[i];
      trial[i] = y[i] + last[i];
    }
    if (!allFinite(trial)) return Infinity;
    const allowed = this.system.findAllowed(trial);
    let size = 0;
    for (let i = 0; i < y.length; i++) {
      const change = Math.max(Math.abs(a[i]), Math.abs(b[i]), Math.abs(c[i])) - 4 * Number.EPSILON * Math.abs(trial[i]);
      size = Math.max(size, change / allowed[i]);
    }
    return size;
  }

  private hasConverged(size: number): boolean {
    if (this.iterations === 1) return false;
    // The first ratio flatters: it mostly shows how poor the guess was.
    const ratio = this.iterations === 2 ? Math.max(this.contraction, 0.1) : this.contraction;
    return size <= TOLERANCE / 30 || size * ratio <= TOLERANCE * (1 - ratio);
  }

  /**
   * Where the Jacobian is far steeper than the rate, as past a kink, corrections are tiny though the residual stays.
   * A secant through the last two residuals then tells how far the solution still is, unless the last correction
   * was itself long enough to have overshot the kink.
   */
  private isStuck(h: number, jacobian: Jacobian): boolean {
    const { allowed, trial, mass } = this.system;
    for (let k = 0; k < jacobian.columns.length; k++) {
      const i = jacobian.columns[k];
      if (mass[i] === 0 || h * Math.abs(jacobian.diagonal(k)) < 1) continue;
      for (let s = 0; s < 3; s++) {
        const residual = this.current.residuals.vectors[s][i];
        const correction = Math.abs(this.current.corrections.vectors[s][i]);
        if (correction <= Number.EPSILON * Math.abs(trial[i])) continue;
        const secant = correction / Math.abs(residual - this.earlier.residuals.vectors[s][i]);
        const distance = Math.max(Math.abs(residual) * secant, Math.abs(this.earlier.corrections.vectors[s][i]) / 5);
        if (Math.min((Math.abs(residual) * h) / 3, distance) > 10 * TOLERANCE * allowed[i]) return true;
      }
    }
    return false;
  }
}
