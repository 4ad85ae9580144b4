import { ComputationError, InputError, Matrix } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { shifted } from "../model/arithmetic";
import type { StateSpace } from "../model/linear-model";
import type { Rest } from "./rest";
import { Differences } from "./space/differences";
import type { Tube } from "./tube";

export const STEP_PATH: readonly string[] = ["discretization", "step"];

/** A tube whose states x, input u and output y are deviations from a steady state. A small change then keeps its digits. */
export class Plant {
  readonly size: number;
  /** Whether the reaction's slopes can change. */
  readonly isNonlinear: boolean;
  /** The reaction's, at rest. */
  readonly restSlopes: Float64Array;
  private readonly restRates: Float64Array;
  /** The first state that the outlet depends on. */
  private readonly firstSeen: number;
  private readonly work: Float64Array;

  /** `scale` is about the size of the deviations. With `isLinearized`, the reaction keeps its slopes at rest. */
  constructor(
    readonly tube: Tube,
    readonly rest: Rest,
    readonly scale: number,
    isLinearized: boolean = false,
  ) {
    const { reaction } = tube;
    this.size = rest.states.length;
    this.isNonlinear = reaction !== undefined && !isLinearized;
    this.restRates = rest.states.map((U, i) => reaction?.at(U, i) ?? 0);
    this.restSlopes = rest.states.map((U, i) => reaction?.slope(U, i, scale) ?? 0);
    this.firstSeen = Math.max(
      0,
      tube.output.findIndex((weight) => weight !== 0),
    );
    this.work = new Float64Array(this.size);
  }

  rates(x: Float64Array, u: number, rates: Float64Array): void {
    const { size, restRates, restSlopes } = this;
    const { grid, reaction } = this.tube;
    const { input } = grid;
    const { states } = this.rest;
    grid.transport(x, rates);
    if (reaction && this.isNonlinear)
      for (let i = 0; i < size; i++) rates[i] += input[i] * u + (reaction.at(states[i] + x[i], i) - restRates[i]);
    else for (let i = 0; i < size; i++) rates[i] += input[i] * u + restSlopes[i] * x[i];
  }

  outlet(x: Float64Array, u: number): number {
    const { output, direct } = this.tube;
    let sum = 0;
    for (let i = this.firstSeen; i < output.length; i++) sum += output[i] * x[i];
    return sum + direct * u;
  }

  /** The reaction's, valid until the next call of any method. */
  private slopes(x: Float64Array): Float64Array {
    const { reaction } = this.tube;
    if (!reaction || !this.isNonlinear) return this.restSlopes;
    for (let i = 0; i < this.size; i++) this.work[i] = reaction.slope(this.rest.states[i] + x[i], i, this.scale);
    return this.work;
  }

  /** Prepares the grid to solve with I / `span` - J, where J is the Jacobian at x. */
  factor(x: Float64Array, span: number): void {
    const slopes = this.slopes(x);
    for (let i = 0; i < this.size; i++) this.work[i] = 1 / span - slopes[i];
    if (!this.tube.grid.factor(this.work))
      throw new ComputationError("singular-matrix", "the implicit step is singular. Try a shorter one.", STEP_PATH);
  }

  /** Refuses an explicit step that is unstable at any of these states. `when` says where in a run they lie. */
  requireStable(states: readonly Float64Array[], when?: number): void {
    const { grid, stepping } = this.tube;
    if (stepping?.implicitness !== 0 || !(grid instanceof Differences)) return;
    let limit = stepping.step;
    for (const x of states) {
      const slopes = this.slopes(x);
      if (!grid.isStable(limit, slopes)) limit = grid.largestStableStep(limit, slopes);
    }
    if (limit === stepping.step) return;
    const place = when === undefined ? "" : ` at t = ${show(when)}, where the reaction has become faster`;
    const detail = `the explicit step ${show(stepping.step)} is unstable${place}. The largest stable one is ${show(limit)}. Take a shorter step, or the scheme implicit or crank-nicolson.`;
    throw new InputError("unstable-step", detail, STEP_PATH);
  }

  /** About the steady state. With a fixed step, it is the discrete model of that very scheme. */
  linearModel(): StateSpace {
    const { size: n, tube } = this;
    const { grid, stepping } = tube;
    const seen = { C: new Matrix(1, n, tube.output.slice()), D: Matrix.from([[tube.direct]]) };
    const B = new Matrix(n, 1, grid.input.slice());
    const origin = new Float64Array(n);
    if (!stepping?.implicitness) {
      this.requireStable([origin]);
      const A = grid.matrix().plus(Matrix.diagonal(this.restSlopes));
      if (!stepping) return { A, B, ...seen };
      return { A: shifted(A.scaled(stepping.step), 1), B: B.scaled(stepping.step), ...seen, timeStep: stepping.step };
    }
    // With M = (I / θh - J)⁻¹, the step is x + M (J x + B u) / θ, and M J = M / θh - I.
    const { step, implicitness } = stepping;
    this.factor(origin, implicitness * step);
    const columns = Matrix.identity(n);
    for (let j = 0; j < n; j++) grid.solve(columns.data.subarray(j * n, (j + 1) * n));
    grid.solve(B.data);
    const A = shifted(columns.transpose().scaled(1 / (implicitness * implicitness * step)), 1 - 1 / implicitness);
    return { A, B: B.scaled(1 / implicitness), ...seen, timeStep: step };
  }
}
