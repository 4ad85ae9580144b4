import { factorLu, solveLu } from "../../algebra/lu";
import type { OdeSystem } from "../system";
import { Jacobian } from "./jacobian";
import { A, A_INVERSE, mixStages, type Stages } from "./tableau";

export const MOST_STAGEWISE_COLUMNS = 8;

/**
 * Newton's matrix with a Jacobian of a few columns for each stage. A rate such as max(c - csat, 0)^p changes its slope
 * by orders of magnitude within the tolerance, so that no single Jacobian serves a whole step.
 */
export class StagewiseMatrix {
  readonly jacobians: readonly Jacobian[];
  private readonly matrix = new Float64Array((3 * MOST_STAGEWISE_COLUMNS) ** 2);
  private readonly x = new Float64Array(3 * MOST_STAGEWISE_COLUMNS);
  private readonly pivots = new Int32Array(3 * MOST_STAGEWISE_COLUMNS);
  private readonly system: OdeSystem;

  constructor(system: OdeSystem) {
    this.system = system;
    this.jacobians = [new Jacobian(system), new Jacobian(system), new Jacobian(system)];
  }

  /** Turns residuals into Newton's corrections, once the three Jacobians are evaluated. False if singular. */
  solve(h: number, stages: Stages): boolean {
    const { jacobians, matrix, x } = this;
    const { mass } = this.system;
    const { columns } = jacobians[0];
    const m = columns.length;
    const size = 3 * m;
    matrix.fill(0, 0, size * size);
    for (let s = 0; s < 3; s++) {
      const jacobian = jacobians[s];
      for (let r = 0; r < m; r++) {
        const row = columns[r];
        const start = (s * m + r) * size;
        const scale = 1 / (jacobian.rowSize(row) + (mass[row] * jacobian.increments[r]) / h);
        for (let k = 0; k < m; k++) matrix[start + s * m + k] = -scale * jacobian.entries[k * mass.length + row];
        for (let q = 0; q < 3; q++) matrix[start + q * m + r] += (scale * mass[row] * A_INVERSE[3 * s + q]) / h;
        x[s * m + r] = scale * stages[s][row];
      }
    }
    if (!factorLu(size, matrix, this.pivots)) return false;
    solveLu(size, matrix, this.pivots, x);
    for (let s = 0; s < 3; s++) jacobians[s].addProduct(1, x, s * m, stages[s]);
    mixStages(A, h, stages, stages);
    for (let s = 0; s < 3; s++) for (let k = 0; k < m; k++) stages[s][columns[k]] = x[s * m + k];
    return true;
  }
}
