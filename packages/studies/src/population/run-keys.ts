// The keys that every kind built on a population balance shares.
import type { Expression } from "@ostwald/numerics";
import { requireInteger } from "@ostwald/numerics/internal";
import type { Method, SolveOptions } from "@ostwald/pbe-solvers";
import { z } from "zod";
import { LIMITS } from "../limits";
import { type Dimension, PURE, TIME } from "../quantity/dimension";
import type { Scope } from "../quantity/scope";
import { constant, either, law, named } from "../schema/value";
import { buildMethod, methodSchema } from "./methods";

export const definitionKeys = {
  parameters: named(constant("A constant."), "Named constants. Each may use those above it.").optional(),
  define: named(law("A formula."), "Named formulas, in any order.").optional(),
};

export const runKeys = {
  time: z
    .strictObject({
      end: constant("When the run ends. It starts at 0."),
      outputs: either("a list of times, or { count: ... }", [
        z.array(constant("A time.")).min(1).max(LIMITS.outputs),
        z.strictObject({ count: constant("So many even times, from 0 to the end.") }),
      ])
        .prefault({ count: 101 })
        .describe("The times of the history's rows."),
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

function outputTimes({ outputs }: RunData["time"], end: number, scope: Scope): number[] {
  if (Array.isArray(outputs)) return outputs.map((t, i) => scope.number(t, ["time", "outputs", i], TIME));
  const path = ["time", "outputs", "count"];
  const last = requireInteger(scope.number(outputs.count, path, PURE), path, 2, LIMITS.outputs) - 1;
  return end > 0 ? Array.from({ length: last + 1 }, (_, i) => (i === last ? end : (end * i) / last)) : [0];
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
