import { InputError } from "@ostwald/numerics";
import { requireInteger } from "@ostwald/numerics/internal";
import type { Method, MethodResult, MethodSettings } from "../method";
import type { Model } from "../problem/model";
import { Timeline } from "../run/timeline";
import { placementInNodes } from "../steady/schemes/nodes";
import { GaussClosure } from "./closures/gauss-closure";
import { conditionFigures } from "./diagnostics/condition-number";
import { startingErrors } from "./diagnostics/quadrature-error";
import { fewerNodes } from "./diagnostics/warnings";
import { Course } from "./stages/course";
import type { Formulation } from "./stages/formulations";
import { type Run, stepTolerance } from "./stages/stage";
import { knownMomentCount, pointsIn, reduce, requireMoments, shapesOf } from "./stages/start";
import { type Coordinate, SIZE } from "./terms/coordinate";
import type { Weighting } from "./terms/test-functions";

const DEFAULT_NODES = 3;
const MOST_NODES = 12;

export interface NodeOptions {
  /** From 1 to 12. Default 3. A distribution given by too few moments lowers it, with a warning. */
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
  const asked = requireInteger(variant.nodes ?? DEFAULT_NODES, ["method", "nodes"], 1, MOST_NODES);
  const run = (model: Model, settings: MethodSettings): MethodResult => {
    const known = knownMomentCount(model);
    const nodes = Math.max(Math.min(asked, Math.floor(known / 2)), 1);
    requireMoments(model, 2 * nodes);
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
    const start = reduce(pointsIn(coordinate, model.initial), nodes, coordinate);
    const course = new Course(name, run, new GaussClosure(run), start, variant.formulation(model));
    const result = course.finish();
    result.warnings.push(...fewerNodes(asked, nodes));
    const figures = { ...conditionFigures(variant, nodes, start, course.rule()), ...startingErrors(run, start) };
    return { ...result, diagnostics: { ...result.diagnostics, ...figures } };
  };
  return { name, run, steady: placementInNodes(asked, coordinate) };
}
