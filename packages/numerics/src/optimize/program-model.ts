import { requireVector } from "../algebra/matrix";
import { largestSize } from "../algebra/vectors";
import type { ComputationError } from "../errors";
import { invalidValue, requireInteger, requireKnownKeys, requirePositive, show } from "../validate";
import { requireBetween, requireBounds, requireEach, requireFunction } from "./bounds";
import { probeScale } from "./probe-scale";
import { type SqpModel, steadied } from "./sqp-model";
import { rejected, Stencil } from "./stencil";
import type { NonlinearProgram } from "./types";

const KEYS = ["start", "evaluate", "equalities", "inequalities", "lower", "upper", "derivatives", "scale", "precision"];

/** A `NonlinearProgram`, checked, scaled and differentiated. */
export class ProgramModel implements SqpModel {
  readonly n: number;
  readonly m: number;
  readonly start: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly penalty: Float64Array;
  readonly scale: Float64Array;
  readonly rowScale: Float64Array;
  readonly valueNoise: number;
  readonly slopeNoise: number;
  readonly linearRows = 0;
  readonly newton = false;
  evaluations = 0;
  /** The last error that rejected a point. */
  fault: ComputationError | undefined;
  private readonly x: Float64Array;
  private readonly constraints: Float64Array;
  /** Its values are the constraints, then the objective. */
  private readonly stencil: Stencil;
  private readonly weights: Float64Array;
  private readonly leastScale: Float64Array;
  private readonly relativeStep: number;

  constructor(private readonly program: NonlinearProgram) {
    requireKnownKeys(program, [], KEYS);
    requireFunction(program.evaluate, ["evaluate"]);
    if (program.derivatives !== undefined) requireFunction(program.derivatives, ["derivatives"]);
    const n = program.start?.length;
    if (!(n > 0)) throw invalidValue(["start"], "a list of at least one number", program.start);
    this.start = requireVector(program.start, ["start"], n);
    const equalities = requireInteger(program.equalities ?? 0, ["equalities"], 0, 1e5);
    const m = equalities + requireInteger(program.inequalities ?? 0, ["inequalities"], 0, 1e5);
    const [lower, upper] = requireBounds(program.lower, program.upper, n);
    const j = this.start.findIndex((value, k) => value < lower[k] || value > upper[k]);
    if (j >= 0) throw invalidValue(["start", j], `a value from ${show(lower[j])} to ${show(upper[j])}`, this.start[j]);
    const precision = Math.max(requireBetween(program.precision ?? 0, ["precision"], 0, 0.01), Number.EPSILON);
    this.n = n;
    this.m = m;
    this.lower = new Float64Array(n + m);
    this.upper = new Float64Array(n + m).fill(Infinity, n + equalities);
    this.lower.set(lower);
    this.upper.set(upper);
    this.penalty = new Float64Array(m).fill(Infinity);
    this.rowScale = new Float64Array(m);
    this.relativeStep = Math.cbrt(precision);
    this.valueNoise = precision + 10 * Number.EPSILON;
    this.slopeNoise = program.derivatives ? precision : this.relativeStep ** 2;
    this.x = this.start.slice();
    this.constraints = new Float64Array(m);
    this.weights = new Float64Array(m + 1);
    this.stencil = new Stencil(this.x, m + 1, (values) => this.sample(values));
    this.leastScale =
      program.scale === undefined ? this.probeScales() : requireEach(program.scale, ["scale"], n, requirePositive);
    this.scale = this.leastScale.slice();
  }

  private sample(values: Float64Array): boolean {
    const { constraints, m } = this;
    this.evaluations++;
    constraints.fill(Number.NaN);
    try {
      const objective = this.program.evaluate(this.x, constraints);
      if (typeof objective !== "number")
        throw invalidValue(["evaluate"], "a function that returns a number", objective);
      values[m] = objective;
    } catch (error) {
      values[m] = rejected(error);
      this.fault = error as ComputationError;
    }
    values.set(constraints);
    return largestSize(values) < Infinity;
  }

  private probeScales(): Float64Array {
    const { x, lower, upper, m } = this;
    const [centre, moved] = [new Float64Array(m + 1), new Float64Array(m + 1)];
    const finite = this.sample(centre);
    const effectOf = (j: number, scale: number): number => {
      const at = x[j];
      x[j] = at + scale / 10 <= upper[j] ? at + scale / 10 : at - scale / 10;
      const ratio = (value: number, i: number): number => (centre[i] === 0 ? 0 : Math.abs(value / centre[i] - 1));
      const effect = this.sample(moved) ? largestSize(moved.map(ratio)) : Number.NaN;
      x[j] = at;
      return effect;
    };
    return this.start.map((at, j) => {
      const range = upper[j] - lower[j];
      if (range === 0) return Math.abs(at) || 1;
      const guess = Math.min(range, Math.abs(at) || (range < 1e19 ? range : 1));
      return finite ? probeScale((scale) => effectOf(j, scale), guess, range, at === 0) : guess;
    });
  }

  evaluate(x: Float64Array, rows: Float64Array): number {
    const { centre } = this.stencil;
    this.x.set(x);
    const finite = this.sample(centre);
    rows.set(this.constraints);
    return finite ? centre[this.m] : Number.NaN;
  }

  linearize(gradient: Float64Array, jacobian: Float64Array): boolean {
    const { n, m, x, scale, lower, upper, program } = this;
    const { slopes, centre } = this.stencil;
    for (let j = 0; j < n; j++) {
      // A variable that is bound to stay positive may sink through many decades.
      const sinking = program.scale === undefined && lower[j] > 0 ? 100 * x[j] : Infinity;
      scale[j] = Math.min(Math.max(this.leastScale[j], Math.min(Math.abs(x[j]), upper[j] - lower[j])), sinking);
    }
    if (program.derivatives) {
      gradient.fill(0);
      jacobian.fill(0);
      try {
        program.derivatives(x, gradient, jacobian);
      } catch (error) {
        gradient.fill(rejected(error));
      }
    } else {
      if (!this.differentiate()) return false;
      for (let j = 0; j < n; j++) {
        gradient[j] = slopes[j * (m + 1) + m];
        for (let i = 0; i < m; i++) jacobian[i * n + j] = slopes[j * (m + 1) + i];
      }
    }
    for (let i = 0; i < m; i++) {
      let size = Math.abs(centre[i]);
      for (let j = 0; j < n; j++) size = Math.max(size, Math.abs(jacobian[i * n + j]) * scale[j]);
      this.rowScale[i] = steadied(this.rowScale[i], size);
    }
    return true;
  }

  private differentiate(): boolean {
    const { x, scale, lower, upper } = this;
    for (let j = 0; j < this.n; j++) {
      const step = Math.max(this.relativeStep * scale[j], 1e-12 * Math.abs(x[j]));
      if (!this.stencil.along(j, step, lower[j], upper[j])) return false;
    }
    return true;
  }

  /** The diagonal alone, which central differences give for nothing. */
  hessian(multipliers: Float64Array, hessian: Float64Array): void {
    const { n, m, weights } = this;
    hessian.fill(0);
    if (this.program.derivatives && !this.differentiate()) return;
    for (let i = 0; i < m; i++) weights[i] = -multipliers[n + i];
    weights[m] = 1;
    for (let j = 0; j < n; j++) hessian[j * n + j] = this.stencil.second(j, j, weights);
  }
}
