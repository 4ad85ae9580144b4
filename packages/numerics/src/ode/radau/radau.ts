import { VectorPool } from "../buffers";
import type { OdeSystem, StepMethod } from "../system";
import { Jacobian } from "./jacobian";
import { LastStep } from "./last-step";
import { StageSolver } from "./newton";
import { SharedMatrix } from "./shared-matrix";
import { MOST_STAGEWISE_COLUMNS } from "./stagewise-matrix";
import { collocate, collocationWeight } from "./tableau";

/** Where the collocation cubic strays most from a stiff solution, once to each side. */
const INTERIOR_POINTS = [0.4, 0.85];
/** A Jacobian of so few columns costs less than one more Newton iteration, and is renewed every step. */
const CHEAP_COLUMNS = 3;

/** The cost of factoring for `m` columns, counted in evaluations of rates that take some 100 operations a component. */
export function factoringCost(n: number, m: number): number {
  return (1.7 * m ** 3) / (100 * n + 100);
}

/** The implicit Radau IIA method of order 5. */
export class Radau implements StepMethod {
  /** The dominant |λ| of the latest Jacobian. */
  spectralRadius = 0;
  /** The cost of all factoring so far, in evaluations. */
  algebraCost = 0;
  newtonFailures = 0;
  private columns: readonly number[] = [];
  /** The columns in which to try Newton's method proper when the simplified one fails. */
  private suspects: readonly number[] = [];
  private jacobianAge: "none" | "old" | "fresh" = "none";
  /** For how many more steps to skip the simplified iteration. */
  private stagewiseSteps = 0;
  private failuresInStep = 0;
  private readonly jacobian: Jacobian;
  private readonly matrix: SharedMatrix;
  private readonly solver: StageSolver;
  private readonly last = new LastStep();
  private readonly increments = new VectorPool(3);
  private readonly scratch = new VectorPool(2);
  private readonly system: OdeSystem;

  constructor(system: OdeSystem) {
    this.system = system;
    this.jacobian = new Jacobian(system);
    this.matrix = new SharedMatrix(system, this.jacobian);
    this.solver = new StageSolver(system);
  }

  /** Prepares for the system's present state, with a Jacobian of `columns`. `continues` if the last step led here. */
  restart(columns: readonly number[], continues: boolean): void {
    const n = this.system.y.length;
    const alike = continues && columns.length === this.columns.length;
    if (alike) this.last.renumber(n, this.columns, columns);
    else this.last.h = 0;
    const keeps = alike && columns.length === n && this.increments.vectors[0].length === n;
    this.jacobianAge = keeps && this.jacobianAge !== "none" ? "old" : "none";
    this.columns = columns;
    if (columns.length <= MOST_STAGEWISE_COLUMNS) this.suspects = columns;
    else if (!keeps) this.suspects = this.suspects.filter((column) => column < n);
  }

  attempt(h: number, end: number): number {
    const { system } = this;
    const { y, trial, trialSlope } = system;
    this.increments.resize(y.length);
    if (!this.solveStages(h, end)) {
      this.newtonFailures++;
      if (++this.failuresInStep > 1) this.last.h = 0;
      return Infinity;
    }
    const stagewise = this.matrix.jacobian !== this.jacobian;
    let atStart = this.defect(0, h);
    let within = 0;
    // The usual estimate is blind to the error between the stages of a stiff component, and so of the dense output.
    if ((atStart <= 1 || stagewise) && (h * this.spectralRadius > 1 || system.mass.includes(0))) {
      for (const theta of INTERIOR_POINTS) within = Math.max(within, this.defect(theta, h));
    }
    if (stagewise && atStart > Math.max(within, 0.05)) atStart = Math.min(atStart, this.defectWithOwnJacobian(h));
    const error = Math.max(atStart, within);
    return Number.isNaN(error) || (error <= 1 && !system.tryRates(end, trial, trialSlope)) ? Infinity : error;
  }

  private solveStages(h: number, end: number): boolean {
    const { solver, matrix, jacobian } = this;
    const z = this.increments.vectors;
    this.system.findAllowed(this.system.y);
    while (this.stagewiseSteps === 0 || this.suspects.length === 0) {
      if (this.jacobianAge === "none") this.renewJacobian(h);
      this.last.predict(h, z);
      const factored = Math.abs(matrix.h - h) <= 1e-6 * h || this.factor(jacobian, h);
      if (factored && solver.solveSimplified(z, h, end, matrix, jacobian)) return true;
      if (this.jacobianAge === "fresh") break;
      this.jacobianAge = "none";
      this.system.findAllowed(this.system.y);
    }
    if (this.suspects.length === 0 && h * this.spectralRadius < 1) this.lookAhead(h, end);
    if (this.suspects.length === 0) return false;
    this.last.predict(h, z);
    this.system.findAllowed(this.system.y);
    this.matrix.h = 0;
    if (!solver.solveStagewise(z, h, end, this.suspects)) {
      this.stagewiseSteps = 0;
      return false;
    }
    this.stagewiseSteps ||= 4;
    // The error is filtered with the steepest stage: one that lies just past a kink shows no stiffness at all.
    let steepest = solver.stagewise.jacobians[0];
    this.spectralRadius = 0;
    for (const candidate of solver.stagewise.jacobians) {
      const radius = candidate.spectralRadius();
      if (radius > this.spectralRadius) steepest = candidate;
      this.spectralRadius = Math.max(this.spectralRadius, radius);
    }
    return this.factor(steepest, h);
  }

  private renewJacobian(h: number): void {
    const { jacobian, columns } = this;
    const { slopeTime, y, slope } = this.system;
    jacobian.evaluate(columns, slopeTime, y, slope, h);
    this.jacobianAge = "fresh";
    this.matrix.h = 0;
    this.spectralRadius = jacobian.spectralRadius();
    this.findSuspects(jacobian, h);
  }

  /** Newton's method failed though the start shows no stiffness, so it may set in within the step. */
  private lookAhead(h: number, end: number): void {
    const { y, trialSlope } = this.system;
    const [jacobian] = this.solver.stagewise.jacobians;
    if (!this.system.tryRates(end, y, trialSlope)) return;
    jacobian.evaluate(this.columns, end, y, trialSlope, h);
    this.findSuspects(jacobian, h);
  }

  private findSuspects(jacobian: Jacobian, h: number): void {
    const { columns } = this;
    if (columns.length <= MOST_STAGEWISE_COLUMNS || this.system.mass.includes(0)) return;
    const stiff = columns.filter((_, k) => h * Math.abs(jacobian.diagonal(k)) > 1);
    if (stiff.length > 0) this.suspects = stiff.length <= MOST_STAGEWISE_COLUMNS ? stiff : [];
  }

  /** A stiff rate magnifies the least error at the start, and only the Jacobian of that very point cancels it. */
  private defectWithOwnJacobian(h: number): number {
    const { slopeTime, y, slope } = this.system;
    const [jacobian] = this.solver.stagewise.jacobians;
    jacobian.evaluate(this.suspects, slopeTime, y, slope, h);
    return this.factor(jacobian, h) ? this.defect(0, h) : Infinity;
  }

  private factor(jacobian: Jacobian, h: number): boolean {
    this.algebraCost += factoringCost(this.system.y.length, jacobian.columns.length);
    return this.matrix.factor(jacobian, h);
  }

  /** How far the cubic is from solving the equations at the share `theta` of the step, in allowed errors. */
  private defect(theta: number, h: number): number {
    const { system } = this;
    const { t, y, mass, allowed } = system;
    const [point, gap] = this.scratch.resize(y.length);
    const z = this.increments.vectors;
    if (theta === 0) {
      gap.set(system.slope);
    } else {
      collocate(y, z, theta, point);
      if (!system.tryRates(t + theta * h, point, gap)) return Infinity;
    }
    for (let s = 0; s < 3; s++) {
      const weight = collocationWeight(s, theta, true) / h;
      const increment = z[s];
      for (let i = 0; i < y.length; i++) gap[i] -= mass[i] * weight * increment[i];
    }
    this.matrix.solveReal(gap);
    let worst = 0;
    if (theta === 0) {
      for (let i = 0; i < y.length; i++) worst = Math.max(worst, Math.abs(gap[i]) / allowed[i]);
      return worst;
    }
    // Within the step only stiff components count: the others would show the stiff ones' error, much magnified.
    const { jacobian } = this.matrix;
    for (let k = 0; k < jacobian.columns.length; k++) {
      const i = jacobian.columns[k];
      if (h * Math.abs(jacobian.diagonal(k)) >= mass[i]) worst = Math.max(worst, Math.abs(gap[i]) / allowed[i]);
    }
    return worst;
  }

  accept(h: number, error: number): number {
    const { contraction, iterations } = this.solver;
    this.last.record(this.system.y, this.increments.vectors, h);
    const stagewise = this.stagewiseSteps > 0;
    const slow = iterations > 3 && contraction > 0.01 * Math.min(20, 1 + this.columns.length / 5);
    const renews = stagewise || slow || this.columns.length <= CHEAP_COLUMNS;
    this.jacobianAge = renews ? "none" : "old";
    if (stagewise) this.stagewiseSteps--;
    this.failuresInStep = 0;
    const factor = Math.min(0.85 * error ** -0.25, !stagewise && iterations > 6 ? 1.5 : 8);
    // An unchanged step keeps the factors.
    return !renews && factor > 0.95 && factor < 1.25 ? 1 : factor;
  }

  reject(error: number): number {
    if (this.jacobianAge === "old") this.jacobianAge = "none";
    if (error === Infinity) return this.failuresInStep > 2 ? 0.1 : 0.4;
    return Math.max(0.1, 0.85 * error ** -0.25);
  }

  interpolate(theta: number, y: Float64Array): void {
    this.last.interpolate(theta, y);
  }
}
