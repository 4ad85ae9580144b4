import { ComputationError } from "@ostwald/numerics";
import { rejected, show, vectors } from "@ostwald/numerics/internal";
import { clamp, type Dynamics } from "./dynamics";
import type { Extrapolation, RungeKutta } from "./schemes";

/** The relative distance of the neighbouring trajectory, and that within which a mesh is used again. */
const PROBE = 1e-6;
const NEARBY = 1e-4;
const MOST_EXPLICIT_TRIES = 100;
const MOST_IMPLICIT_TRIES = 2000;
const SHORTEST_SHARE = 1e-13;

/** The integration steps across one sample, and the start that they were chosen for. */
export class Mesh {
  /** As shares of the sample. Only the first `count` are in use. */
  readonly shares: number[] = [];
  count = 0;
  stiff = false;
  t = 0;
  length = 0;
  readonly floors: Float64Array;
  readonly state: Float64Array;
  readonly input: Float64Array;

  constructor(integrated: number, { size, inputCount }: Dynamics) {
    this.floors = new Float64Array(integrated);
    this.state = new Float64Array(size);
    this.input = new Float64Array(inputCount);
  }

  serves(t: number, length: number, x: Float64Array, u: Float64Array): boolean {
    if (this.count === 0 || Math.abs(t - this.t) + Math.abs(length - this.length) > NEARBY * length) return false;
    return near(x, this.state) && near(u, this.input);
  }

  anchor(t: number, length: number, x: Float64Array, u: Float64Array): void {
    this.t = t;
    this.length = length;
    this.state.set(x);
    this.input.set(u);
  }
}

function near(a: Float64Array, b: Float64Array): boolean {
  for (let i = 0; i < a.length; i++) if (!(Math.abs(a[i] - b[i]) <= NEARBY * Math.abs(b[i]))) return false;
  return true;
}

/**
 * Chooses meshes. The error is controlled along the trajectory and in its difference from a neighbour: at a steady state
 * any step is exact, yet the derivatives of a long one would be worthless.
 */
export class Mesher {
  /** What to add to each input for the neighbour, in millionths. */
  readonly inputReach: Float64Array;
  private readonly y: Float64Array;
  private readonly trial: Float64Array;
  private readonly error: Float64Array;
  private readonly probe: Float64Array;
  private readonly probeTrial: Float64Array;
  private readonly probeError: Float64Array;
  private readonly probeInput: Float64Array;
  private readonly peaks: Float64Array;
  private fault: ComputationError | undefined;

  constructor(
    private readonly dynamics: Dynamics,
    private readonly n: number,
    private readonly explicit: RungeKutta,
    private readonly implicit: Extrapolation,
  ) {
    [this.y, this.trial, this.error, this.probe, this.probeTrial, this.probeError, this.peaks] = vectors(7, n);
    [this.inputReach, this.probeInput] = vectors(2, dynamics.inputCount);
  }

  /** Fills an anchored mesh for the start `y`. Throws a `ComputationError` if the sample cannot be crossed. */
  choose(mesh: Mesh, y: Float64Array): void {
    const { n, peaks } = this;
    const { floors } = mesh;
    // A state that starts from zero has no size until a pass has found one.
    for (let i = 0; i < n; i++) floors[i] = 0.01 * Math.abs(y[i]);
    for (let pass = 0, settled = false; !settled && pass < 40; pass++) {
      const tries = mesh.stiff ? MOST_EXPLICIT_TRIES / 8 : MOST_EXPLICIT_TRIES;
      if (!this.march(mesh, y, false, tries) && !this.march(mesh, y, true, MOST_IMPLICIT_TRIES)) {
        mesh.count = 0;
        mesh.stiff = false;
        const detail = `the rates are not finite, or the solution blows up, in the step from t = ${show(mesh.t)}`;
        throw this.fault ?? new ComputationError("step-too-small", detail);
      }
      settled = true;
      for (let i = 0; i < n; i++) {
        if (y[i] !== 0 || peaks[i] === 0 || (floors[i] > 0 && floors[i] <= 2 * peaks[i])) continue;
        floors[i] = 0.1 * peaks[i];
        settled = false;
      }
    }
  }

  private march(mesh: Mesh, start: Float64Array, stiff: boolean, mostTries: number): boolean {
    const { n, y, trial, probe, probeTrial, probeInput, peaks } = this;
    const { order } = stiff ? this.implicit : this.explicit;
    y.set(start);
    peaks.fill(0);
    for (let i = 0; i < n; i++) probe[i] = y[i] * (1 + PROBE * Math.cos(i));
    for (let j = 0; j < probeInput.length; j++) probeInput[j] = mesh.input[j] + PROBE * this.inputReach[j];
    mesh.count = 0;
    mesh.stiff = stiff;
    this.fault = undefined;
    for (let tries = 0, done = 0, share = 1; tries < mostTries; tries++) {
      const last = done + 1.05 * share >= 1;
      if (last) share = 1 - done;
      const error = this.attempt(mesh, mesh.t + done * mesh.length, share * mesh.length);
      if (error <= 1 || (share <= SHORTEST_SHARE && error < Infinity)) {
        mesh.shares[mesh.count++] = share;
        y.set(trial);
        probe.set(probeTrial);
        for (let i = 0; i < n; i++) peaks[i] = Math.max(peaks[i], Math.abs(y[i]));
        if (last) return true;
        done += share;
      } else if (share <= SHORTEST_SHARE) return false;
      share = Math.max(share * (clamp(0.85 * error ** (-1 / order), 0.1, 5) || 0.1), SHORTEST_SHARE);
    }
    return false;
  }

  /** The error of a step as a share of what is allowed; NaN if the step fails. */
  private attempt(mesh: Mesh, t: number, h: number): number {
    const { n, y, trial, error, probe, probeTrial, probeError } = this;
    const { tolerance } = this.dynamics;
    const scheme = mesh.stiff ? this.implicit : this.explicit;
    trial.set(y);
    probeTrial.set(probe);
    try {
      this.implicit.slot = 0;
      if (mesh.stiff) this.implicit.prepare(t, h, y, mesh.input, mesh.floors);
      scheme.attempt(t, h, trial, mesh.input, error);
    } catch (fault) {
      this.fault = fault as ComputationError;
      return rejected(fault);
    }
    try {
      scheme.attempt(t, h, probeTrial, this.probeInput, probeError);
    } catch (fault) {
      probeError.fill(rejected(fault));
    }
    // A neighbour that has left the model's domain is done without.
    if (!probeError.every(Number.isFinite)) {
      probeTrial.set(trial);
      probeError.set(error);
    }
    const slopeTolerance = clamp(1e3 * tolerance, 1e-5, 0.01);
    let worst = 0;
    for (let i = 0; i < n; i++) {
      if (!Number.isFinite(trial[i] + error[i])) return Number.NaN;
      if (mesh.floors[i] === 0) continue;
      const response = Math.abs(probeTrial[i] - trial[i]) / PROBE;
      const size = Math.max(Math.abs(y[i]), Math.abs(trial[i]), mesh.floors[i], 1e-3 * response);
      const slopeError = Math.abs(probeError[i] - error[i]) / (PROBE * Math.max(size, response));
      worst = Math.max(worst, Math.abs(error[i]) / (tolerance * size), slopeError / slopeTolerance);
    }
    return worst;
  }
}
