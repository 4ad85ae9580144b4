import { z } from "zod";
import { distribution } from "../../population/distribution-schema";
import { constant, either, header, named } from "../../schema/value";

const OBJECTIVES = [
  "least-nucleated-mass",
  "largest-mean-size",
  "narrowest-distribution",
  "shortest-batch",
  "closest-distribution",
] as const;

const recipeKeys = {
  model: either("a crystallizer study, or the path of one", [
    z.string().min(1),
    z.record(z.string(), z.unknown()),
  ]).describe(
    "The crystallizer, such as the fitted.yaml of a fit. It needs no time. Of its temperature, only the first value counts.",
  ),
  duration: constant("The length of the batch. For shortest-batch, the longest allowed."),
  objective: z.enum(OBJECTIVES).default(OBJECTIVES[0]).describe("What the recipe is to be best at."),
  target: z
    .strictObject({
      seedMass: constant("The mass to which the seeds must grow.").optional(),
      crystalMass: constant("The mass of all crystals at the end.").optional(),
      meanSize: constant("d43 at the end.").optional(),
      distribution: distribution("For closest-distribution: the sizes to aim at. Only the shape counts.").optional(),
    })
    .optional()
    .describe("What the batch must end with: at most one of seedMass, crystalMass and meanSize."),
  limits: z
    .strictObject({
      temperature: z
        .strictObject({
          min: constant("The lowest, with its unit. Default: where the solubility ceases to fall.").optional(),
          max: constant("The highest, with its unit. Default: that at the start.").optional(),
        })
        .optional()
        .describe("The range of the temperature, or of the jacket's if there is one."),
      coolingRate: constant("The fastest cooling, such as 0.5 K/min. Default: no limit.").optional(),
      heatingRate: constant("The fastest heating. Default 0: the batch is never heated.").optional(),
      supersaturation: constant("The highest S, which is c over the solubility.").optional(),
      growthRate: constant("The highest growth rate of a nucleus.").optional(),
      yield: constant("The least share of the dissolved solute that must crystallize.").optional(),
    })
    .optional()
    .describe("What the recipe must keep to."),
  route: z
    .enum(["auto", "analytic", "direct"])
    .default("auto")
    .describe(
      "auto takes the analytic solution where it applies and keeps all limits, and direct optimization otherwise.",
    ),
  seriesOrder: constant(
    "Takes the analytic route with the internal moment model of this order. Default: the exact model.",
  ).optional(),
  intervals: constant("The straight pieces of a direct recipe. Default 20.").optional(),
};

export const optimalCoolingSchema = z
  .strictObject({ ...header("optimal-cooling"), ...recipeKeys })
  .describe("The best temperature recipe for a batch, beside constant supersaturation and linear cooling.");

export const closedLoopSchema = z
  .strictObject({
    ...header("closed-loop"),
    ...recipeKeys,
    plant: z
      .strictObject({
        growth: constant("A factor on the growth rate.").default(1),
        nucleation: constant("A factor on the nucleation rate.").default(1),
        temperatureOffset: constant("How much warmer it is than the temperature that is set.").default(0),
        parameters: named(
          constant("The plant's value."),
          "Parameters of the model that have other values in the plant.",
        ).optional(),
      })
      .prefault({})
      .describe("How the real batch differs from the model."),
    samples: constant("How often the batch is measured and the cooling rate chosen.").default(24),
    noise: z
      .strictObject({
        concentration: constant("As a share of the concentration.").default("0.5 %"),
        temperature: constant("A difference in temperature.").default("0.1 K"),
      })
      .prefault({})
      .describe("The standard deviations of the measurements."),
    seed: constant("For the noise.").default(1),
  })
  .describe("Model predictive control of a batch that differs from its model, beside simpler policies.");

export type OptimalCoolingData = z.output<typeof optimalCoolingSchema>;
export type ClosedLoopData = z.output<typeof closedLoopSchema>;
export type RecipeData = Omit<OptimalCoolingData, "study">;
