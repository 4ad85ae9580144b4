import { z } from "zod";
import { LIMITS } from "../../limits";
import { definitionKeys } from "../../population/run-keys";
import { constant, either, header } from "../../schema/value";

const METHODS = ["collocation", "weighted-residuals", "pade"] as const;

export const schema = z
  .strictObject({
    ...header("precipitator"),
    ...definitionKeys,
    residenceTime: constant("The volume of the vessel over the flow through it."),
    nucleationRate: constant("New particles, of size zero, per unit time."),
    growthRate: constant("The growth rate, the same for all sizes."),
    kernel: constant("The agglomeration kernel, the same for all sizes."),
    sizes: z
      .array(constant("A size."))
      .min(1)
      .max(LIMITS.outputs)
      .optional()
      .describe("The rows of the oversize table. Default: 101 sizes, down to an oversize fraction of 1e-5."),
    method: either(`one of ${METHODS.join(", ")}, alone or as { name: ... } with options`, [
      z.enum(METHODS),
      z.strictObject({
        name: z.enum(METHODS),
        terms: constant("For weighted-residuals: the terms in each of the two sums.").optional(),
        highestMoment: constant("For weighted-residuals: the order of the highest moment to satisfy.").optional(),
      }),
    ])
      .default("collocation")
      .describe("How to solve the population balance."),
    tolerance: constant("For collocation: the relative error to reach. Default 1e-6.").optional(),
  })
  .describe("The steady state of a continuous precipitator with constant growth and a constant agglomeration kernel.");

export type PrecipitatorData = z.output<typeof schema>;
