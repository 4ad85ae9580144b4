import { type SqpModel, steadied, vectors } from "@ostwald/numerics/internal";
import type { Setup } from "../problem/setup";
import { Feedback } from "./feedback";
import type { InputScales } from "./input-scales";
import type { Layout } from "./layout";
import { Moves } from "./moves";
import { Sensitivities } from "./sensitivities";
import { Trajectory } from "./trajectory";

/** Beyond so many states and inputs, second differences cost more than the iterations that they save. */
const MOST_NEWTON_ARGUMENTS = 20;

/** A control problem as a nonlinear program in its inputs alone: single shooting. */
export class Shooting implements SqpModel {
  readonly n: number;
  readonly m: number;
  readonly linearRows: number;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly penalty: Float64Array;
  readonly scale: Float64Array;
  readonly rowScale: Float64Array;
  readonly longestSteps: Float64Array;
  readonly valueNoise: number;
  readonly slopeNoise: number;
  readonly newton: boolean;
  readonly trajectory: Trajectory;
  readonly moves: Moves;
  /** The steps after so many are left out, and their rows are zero. */
  activeSteps: number;
  /** Whether the Hessian is that of Gauss and Newton. */
  gaussNewton = false;
  /** How many steps of the last evaluation were finite. */
  finiteSteps = 0;
  /** The point last evaluated, and that last linearized. */
  private readonly x: Float64Array;
  private readonly base: Float64Array;
  private readonly feedback: Feedback;
  readonly sensitivities: Sensitivities;
  private readonly weights: Float64Array;
  private readonly squares: Float64Array;

  constructor(
    readonly setup: Setup,
    readonly layout: Layout,
    private readonly inputScales: InputScales,
  ) {
    const { n, m, steps } = layout;
    const { stateCount, inputCount, precision, continuous, substeps, tolerance } = setup.dynamics;
    this.n = n;
    this.m = m;
    this.linearRows = layout.linearRows;
    this.activeSteps = steps;
    [this.lower, this.upper] = vectors(2, n + m);
    [this.penalty, this.rowScale] = vectors(2, m);
    [this.scale, this.x, this.base] = vectors(3, n);
    // A duration that collapses takes with it every derivative that could bring it back.
    this.longestSteps = new Float64Array(n).fill(Infinity).fill(1.5, 0, layout.offsets[0]);
    this.valueNoise = continuous && substeps === 0 ? tolerance / 100 : precision + 100 * Number.EPSILON;
    this.slopeNoise = slopeNoiseOf(precision);
    this.newton = stateCount + inputCount <= MOST_NEWTON_ARGUMENTS;
    this.trajectory = new Trajectory(setup, steps);
    this.moves = new Moves(setup, layout);
    this.feedback = new Feedback(setup, layout, this.trajectory);
    this.sensitivities = new Sensitivities(setup, layout, this.trajectory);
    [this.weights, this.squares] = vectors(2, this.trajectory.outputCount);
  }

  private trackWeight(k: number, s: number): number {
    const { weight, terminalWeight } = this.setup.tracks[s];
    if (!this.trajectory.costed) return 0;
    return k === this.layout.steps - 1 ? weight + terminalWeight : weight;
  }

  evaluate(x: Float64Array, rows: Float64Array): number {
    return this.simulate(x, rows, false);
  }

  evaluateBent(x: Float64Array, rows: Float64Array): number {
    const { moves, scale, layout } = this;
    this.feedback.design(this.activeSteps, (k, j) => moves.isFree(x, k, j, 1e-9 * scale[layout.offsets[k] + j]));
    return this.simulate(x, rows, true);
  }

  private simulate(x: Float64Array, rows: Float64Array, bent: boolean): number {
    const { trajectory, layout, linearRows, moves } = this;
    const { tracks, pathCount, limits } = this.setup;
    const length = moves.lengthAt(x);
    this.x.set(x);
    this.updateScales(false);
    let objective = 0;
    rows.fill(0);
    for (let k = 0; k < layout.steps; k++) {
      if (bent && k < this.activeSteps) this.feedback.correct(k, this.base, x);
      if (bent && layout.offsets[k] !== layout.offsets[k - 1]) moves.project(x, k);
      if (k >= this.activeSteps) continue;
      this.finiteSteps = k;
      this.aimProbe(layout.offsets[k]);
      if (!trajectory.advance(k, x, layout.offsets[k], length)) return Number.NaN;
      const outputs = trajectory.stencils[k].centre;
      objective += outputs[trajectory.costAt];
      for (let s = 0; s < tracks.length; s++)
        objective += this.trackWeight(k, s) * outputs[trajectory.tracksAt + s] ** 2;
      const count = k === layout.steps - 1 ? limits.length : pathCount;
      for (let c = 0; c < count; c++) rows[linearRows + k * pathCount + c] = outputs[trajectory.limitsAt + c];
    }
    this.finiteSteps = this.activeSteps;
    this.x.set(x);
    const moveCost = moves.evaluate(x, rows);
    if (trajectory.costed) objective += moveCost;
    return Number.isFinite(objective) ? objective : Number.NaN;
  }

  private aimProbe(offset: number): void {
    const { x, lower, upper, scale } = this;
    const { inputReach } = this.trajectory.flow;
    for (let j = offset; j < offset + inputReach.length; j++) {
      const size = Math.min(scale[j], upper[j] - lower[j]);
      inputReach[j - offset] = upper[j] - x[j] >= x[j] - lower[j] ? size : -size;
    }
  }

  /** Only a point that is linearized may teach the scales, since a trial may be wild. */
  private updateScales(learn: boolean): void {
    const { n, x, scale, inputScales } = this;
    const { values } = inputScales;
    const first = this.layout.offsets[0];
    for (let j = 0; j < values.length; j++) {
      let peak = Math.abs(this.moves.previousInput?.[j] ?? 0);
      for (let at = first + j; at < n; at += values.length) peak = Math.max(peak, Math.abs(x[at]));
      if (learn || values[j] === 0) inputScales.see(j, peak);
      for (let at = first + j; at < n; at += values.length) scale[at] = values[j];
    }
    if (this.layout.freeLength) scale[0] = x[0] / 4;
  }

  linearize(gradient: Float64Array, jacobian: Float64Array): boolean {
    const { n, x, trajectory, sensitivities, layout, linearRows } = this;
    const { tracks, pathCount, limits } = this.setup;
    this.updateScales(true);
    gradient.fill(0);
    jacobian.fill(0);
    this.base.set(x);
    this.moves.writeJacobian(jacobian, this.scale, this.rowScale);
    if (trajectory.costed) this.moves.addGradient(x, gradient);
    for (let k = 0; k < this.activeSteps; k++) {
      this.feedback.states[k].set(trajectory.states[k]);
      trajectory.revisit(k, x, layout.offsets[k], this.moves.lengthAt(x));
      if (!sensitivities.differentiate(k, this.scale, this.lower, this.upper)) return false;
      const outputs = trajectory.stencils[k].centre;
      sensitivities.addSlope(k, trajectory.costAt, 1, gradient, 0);
      for (let s = 0, at = trajectory.tracksAt; s < tracks.length; s++, at++) {
        sensitivities.addSlope(k, at, 2 * this.trackWeight(k, s) * outputs[at], gradient, 0);
      }
      for (let c = 0; c < (k === layout.steps - 1 ? limits.length : pathCount); c++) {
        const row = linearRows + k * pathCount + c;
        sensitivities.addSlope(k, trajectory.limitsAt + c, 1, jacobian, row * n);
        this.sizeRow(row, outputs[trajectory.limitsAt + c], jacobian);
      }
    }
    return true;
  }

  /** The size of the nearer bound or, where that is next to nothing, of what the inputs can do to the row. */
  private sizeRow(row: number, value: number, jacobian: Float64Array): void {
    const { n, scale } = this;
    const lower = this.lower[n + row];
    const upper = this.upper[n + row];
    const bound = Math.abs(value - lower < upper - value ? lower : upper);
    let reach = 0;
    let latest = 0;
    for (let j = 0; j < n; j++) {
      const effect = Math.abs(jacobian[row * n + j]) * scale[j];
      reach = Math.max(reach, effect);
      latest = effect > 1e-6 * reach ? effect : latest;
    }
    reach = Math.min(reach, 100 * latest);
    const size = bound > 1e-4 * reach && bound < Infinity ? bound : reach || Math.abs(value);
    this.rowScale[row] = steadied(this.rowScale[row], size);
  }

  hessian(multipliers: Float64Array, hessian: Float64Array): void {
    this.assemble(this.newton && !this.gaussNewton ? multipliers : undefined, hessian);
  }

  convexHessian(hessian: Float64Array): boolean {
    if (!this.trajectory.costed || this.setup.tracks.length === 0) return false;
    this.assemble(undefined, hessian);
    return true;
  }

  /** Exact with multipliers. Without them it has the squares of Gauss and Newton, and the cost's own diagonal. */
  private assemble(exact: Float64Array | undefined, hessian: Float64Array): void {
    const { n, x, trajectory, sensitivities, layout, weights, squares } = this;
    const { tracks, pathCount, limits } = this.setup;
    hessian.fill(0);
    weights.fill(0);
    weights[trajectory.costAt] = 1;
    for (let k = this.activeSteps - 1; k >= 0; k--) {
      const outputs = trajectory.stencils[k].centre;
      for (let s = 0, at = trajectory.tracksAt; s < tracks.length; s++, at++) {
        squares[at] = 2 * this.trackWeight(k, s);
        weights[at] = exact ? squares[at] * outputs[at] : 0;
      }
      for (let c = 0; c < limits.length && exact; c++) {
        const present = c < pathCount || k === layout.steps - 1;
        weights[trajectory.limitsAt + c] = present ? -exact[n + this.linearRows + k * pathCount + c] : 0;
      }
      if (exact) trajectory.revisit(k, x, layout.offsets[k], this.moves.lengthAt(x));
      sensitivities.addCurvature(k, weights, squares, exact !== undefined, hessian);
      if (exact) sensitivities.pullBack(k, weights);
    }
    if (trajectory.costed) this.moves.addHessian(hessian);
    for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) hessian[j * n + i] = hessian[i * n + j];
  }
}

/** The relative noise of differences of a model of this precision. */
export function slopeNoiseOf(precision: number): number {
  return Math.max(1e-9, precision ** (2 / 3));
}
