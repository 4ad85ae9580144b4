import {
  adQmom,
  closedMoments,
  dqmom,
  eqmom,
  gammaClosure,
  lognormalClosure,
  type Method,
  type QmomOptions,
  qmom,
  qmomDae,
  qmomOde,
  type ShapeOptions,
  type Transformation,
} from "@ostwald/pbe-solvers";
import { z } from "zod";
import { PURE } from "../quantity/dimension";
import { constant } from "../schema/value";
import { at, entry, type MethodEntry, type MethodSetting } from "./method-entry";

const nodes = constant("The number of quadrature nodes.").default(3);
const secondaryNodes = constant("The quadrature nodes on each kernel. Default 12, or 20 for a lognormal.").optional();

const transformation = z.strictObject({
  power: constant("x = z^power.").optional(),
  exponential: z.strictObject({ scale: constant("x = scale (exp(z) - 1).") }).optional(),
  tanh: z.strictObject({ centre: constant("x = centre + width artanh(z)."), width: constant("A size.") }).optional(),
});

function transformationOf(data: z.output<typeof transformation>, { scope, size }: MethodSetting): Transformation {
  const { power, exponential, tanh } = data;
  const sizeAt = (value: number | string, ...keys: string[]): number =>
    scope.number(value, at("transformation", ...keys), size);
  // The method itself refuses all but exactly one form.
  return {
    ...(power !== undefined && { power: scope.number(power, at("transformation", "power"), PURE) }),
    ...(exponential && { exponential: { scale: sizeAt(exponential.scale, "exponential", "scale") } }),
    ...(tanh && {
      tanh: { centre: sizeAt(tanh.centre, "tanh", "centre"), width: sizeAt(tanh.width, "tanh", "width") },
    }),
  } as Transformation;
}

function formulation(name: string, description: string, create: (options: QmomOptions) => Method): MethodEntry {
  const options = {
    nodes,
    weighting: z
      .enum(["powers", "laguerre"])
      .default("powers")
      .describe("The polynomials whose integrals are followed."),
    transformation: transformation.optional().describe("One change of coordinate x = T(z). Default: none."),
  };
  return entry(name, description, options, (data, setting) =>
    create({
      nodes: setting.scope.number(data.nodes, at("nodes"), PURE),
      weighting: data.weighting,
      transformation: data.transformation && transformationOf(data.transformation, setting),
    }),
  );
}

function shape(name: string, create: (options: ShapeOptions) => Method): MethodEntry {
  return entry(name, `Moments, closed by a ${name} distribution.`, { secondaryNodes }, (data, { scope }) =>
    create({ secondaryNodes: scope.optionalNumber(data.secondaryNodes, at("secondaryNodes"), PURE) }),
  );
}

export const MOMENT_METHODS: readonly MethodEntry[] = [
  formulation("qmom", "The quadrature method of moments.", qmom),
  formulation("qmom-ode", "QMOM, integrated in the nodes and weights.", qmomOde),
  formulation("qmom-dae", "QMOM as a differential-algebraic system.", qmomDae),
  formulation("dqmom", "The direct quadrature method of moments.", dqmom),
  entry(
    "ad-qmom",
    "QMOM, integrated by Taylor series.",
    { nodes, order: constant("The degree of the series. By default it follows the tolerance.").optional() },
    (data, { scope }) =>
      adQmom({
        nodes: scope.number(data.nodes, at("nodes"), PURE),
        order: scope.optionalNumber(data.order, at("order"), PURE),
      }),
  ),
  entry(
    "eqmom",
    "The extended quadrature method of moments, which gives a distribution and lets particles dissolve.",
    {
      nodes,
      kernel: z.enum(["gamma", "lognormal", "beta"]).default("gamma").describe("The shape of each kernel."),
      secondaryNodes,
      largestSize: constant("For the beta kernel: a size that no particle ever exceeds.").optional(),
    },
    (data, { scope, size }) =>
      eqmom({
        nodes: scope.number(data.nodes, at("nodes"), PURE),
        kernel: data.kernel,
        secondaryNodes: scope.optionalNumber(data.secondaryNodes, at("secondaryNodes"), PURE),
        largestSize: scope.optionalNumber(data.largestSize, at("largestSize"), size),
      }),
  ),
  entry("closed-moments", "The method of moments, where their equations close exactly.", {}, () => closedMoments()),
  shape("lognormal", lognormalClosure),
  shape("gamma", gammaClosure),
];
