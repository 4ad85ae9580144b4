import { requireKnownKeys, requireOneOf } from "@ostwald/numerics/internal";
import { directRun } from "../joint/moments/methods";
import type { Method } from "../method";
import type { Placement } from "../steady/scheme";
import { type NodeOptions, quadratureMethod, type Variant } from "./quadrature-method";
import { type Formulation, inBoth, inMoments, inNodes } from "./stages/formulations";
import { coordinateOf, type Transformation } from "./terms/coordinate";
import type { Weighting } from "./terms/test-functions";

export interface QmomOptions extends NodeOptions {
  /** Default: none. */
  transformation?: Transformation;
  /** Default `powers`. `laguerre` is better conditioned for distributions near an exponential. */
  weighting?: Weighting;
}

/** The quadrature method of moments: integrates 2 `nodes` moments, and closes their equations with their Gauss rule. */
export function qmom(options: QmomOptions = {}): Method {
  return quadratureMethod(variantOf("qmom", options, inMoments));
}

/** The equations of `qmom`, integrated in the nodes and weights. The most robust form for many nodes. */
export function qmomOde(options: QmomOptions = {}): Method {
  return quadratureMethod(variantOf("qmom-ode", options, () => inNodes(false)));
}

/** The equations of `qmom` as a differential-algebraic system in the moments, nodes and weights. */
export function qmomDae(options: QmomOptions = {}): Method {
  return quadratureMethod(variantOf("qmom-dae", options, inBoth));
}

export interface DqmomOptions extends Omit<QmomOptions, "nodes"> {
  /** In two or three coordinates, from 1 to 4 in each: one number for all, or a list. Default 2 there. */
  nodes?: number | readonly number[];
}

/** Direct QMOM: the equations of `qmom`, integrated in the weights and their products with the nodes. */
export function dqmom(options: DqmomOptions = {}): Method {
  requireKnownKeys(options, ["method"], ["nodes", "transformation", "weighting"]);
  const inOne = (): Method =>
    quadratureMethod({ ...variantOf("dqmom", options as QmomOptions, () => inNodes(true)), weighted: true });
  // A list of nodes is at fault only once it meets a problem in one coordinate.
  const run: Method["run"] = Array.isArray(options.nodes)
    ? (model, settings) => inOne().run(model, settings)
    : inOne().run;
  const steady: Method["steady"] = (model, near) => (inOne().steady as Placement)(model, near);
  return { name: "dqmom", run, steady, runJoint: directRun(options) };
}

function variantOf(name: string, options: QmomOptions, formulate: (weighting: Weighting) => Formulation): Variant {
  requireKnownKeys(options, ["method"], ["nodes", "transformation", "weighting"]);
  const weighting = requireOneOf(options.weighting ?? "powers", ["method", "weighting"], ["powers", "laguerre"]);
  const coordinate = coordinateOf(options.transformation);
  return { name, nodes: options.nodes, coordinate, weighting, formulation: () => formulate(weighting) };
}
