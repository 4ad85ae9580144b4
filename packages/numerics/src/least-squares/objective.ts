import { dot, norm } from "../algebra/vectors";
import { CancelledError, ComputationError, InputError } from "../errors";
import { invalidValue, requireFinite, requireKnownKeys, requirePositive, show } from "../validate";
import { Axis } from "./axis";
import type { LeastSquaresProblem } from "./problem";

/** A place in the coordinates of the axes at which the model works. */
export interface Point {
  readonly x: readonly number[];
  readonly predicted: Float64Array;
  /** (predicted - measured) / sd. */
  readonly residuals: Float64Array;
  readonly sumOfSquares: number;
}

/** A checked problem. It counts the model's calls, and turns its failures into missing points. */
export class Objective {
  readonly axes: readonly Axis[];
  readonly measured: Float64Array;
  readonly sd: Float64Array;
  readonly precision: number;
  readonly cost = { evaluations: 0, failures: 0 };
  /** Why the model last failed. */
  failure: unknown;

  constructor(private readonly problem: LeastSquaresProblem) {
    requireKnownKeys(problem, [], ["parameters", "measured", "sd", "predict", "precision", "rough"]);
    const { parameters, measured, sd, predict, precision = 1e-14 } = problem;
    if (!Array.isArray(parameters) || parameters.length === 0) {
      throw invalidValue(["parameters"], "a list of at least one parameter", parameters);
    }
    if (typeof predict !== "function") throw invalidValue(["predict"], "a function", predict);
    this.axes = parameters.map((parameter, i) => new Axis(parameter, ["parameters", i]));
    const repeat = parameters.findIndex(({ name }, i) => parameters.findIndex((other) => other.name === name) < i);
    if (repeat >= 0) throw invalidValue(["parameters", repeat, "name"], "a name of its own", parameters[repeat].name);
    this.measured = Float64Array.from(measured ?? [], (value, i) => requireFinite(value, ["measured", i]));
    const count = this.measured.length;
    if (count < parameters.length) {
      const detail = `${count} measurements cannot fix ${parameters.length} parameters. Add data, or estimate fewer.`;
      throw new InputError("too-few-data", detail, ["measured"]);
    }
    if (sd !== undefined && sd?.length !== count) throw invalidValue(["sd", "length"], String(count), sd?.length);
    this.sd = this.measured.map((_, i) => (sd ? requirePositive(sd[i], ["sd", i]) : 1));
    if (requirePositive(precision, ["precision"]) > 0.1) throw invalidValue(["precision"], "at most 0.1", precision);
    this.precision = Math.max(precision, Number.EPSILON);
  }

  valuesAt(x: readonly number[]): number[] {
    return this.axes.map((axis, j) => axis.valueAt(x[j]));
  }

  /** The length of the weighted predictions, which the model's noise is in proportion to. */
  magnitudeAt({ predicted }: Point): number {
    return norm(predicted.map((value, i) => value / this.sd[i]));
  }

  at(x: readonly number[]): Point | undefined {
    this.cost.evaluations++;
    let predicted: Float64Array;
    try {
      predicted = Float64Array.from(this.problem.predict(Float64Array.from(this.valuesAt(x))));
    } catch (error) {
      if (error instanceof CancelledError) throw error;
      return this.failed(error);
    }
    const { measured, sd } = this;
    if (predicted.length !== measured.length) {
      throw invalidValue(["predict"], `${measured.length} values, one for each measurement`, predicted.length);
    }
    const residuals = predicted.map((value, i) => (value - measured[i]) / sd[i]);
    const sumOfSquares = dot(residuals, residuals);
    if (sumOfSquares < Infinity) return { x, predicted, residuals, sumOfSquares };
    const at = residuals.findIndex((residual) => !(Math.abs(residual) < 1e140));
    const detail = `the model gives ${show(predicted[at])} for measurement ${at + 1}. Try other starting values.`;
    return this.failed(new ComputationError("not-finite", detail));
  }

  private failed(reason: unknown): undefined {
    this.cost.failures++;
    this.failure = reason;
    return undefined;
  }
}
