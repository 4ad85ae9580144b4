import { vectors } from "@ostwald/numerics/internal";
import { differenceStep } from "../model/dynamics";
import type { Setup } from "../problem/setup";
import type { Layout } from "./layout";
import type { Trajectory } from "./trajectory";

/**
 * Derivatives along a trajectory by the chain rule. Only single steps are differenced, so the work of the model grows
 * with the length of the horizon and not with its square.
 */
export class Sensitivities {
  /** The most by which the second half of the horizon magnifies the effect of the inputs on a state. */
  growth = 0;
  /** For each state, how far the inputs can move it halfway along. */
  private readonly halfway: Float64Array;
  /** For each step, the derivative of each argument by the n variables, one argument after another. */
  private readonly arguments: Float64Array[];
  /** For each state, the most that one scale of an input has done to it within one step. */
  private readonly direct: Float64Array;
  private readonly adjoint: Float64Array;
  private readonly local: Float64Array;
  private readonly mixed: Float64Array;
  private readonly argumentCount: number;

  constructor(
    private readonly setup: Setup,
    private readonly layout: Layout,
    private readonly trajectory: Trajectory,
  ) {
    const { size, inputCount, stateCount } = setup.dynamics;
    const { n, steps, offsets } = layout;
    const count = trajectory.point.length;
    this.argumentCount = count;
    this.arguments = vectors(steps, count * n);
    for (const [k, rows] of this.arguments.entries()) {
      for (let j = 0; j < inputCount; j++) rows[(size + j) * n + offsets[k] + j] = 1;
      if (layout.freeLength) rows[(count - 1) * n] = 1;
    }
    [this.direct, this.halfway, this.adjoint] = vectors(3, stateCount);
    this.local = new Float64Array(count * count);
    this.mixed = new Float64Array(n);
  }

  /**
   * Differences the step that the trajectory has in hand, and carries the derivatives on to the next. Each state is moved
   * in proportion to how far the inputs can move it, which needs no knowledge of its units.
   */
  differentiate(k: number, scale: Float64Array, lower: Float64Array, upper: Float64Array): boolean {
    const { direct, halfway, trajectory, layout } = this;
    const { dynamics } = this.setup;
    const { stateCount, size, inputCount } = dynamics;
    const { n } = layout;
    const { point, outputCount } = trajectory;
    const stencil = trajectory.stencils[k];
    const rows = this.arguments[k];
    const offset = layout.offsets[k];
    if (k === 0) {
      direct.fill(0);
      halfway.fill(0);
      this.growth = 0;
    }
    for (let i = 0; i < stateCount; i++) {
      let reach = 0;
      for (let j = 0; j < offset + inputCount; j++) reach = Math.max(reach, Math.abs(rows[i * n + j]) * scale[j]);
      if (k === layout.steps >> 1) halfway[i] = reach;
      if (halfway[i] > 0) this.growth = Math.max(this.growth, reach / Math.max(halfway[i], Math.abs(point[i])));
      // Far along an unstable trajectory the linear reach is a fiction.
      const capped = Math.min(reach, Math.max(100 * direct[i], Math.abs(point[i])) || reach);
      if (!stencil.along(i, reach > 0 ? differenceStep(dynamics, point[i], capped) : 0, -Infinity, Infinity))
        return false;
    }
    for (let a = size; a < size + inputCount + (layout.freeLength ? 1 : 0); a++) {
      const j = a < size + inputCount ? offset + a - size : 0;
      if (!stencil.along(a, differenceStep(dynamics, point[a], scale[j]), lower[j], upper[j])) return false;
      for (let i = 0; i < stateCount; i++) {
        direct[i] = Math.max(direct[i], Math.abs(stencil.slopes[a * outputCount + i]) * scale[j]);
      }
    }
    if (k + 1 < layout.steps) {
      const next = this.arguments[k + 1].fill(0, 0, stateCount * n);
      for (let i = 0; i < stateCount; i++) this.addSlope(k, i, 1, next, i * n);
    }
    return true;
  }

  /** Adds `weight` times the gradient of an output of step k to the n entries of `target` from `start`. */
  addSlope(k: number, output: number, weight: number, target: Float64Array, start: number): void {
    const { n, offsets } = this.layout;
    const { outputCount, stencils } = this.trajectory;
    const { slopes } = stencils[k];
    const rows = this.arguments[k];
    const width = offsets[k] + this.setup.dynamics.inputCount;
    for (let a = 0; a < this.argumentCount; a++) {
      const factor = weight * slopes[a * outputCount + output];
      if (factor !== 0) for (let j = 0; j < width; j++) target[start + j] += factor * rows[a * n + j];
    }
  }

  /**
   * Adds to the lower triangle of `hessian` that of Σ weight × output + Σ square × output² / 2 for the step in hand, with
   * the squared outputs taken as linear. Unless `crossed`, it leaves out the terms that need further evaluations.
   */
  addCurvature(k: number, weights: Float64Array, squares: Float64Array, crossed: boolean, hessian: Float64Array): void {
    const { local, mixed, argumentCount: count } = this;
    const { n, offsets } = this.layout;
    const { outputCount, tracksAt, limitsAt, stencils } = this.trajectory;
    const stencil = stencils[k];
    const { slopes } = stencil;
    const rows = this.arguments[k];
    const width = offsets[k] + this.setup.dynamics.inputCount;
    for (let a = 0; a < count; a++) {
      for (let b = 0; b <= a; b++) {
        let sum = crossed || a === b ? stencil.second(a, b, weights) : 0;
        for (let i = tracksAt; i < limitsAt; i++)
          sum += squares[i] * slopes[a * outputCount + i] * slopes[b * outputCount + i];
        local[a * count + b] = local[b * count + a] = sum;
      }
    }
    for (let a = 0; a < count; a++) {
      if (stencil.offsets[a] === 0) continue;
      mixed.fill(0);
      for (let b = 0; b < count; b++) {
        const factor = local[a * count + b];
        if (factor !== 0) for (let j = 0; j < width; j++) mixed[j] += factor * rows[b * n + j];
      }
      for (let i = 0; i < width; i++) {
        const factor = rows[a * n + i];
        if (factor !== 0) for (let j = 0; j <= i; j++) hessian[i * n + j] += factor * mixed[j];
      }
    }
  }

  /** Replaces the weights of the next state by those of step k's own state: one step of the adjoint equation. */
  pullBack(k: number, weights: Float64Array): void {
    const { adjoint } = this;
    const { outputCount, stencils } = this.trajectory;
    const { slopes } = stencils[k];
    for (let a = 0; a < adjoint.length; a++) {
      let sum = 0;
      for (let i = 0; i < outputCount; i++) sum += weights[i] * slopes[a * outputCount + i];
      adjoint[a] = sum;
    }
    weights.set(adjoint);
  }
}
