import { clamp } from "../model/dynamics";
import type { Setup } from "../problem/setup";
import type { Layout } from "./layout";

/** The part of the program that needs no model: the changes of the inputs, with their limits and their cost. */
export class Moves {
  previousInput: Float64Array | undefined;
  /** The step length or, if that is a variable, its first guess. */
  fixedLength = 0;

  constructor(
    private readonly setup: Setup,
    private readonly layout: Layout,
  ) {}

  lengthAt(x: Float64Array): number {
    return this.layout.freeLength ? x[0] : this.fixedLength;
  }

  /** The move of input j at the first step of a block. A first move with nothing before it is none. */
  at(x: Float64Array, step: number, j: number): number {
    const at = this.layout.offsets[step] + j;
    if (step > 0) return x[at] - x[at - this.setup.inputs.length];
    return this.previousInput ? x[at] - this.previousInput[j] : 0;
  }

  /** Writes the linear rows, and returns the cost. */
  evaluate(x: Float64Array, rows: Float64Array): number {
    const { inputs, moves } = this.setup;
    const length = this.lengthAt(x);
    let cost = 0;
    let row = 0;
    for (const step of this.layout.firstSteps) {
      for (const { input, rate = 0 } of moves) rows[row++] = this.at(x, step, input) - rate * length;
      for (let j = 0; j < inputs.length; j++) cost += inputs[j].moveWeight * this.at(x, step, j) ** 2;
    }
    return cost;
  }

  writeJacobian(jacobian: Float64Array, scale: Float64Array, rowScale: Float64Array): void {
    const { n, firstSteps, offsets, freeLength } = this.layout;
    const { inputs, moves } = this.setup;
    let row = 0;
    for (const step of firstSteps) {
      for (const { input, rate = 0 } of moves) {
        const at = offsets[step] + input;
        if (freeLength) jacobian[row * n] = -rate;
        if (step > 0 || this.previousInput) jacobian[row * n + at] = 1;
        if (step > 0) jacobian[row * n + at - inputs.length] = -1;
        rowScale[row++] = scale[at];
      }
    }
  }

  addGradient(x: Float64Array, gradient: Float64Array): void {
    const { firstSteps, offsets } = this.layout;
    const { inputs } = this.setup;
    for (const step of firstSteps) {
      for (let j = 0; j < inputs.length; j++) {
        const slope = 2 * inputs[j].moveWeight * this.at(x, step, j);
        gradient[offsets[step] + j] += slope;
        if (step > 0) gradient[offsets[step] + j - inputs.length] -= slope;
      }
    }
  }

  /** To the lower triangle. */
  addHessian(hessian: Float64Array): void {
    const { n, offsets } = this.layout;
    const { inputs } = this.setup;
    for (let at = offsets[0]; at < n; at++) {
      const before = at - inputs.length;
      const weight = 2 * inputs[(at - offsets[0]) % inputs.length].moveWeight;
      if (before >= offsets[0]) {
        hessian[before * n + before] += weight;
        hessian[at * n + before] -= weight;
      } else if (!this.previousInput) continue;
      hessian[at * n + at] += weight;
    }
  }

  /** Brings the inputs of the block that starts at `step` within their hard limits. */
  project(x: Float64Array, step: number): void {
    const { inputs, moves } = this.setup;
    const offset = this.layout.offsets[step];
    const length = this.lengthAt(x);
    for (const { input, rate = 0, lower, upper, penalty } of moves) {
      const before = step > 0 ? x[offset + input - inputs.length] : this.previousInput?.[input];
      if (penalty < Infinity || before === undefined) continue;
      x[offset + input] = clamp(x[offset + input], before + rate * length + lower, before + rate * length + upper);
    }
    for (let j = 0; j < inputs.length; j++) x[offset + j] = clamp(x[offset + j], inputs[j].lower, inputs[j].upper);
  }

  /** Whether input j has `step` to itself, and lies more than `margin` inside its bounds and the limits of its moves. */
  isFree(x: Float64Array, step: number, j: number, margin: number): boolean {
    const { offsets, steps } = this.layout;
    const { inputs, moves } = this.setup;
    if (offsets[step] === offsets[step - 1] || offsets[step] === offsets[step + 1]) return false;
    const value = x[offsets[step] + j];
    let room = Math.min(value - inputs[j].lower, inputs[j].upper - value);
    for (const { input, rate = 0, lower, upper } of moves) {
      for (let k = step; input === j && k < Math.min(step + 2, steps); k++) {
        const row = this.at(x, k, j) - rate * this.lengthAt(x);
        room = Math.min(room, row - lower, upper - row);
      }
    }
    return room > margin;
  }
}
