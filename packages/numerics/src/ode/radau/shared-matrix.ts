import { factorComplexLu, solveComplexLu } from "../../algebra/complex-lu";
import { factorLu, solveLu } from "../../algebra/lu";
import { VectorPool } from "../buffers";
import type { OdeSystem } from "../system";
import type { Jacobian } from "./jacobian";
import { ALPHA, BETA, GAMMA, mixStages, type Stages, T, T_INVERSE } from "./tableau";

/**
 * Newton's matrix A⁻¹/h ⊗ M - I ⊗ J with one Jacobian for all stages, which splits into a real and a complex system.
 * Only the block of the Jacobian's own columns is factored; the other rows follow by substitution.
 */
export class SharedMatrix {
  /** The step size of the factors, or 0 if there are none. */
  h = 0;
  /** The Jacobian of the factors. */
  jacobian: Jacobian;
  private pivots = new Int32Array(0);
  private complexPivots = new Int32Array(0);
  private readonly matrices = new VectorPool(3);
  private readonly vectors = new VectorPool(3);
  private readonly system: OdeSystem;

  constructor(system: OdeSystem, jacobian: Jacobian) {
    this.system = system;
    this.jacobian = jacobian;
  }

  factor(jacobian: Jacobian, h: number): boolean {
    const { columns, entries, increments } = jacobian;
    const { mass } = this.system;
    const m = columns.length;
    const [real, re, im] = this.matrices.resize(m * m);
    const [rowScales] = this.vectors.resize(m);
    if (this.pivots.length < m) {
      this.pivots = new Int32Array(2 * m);
      this.complexPivots = new Int32Array(2 * m);
    }
    im.fill(0);
    for (let r = 0; r < m; r++) {
      const row = columns[r];
      // Pivoting compares rows, so they must be free of their units.
      const scale = 1 / (jacobian.rowSize(row) + (mass[row] * increments[r]) / h);
      rowScales[r] = scale;
      for (let k = 0; k < m; k++) real[r * m + k] = re[r * m + k] = -scale * entries[k * mass.length + row];
      const shift = (scale * mass[row]) / h;
      real[r * m + r] += GAMMA * shift;
      re[r * m + r] += ALPHA * shift;
      im[r * m + r] = BETA * shift;
    }
    this.jacobian = jacobian;
    const regular = factorLu(m, real, this.pivots) && factorComplexLu(m, re, im, this.complexPivots);
    this.h = regular ? h : 0;
    return regular;
  }

  /** Turns residuals into Newton's corrections. */
  solve(stages: Stages): void {
    mixStages(T_INVERSE, 1, stages, stages);
    this.solveReal(stages[0]);
    this.solveComplex(stages[1], stages[2]);
    mixStages(T, 1, stages, stages);
  }

  /** Solves (GAMMA/h M - J) x = b in place. */
  solveReal(b: Float64Array): void {
    const { jacobian } = this;
    const { columns } = jacobian;
    const m = columns.length;
    const [rowScales, x] = this.vectors.vectors;
    for (let k = 0; k < m; k++) x[k] = rowScales[k] * b[columns[k]];
    solveLu(m, this.matrices.vectors[0], this.pivots, x);
    if (m < b.length) {
      jacobian.addProduct(1, x, 0, b);
      const scale = this.h / GAMMA;
      for (let i = 0; i < b.length; i++) b[i] *= scale;
    }
    for (let k = 0; k < m; k++) b[columns[k]] = x[k];
  }

  private solveComplex(bRe: Float64Array, bIm: Float64Array): void {
    const { jacobian } = this;
    const { columns } = jacobian;
    const m = columns.length;
    const [rowScales, xRe, xIm] = this.vectors.vectors;
    const [, re, im] = this.matrices.vectors;
    for (let k = 0; k < m; k++) {
      xRe[k] = rowScales[k] * bRe[columns[k]];
      xIm[k] = rowScales[k] * bIm[columns[k]];
    }
    solveComplexLu(m, re, im, this.complexPivots, xRe, xIm);
    if (m < bRe.length) {
      jacobian.addProduct(1, xRe, 0, bRe);
      jacobian.addProduct(1, xIm, 0, bIm);
      const scale = this.h / (ALPHA * ALPHA + BETA * BETA);
      for (let i = 0; i < bRe.length; i++) {
        const x = bRe[i];
        bRe[i] = scale * (ALPHA * x + BETA * bIm[i]);
        bIm[i] = scale * (ALPHA * bIm[i] - BETA * x);
      }
    }
    for (let k = 0; k < m; k++) {
      bRe[columns[k]] = xRe[k];
      bIm[columns[k]] = xIm[k];
    }
  }
}
