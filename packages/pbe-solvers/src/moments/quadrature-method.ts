import { InputError } from "@ostwald/numerics";
import { requireInteger } from "@ostwald/numerics/internal";
import type { Method, MethodResult, MethodSettings } from "../method";
import type { Model } from "../problem/model";
import { Timeline } from "../run/timeline";
import { GaussClosure } from "./closures/gauss-closure";
import { conditionFigures } from "./diagnostics/condition-number";
import { startingErrors } from "./diagnostics/quadrature-error";
import { Course } from "./stages/course";
import type { Formulation } from "./stages/formulations";
import { type Run, stepTolerance } from "./stages/stage";
import { knownMomentCount, reduce, requireMoments, shapesOf } from "./stages/start";
import { type Coordinate, SIZE } from "./terms/coordinate";
import type { Weighting } from "./terms/test-functions";

const DEFAULT_NODES = 3;
const MOST_NODES = 12;

export interface NodeOptions {
  /** From 1 to 12. Default 3, or as many as a distribution given by fewer than six moments determines. */
  nodes?: number;
}

/** What sets one quadrature method of moments apart from the others. */
export interface Variant extends NodeOptions {
  readonly name: string;
  readonly coordinate: Coordinate;
  readonly weighting?: Weighting;
  /** Whether its variables are w and w z, and not w and z. */
  readonly weighted?: boolean;
  formulation(model: Model): Formulation;
}

export function quadratureMethod(variant: Variant): Method {
  const { name, coordinate } = variant;
  if (variant.nodes !== undefined) requireInteger(variant.nodes, ["method", "nodes"], 1, MOST_NODES);
  const run = (model: Model, settings: MethodSettings): MethodResult => {
    const known = knownMomentCount(model);
    const nodes = variant.nodes ?? Math.max(Math.min(DEFAULT_NODES, Math.floor(known / 2)), 1);
    requireMoments(model, 2 * nodes, "Give more of them, or use fewer nodes.");
    if (known < Infinity && coordinate !== SIZE) {
      const detail = "moments of x do not determine those of another coordinate. Give the distribution itself.";
      throw new InputError("unsupported", detail, ["method", "transformation"]);
    }
    const run: Run = {
      model,
      timeline: new Timeline(model, settings),
      tolerance: stepTolerance(settings.tolerance),
      nodes,
      coordinate,
      shapes: shapesOf(model, 2 * nodes, coordinate),
    };
    const start = reduce(model.initial.points, nodes, coordinate);
    const course = new Course(name, run, new GaussClosure(run), start, variant.formulation(model));
    const result = course.finish();
    const figures = { ...conditionFigures(variant, nodes, start, course.rule()), ...startingErrors(run, start) };
    return { ...result, diagnostics: { ...result.diagnostics, ...figures } };
  };
  return { name, run };
}
