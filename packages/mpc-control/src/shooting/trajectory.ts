import type { ComputationError } from "@ostwald/numerics";
import { rejected, Stencil, vectors } from "@ostwald/numerics/internal";
import { Flow } from "../model/flow";
import type { Mesh } from "../model/mesh";
import type { Setup, Signal } from "../problem/setup";

/**
 * The model along a horizon. Each step maps its arguments (state, input, step length) to its outputs (next state, cost,
 * tracking errors, constrained quantities), and has a stencil for the derivatives of that map.
 */
export class Trajectory {
  readonly flow: Flow;
  start = 0;
  /** Whether the costs are wanted. */
  costed = true;
  /** The state at the start of each step, and at the end. */
  readonly states: Float64Array[];
  /** The arguments of the step in hand. */
  readonly point: Float64Array;
  /** The outputs of step k are `stencils[k].centre`. */
  readonly stencils: Stencil[];
  readonly outputCount: number;
  /** Where the cost, the tracking errors and the constrained quantities begin among the outputs. */
  readonly costAt: number;
  readonly tracksAt: number;
  readonly limitsAt: number;
  private readonly meshes: Mesh[];
  private readonly signals: readonly Signal[];
  private readonly x: Float64Array;
  private readonly u: Float64Array;
  private step = 0;

  constructor(
    private readonly setup: Setup,
    readonly steps: number,
  ) {
    const { size, stateCount, inputCount } = setup.dynamics;
    this.flow = new Flow(setup.dynamics, setup.runningCost);
    this.signals = [...setup.tracks, ...setup.limits].map(({ index, function: read, reference, at }) => ({
      index,
      function: read,
      reference,
      at,
    }));
    this.costAt = stateCount;
    this.tracksAt = stateCount + 1;
    this.limitsAt = this.tracksAt + setup.tracks.length;
    this.outputCount = this.limitsAt + setup.limits.length;
    this.states = vectors(steps + 1, size);
    this.point = new Float64Array(size + inputCount + 1);
    this.x = this.point.subarray(0, size);
    this.u = this.point.subarray(size, size + inputCount);
    const replay = (values: Float64Array): boolean => this.outputs(values, true);
    this.stencils = Array.from({ length: steps }, () => new Stencil(this.point, this.outputCount, replay));
    this.meshes = this.stencils.map(() => this.flow.newMesh());
  }

  /** Forgets all that earlier runs have taught. */
  clear(): void {
    for (const mesh of this.meshes) {
      mesh.count = 0;
      mesh.stiff = false;
    }
  }

  /** Takes step k with the inputs that start at `offset` of `variables`. Returns false if anything is not finite. */
  advance(k: number, variables: Float64Array, offset: number, length: number): boolean {
    this.select(k, variables, offset, length);
    if (!this.outputs(this.stencils[k].centre, false)) return false;
    this.states[k + 1].set(this.flow.next);
    return true;
  }

  /** Returns to a step already taken, so that its stencil can be used. */
  revisit(k: number, variables: Float64Array, offset: number, length: number): void {
    this.select(k, variables, offset, length);
    if (this.meshes[k].stiff) this.outputs(this.stencils[k].centre, false);
  }

  private select(k: number, variables: Float64Array, offset: number, length: number): void {
    const { x, u, point } = this;
    const state = this.states[k];
    this.step = k;
    for (let i = 0; i < x.length; i++) x[i] = state[i];
    for (let j = 0; j < u.length; j++) u[j] = variables[offset + j];
    point[point.length - 1] = length;
  }

  private outputs(values: Float64Array, replay: boolean): boolean {
    const { x, u, flow, step, signals, costAt, tracksAt, costed } = this;
    const { stageCost, terminalCost } = this.setup;
    const { next } = flow;
    const length = this.point[this.point.length - 1];
    const t = this.start + step * length;
    const end = this.start + (step + 1) * length;
    const last = step === this.steps - 1;
    if (!flow.advance(t, length, x, u, this.meshes[step], replay)) return false;
    for (let i = 0; i < costAt; i++) values[i] = next[i];
    try {
      let cost = costed ? flow.integral : 0;
      if (costed && stageCost) cost += stageCost(end, next, u);
      if (costed && last && terminalCost) cost += terminalCost(end, next, u);
      if (!Number.isFinite(cost)) return false;
      values[costAt] = cost;
      for (let s = 0; s < signals.length; s++) {
        const { index, function: read, reference, at } = signals[s];
        let value = 0;
        if (index >= 0) value = index < x.length ? next[index] : u[index - x.length];
        else if (read && at === "start") value = read(t, x, u);
        else if (read && (last || at === "end")) value = read(end, next, u);
        value -= typeof reference === "number" ? reference : reference(end);
        if (!Number.isFinite(value)) return false;
        values[tracksAt + s] = value;
      }
    } catch (error) {
      rejected(error);
      flow.fault = error as ComputationError;
      return false;
    }
    return true;
  }
}
