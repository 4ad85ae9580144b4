import type { ComputationError } from "@ostwald/numerics";
import { rejected, vectors } from "@ostwald/numerics/internal";
import { type Dynamics, requireAllRates } from "./dynamics";
import { Mesh, Mesher } from "./mesh";
import { Extrapolation, type HeldSystem, RungeKutta } from "./schemes";
import type { ContinuousModel, StateFunction } from "./types";

/** Carries a model across one sample. A model that is not finite, or throws a `ComputationError`, gives false. */
export class Flow {
  /** The state at the end of the last sample. */
  readonly next: Float64Array;
  /** The running cost over it. */
  integral = 0;
  /** The last error that spoilt a sample. */
  fault: ComputationError | undefined;
  evaluations = 0;
  /** A sensible change of each input, in a direction that its bounds allow. The owner may set it. */
  readonly inputReach: Float64Array;
  private isChecked = false;
  /** The states, then any running cost. */
  private readonly y: Float64Array;
  private readonly error: Float64Array;
  /** The model's arguments, where disturbances or a running cost make them differ from `y`. */
  private readonly x: Float64Array;
  private readonly dxdt: Float64Array;
  private readonly explicit: RungeKutta;
  private readonly implicit: Extrapolation;
  private readonly mesher: Mesher;

  constructor(
    private readonly dynamics: Dynamics,
    private readonly runningCost?: StateFunction,
  ) {
    const { size, stateCount, continuous } = dynamics;
    const n = stateCount + (runningCost ? 1 : 0);
    [this.next, this.x, this.dxdt] = vectors(3, size);
    [this.y, this.error] = vectors(2, n);
    const system: HeldSystem = continuous && !runningCost && size === stateCount ? continuous : this;
    this.explicit = new RungeKutta(system, n);
    this.implicit = new Extrapolation(system, n);
    this.mesher = new Mesher(dynamics, n, this.explicit, this.implicit);
    this.inputReach = this.mesher.inputReach;
  }

  newMesh(): Mesh {
    return new Mesh(this.y.length, this.dynamics);
  }

  rates(t: number, y: Float64Array, u: Float64Array, dydt: Float64Array): void {
    const { x, dxdt, runningCost } = this;
    const { stateCount, continuous } = this.dynamics;
    for (let i = 0; i < stateCount; i++) x[i] = y[i];
    (continuous as ContinuousModel).rates(t, x, u, dxdt);
    for (let i = 0; i < stateCount; i++) dydt[i] = dxdt[i];
    if (runningCost) dydt[stateCount] = runningCost(t, x, u);
  }

  /**
   * Crosses the sample from `t`, adapting `mesh` as needed. A `replay` is for a start near that of the last call that
   * was none: it takes the same steps, so that the two differ smoothly.
   */
  advance(t: number, length: number, x: Float64Array, u: Float64Array, mesh: Mesh, replay: boolean): boolean {
    const { next, y } = this;
    const { discrete, stateCount, size, substeps } = this.dynamics;
    this.evaluations++;
    try {
      if (discrete) {
        for (let i = 0; i < stateCount; i++) next[i] = Number.NaN;
        discrete.next(t, x, u, next);
      } else {
        if (!this.isChecked) requireAllRates(this.dynamics, t, x, u);
        this.isChecked = true;
        for (let i = 0; i < stateCount; i++) y[i] = x[i];
        for (let i = stateCount; i < size; i++) this.x[i] = x[i];
        if (this.runningCost) y[stateCount] = 0;
        const h = length / substeps;
        for (let k = 0; k < substeps; k++) this.explicit.step(t + k * h, h, y, u);
        if (substeps === 0) this.follow(t, length, x, u, mesh, replay);
        for (let i = 0; i < stateCount; i++) next[i] = y[i];
        if (this.runningCost) this.integral = y[stateCount];
      }
    } catch (error) {
      rejected(error);
      this.fault = error as ComputationError;
      return false;
    }
    for (let i = stateCount; i < size; i++) next[i] = x[i];
    for (let i = 0; i < stateCount; i++) if (!Number.isFinite(next[i])) return false;
    return true;
  }

  private follow(t: number, length: number, x: Float64Array, u: Float64Array, mesh: Mesh, replay: boolean): void {
    const { y, explicit, implicit } = this;
    if (!replay && !mesh.serves(t, length, x, u)) {
      mesh.anchor(t, length, x, u);
      this.mesher.choose(mesh, y);
    }
    for (let k = 0, now = t; k < mesh.count; k++) {
      const h = mesh.shares[k] * length;
      if (mesh.stiff) {
        implicit.slot = k;
        if (!replay) implicit.prepare(now, h, y, u, mesh.floors);
        implicit.attempt(now, h, y, u, this.error);
      } else {
        explicit.step(now, h / 2, y, u);
        explicit.step(now + h / 2, h / 2, y, u);
      }
      now += h;
    }
  }

  /** Why the last sample failed, for a message. */
  get cause(): string {
    return this.fault?.message ?? "a value is not finite";
  }
}
