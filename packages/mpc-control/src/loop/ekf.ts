import {
  invalidValue,
  largestSize,
  rejected,
  requireBounds,
  requireEach,
  requireFinite,
  requireFunction,
  requireKnownKeys,
  requireNonNegative,
  requirePositive,
  requireVector,
  Stencil,
  show,
  vectors,
} from "@ostwald/numerics/internal";
import { checkModel, clamp, type Dynamics, differenceStep } from "../model/dynamics";
import { Flow } from "../model/flow";
import type { Mesh } from "../model/mesh";
import { Noise, requireMeasured } from "./noise";
import type { Ekf, EkfProblem, EstimatorReport, Measure } from "./types";

const KEYS = ["model", "sampleTime", "measure", "noise", "initial", "initialSd", "processSd", "lower", "upper"];

/** An extended Kalman filter for the states and the disturbances of a model. */
export function createEkf(problem: EkfProblem): Ekf {
  return new ExtendedKalmanFilter(problem);
}

class ExtendedKalmanFilter implements Ekf {
  readonly sampleTime: number;
  private readonly dynamics: Dynamics;
  private readonly flow: Flow;
  private mesh: Mesh;
  private readonly measure: Measure;
  private readonly noise: Noise;
  private readonly initial: Float64Array;
  private readonly initialSd: Float64Array;
  private readonly processSd: Float64Array;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly x: Float64Array;
  /** The covariance, a linear map to apply to it, and their product. */
  private readonly p: Float64Array;
  private readonly map: Float64Array;
  private readonly product: Float64Array;
  private readonly gain: Float64Array;
  private readonly shift: Float64Array;
  private readonly transition: Stencil;
  private readonly observation: Stencil;
  private t = 0;
  private input: Float64Array = new Float64Array(0);

  constructor(problem: EkfProblem) {
    requireKnownKeys(problem, [], KEYS);
    this.dynamics = checkModel(problem.model, "model");
    const { size } = this.dynamics;
    requireFunction(problem.measure, ["measure"]);
    this.measure = problem.measure;
    this.sampleTime = requirePositive(problem.sampleTime, ["sampleTime"]);
    this.noise = new Noise(problem.noise);
    this.initial = requireVector(problem.initial, ["initial"], size);
    this.initialSd = requireEach(problem.initialSd, ["initialSd"], size, requireNonNegative);
    this.processSd = requireEach(problem.processSd ?? new Float64Array(size), ["processSd"], size, requireNonNegative);
    [this.lower, this.upper] = requireBounds(problem.lower, problem.upper, size);
    for (const [i, value] of this.initial.entries()) {
      if (value >= this.lower[i] && value <= this.upper[i]) continue;
      throw invalidValue(["initial", i], `a value from ${show(this.lower[i])} to ${show(this.upper[i])}`, value);
    }
    this.flow = new Flow(this.dynamics);
    this.mesh = this.flow.newMesh();
    [this.x, this.gain, this.shift] = vectors(3, size);
    [this.p, this.map, this.product] = vectors(3, size * size);
    this.transition = new Stencil(this.x, size, (values) => this.advance(values, true));
    this.observation = new Stencil(this.x, this.noise.count, (values) => this.observe(values));
    this.reset();
  }

  get state(): Float64Array {
    return this.x.slice();
  }

  get sd(): Float64Array {
    return this.x.map((_, i) => this.sdOf(i));
  }

  get covariance(): Float64Array[] {
    const n = this.x.length;
    return Array.from(this.x, (_, i) => this.p.slice(i * n, (i + 1) * n));
  }

  reset(): void {
    this.x.set(this.initial);
    this.p.fill(0);
    this.addVariance(this.initialSd);
    this.mesh = this.flow.newMesh();
  }

  predict(t: number, input: ArrayLike<number>): EstimatorReport {
    const { x, map, transition } = this;
    const n = x.length;
    this.hold(t, input);
    this.flow.inputReach.set(this.input);
    let updated = this.advance(transition.centre, false) && this.differentiate(transition);
    if (updated) {
      for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) map[i * n + j] = transition.slopes[j * n + i];
      updated = this.transform();
    }
    if (updated) for (let i = 0; i < n; i++) x[i] = clamp(transition.centre[i], this.lower[i], this.upper[i]);
    this.addVariance(this.processSd);
    return { status: updated ? "updated" : "failed" };
  }

  /** The values are taken in one at a time, so that no matrix is inverted and their units do not matter. */
  correct(t: number, measured: ArrayLike<number | null>, input: ArrayLike<number>): EstimatorReport {
    const { x, p, map, gain, shift, noise } = this;
    const { centre, slopes } = this.observation;
    const [n, m] = [x.length, noise.count];
    const values = requireEach(measured, ["measured"], m, (v, path) =>
      v === null ? Number.NaN : requireFinite(v, path),
    );
    this.hold(t, input);
    if (!this.observe(centre) || !this.differentiate(this.observation)) return { status: "failed" };
    shift.fill(0);
    for (let r = 0; r < m; r++) {
      const variance = noise.sdOf(r, centre[r] || values[r]) ** 2;
      let innovation = values[r] - centre[r];
      let total = variance;
      for (let i = 0; i < n; i++) {
        gain[i] = 0;
        for (let j = 0; j < n; j++) gain[i] += p[i * n + j] * slopes[j * m + r];
        total += slopes[i * m + r] * gain[i];
        innovation -= slopes[i * m + r] * shift[i];
      }
      if (Number.isNaN(innovation) || !(total > 0 && total < Infinity)) continue;
      for (let i = 0; i < n; i++) {
        gain[i] /= total;
        shift[i] += gain[i] * innovation;
        for (let j = 0; j < n; j++) map[i * n + j] = (i === j ? 1 : 0) - gain[i] * slopes[j * m + r];
      }
      // Joseph's form keeps the covariance positive even for a measurement without noise.
      this.transform();
      for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) p[i * n + j] += gain[i] * gain[j] * variance;
    }
    for (let i = 0; i < n; i++) x[i] = clamp(x[i] + shift[i], this.lower[i], this.upper[i]);
    return { status: "updated" };
  }

  private hold(t: number, input: ArrayLike<number>): void {
    this.t = requireFinite(t, ["t"]);
    this.input = requireVector(input, ["input"], this.dynamics.inputCount);
  }

  private sdOf(i: number): number {
    return Math.sqrt(Math.max(0, this.p[i * this.x.length + i]));
  }

  private addVariance(sd: Float64Array): void {
    for (let i = 0; i < sd.length; i++) this.p[i * sd.length + i] += sd[i] ** 2;
  }

  private advance(values: Float64Array, replay: boolean): boolean {
    const finite = this.flow.advance(this.t, this.sampleTime, this.x, this.input, this.mesh, replay);
    values.set(this.flow.next);
    return finite;
  }

  private observe(values: Float64Array): boolean {
    try {
      const measured = this.measure(this.t, this.x, this.input);
      requireMeasured(measured, values.length);
      values.set(measured);
    } catch (error) {
      values.fill(rejected(error));
    }
    return largestSize(values) < Infinity;
  }

  /** Each state is moved in proportion to its uncertainty, unless that is so vast as to mean "unknown". */
  private differentiate(stencil: Stencil): boolean {
    const { x } = this;
    for (let j = 0; j < x.length; j++) {
      const sd = this.sdOf(j);
      const reach = Math.min(sd, Math.max(Math.abs(x[j]), 1e-3 * sd));
      const step = sd > 0 ? differenceStep(this.dynamics, x[j], reach) : 0;
      if (!stencil.along(j, step, this.lower[j], this.upper[j])) return false;
    }
    return true;
  }

  /** Replaces P by M P M', unless that would overflow. */
  private transform(): boolean {
    const { p, map, product } = this;
    const n = this.x.length;
    product.fill(0);
    for (let i = 0; i < n; i++) {
      for (let k = 0; k < n; k++) for (let j = 0; j < n; j++) product[i * n + j] += map[i * n + k] * p[k * n + j];
    }
    if (!(n * largestSize(product) * largestSize(map) < Infinity)) return false;
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++) {
        let sum = 0;
        for (let k = 0; k < n; k++) sum += product[i * n + k] * map[j * n + k];
        p[i * n + j] = p[j * n + i] = sum;
      }
    }
    return true;
  }
}
