import { cqmom, dqmom, ecqmom } from "@ostwald/pbe-solvers";
import { z } from "zod";
import { PURE } from "../quantity/dimension";
import type { Scope } from "../quantity/scope";
import { constant, either, type Value } from "../schema/value";
import { at, entry, type MethodEntry } from "./method-entry";

function nodes(defaults: string): z.ZodOptional<z.ZodType<Value | Value[]>> {
  return either("a number, or a list with one for each coordinate", [
    constant("In each."),
    z.array(constant("In one.")).max(8),
  ])
    .describe(`The nodes in each coordinate. Default ${defaults}.`)
    .optional();
}

function countsOf(given: Value | Value[] | undefined, scope: Scope): number | number[] | undefined {
  if (!Array.isArray(given)) return scope.optionalNumber(given, at("nodes"), PURE);
  return given.map((count, axis) => scope.number(count, [...at("nodes"), axis], PURE));
}

/** The moment methods for several coordinates. */
export const JOINT_MOMENT_METHODS: readonly MethodEntry[] = [
  entry(
    "cqmom",
    "The conditional quadrature method of moments.",
    { nodes: nodes("3 in the first, 2 in the others") },
    (data, { scope }) => cqmom({ nodes: countsOf(data.nodes, scope) }),
  ),
  entry(
    "ecqmom",
    "CQMOM with smooth kernels in place of the nodes.",
    {
      nodes: nodes("[3, 1]"),
      kernel: z.enum(["gamma", "lognormal"]).default("gamma").describe("The shape of each kernel."),
      secondaryNodes: constant("The quadrature nodes on each kernel in each coordinate.").default(4),
    },
    (data, { scope }) =>
      ecqmom({
        nodes: countsOf(data.nodes, scope),
        kernel: data.kernel,
        secondaryNodes: scope.number(data.secondaryNodes, at("secondaryNodes"), PURE),
      }),
  ),
  entry("dqmom", "The direct quadrature method of moments.", { nodes: nodes("2") }, (data, { scope }) =>
    dqmom({ nodes: countsOf(data.nodes, scope) }),
  ),
];
