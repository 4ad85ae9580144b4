// The keys that every kind built on a population balance shares.
import type { Expression } from "@ostwald/numerics";
import type { Method, SolveOptions } from "@ostwald/pbe-solvers";
import { z } from "zod";
import { type Dimension, PURE, TIME } from "../quantity/dimension";
import type { Scope } from "../quantity/scope";
import { outputsKey, outputTimes } from "../schema/outputs";
import { constant, law, named } from "../schema/value";
import { buildMethod, methodSchema } from "./methods";

export const definitionKeys = {
  parameters: named(constant("A constant."), "Named constants. Each may use those above it.").optional(),
  define: named(law("A formula."), "Named formulas, in any order.").optional(),
};

export const runKeys = {
  time: z
    .strictObject({
      end: constant("When the run ends. It starts at 0."),
      outputs: outputsKey,
      stopWhen: law("A condition that ends the run early.").optional(),
    })
    .describe("The length of the run and its output times."),
  method: methodSchema.default("auto").describe("How to solve the population balance."),
  tolerance: constant("The relative error to reach.").default(1e-3),
  verify: z.boolean().default(false).describe("Whether to estimate the error of a named method."),
  distribution: z.boolean().default(true).describe("Whether to report size distributions."),
};

type RunData = z.output<z.ZodObject<typeof runKeys>>;

export interface Run {
  readonly time: { readonly end: number; readonly outputs: number[]; readonly stopWhen?: Expression };
  readonly method: Method;
  readonly options: SolveOptions;
}

/** `scalars` are the names that a law without a size may use. */
export function buildRun(
  data: RunData,
  scope: Scope,
  scalars: readonly string[],
  size: Dimension,
  methodOf: typeof buildMethod = buildMethod,
): Run {
  const end = scope.number(data.time.end, ["time", "end"], TIME);
  const stopWhen = scope.optionalLaw(data.time.stopWhen, ["time", "stopWhen"], scalars, PURE);
  const { verify, distribution } = data;
  return {
    time: { end, outputs: outputTimes(data.time, end, scope), stopWhen },
    method: methodOf(data.method, { scope, size }),
    options: { tolerance: scope.number(data.tolerance, ["tolerance"], PURE), verify, distribution },
  };
}
