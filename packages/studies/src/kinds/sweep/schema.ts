import { z } from "zod";
import { constant, either, header, named } from "../../schema/value";

export const MOST_POINTS = 100_000;
export const DEFAULT_SEED = 1;

const bounds = z.tuple([constant("The least value."), constant("The greatest value.")]);

const spread = z.strictObject({
  from: constant("In a grid: the first value.").optional(),
  to: constant("In a grid: the last value.").optional(),
  points: constant("In a grid: how many values.").optional(),
  scale: z.enum(["linear", "log"]).optional().describe("In a grid: even steps (the default), or even ratios."),
  uniform: bounds.optional().describe("In a random design: even between two values."),
  logUniform: bounds.optional().describe("In a random design: even in the logarithm between two values."),
  integer: bounds.optional().describe("In a random design: any whole number from the first to the second."),
  normal: z
    .strictObject({ mean: constant("The mean."), sd: constant("The standard deviation; in K for a temperature.") })
    .optional()
    .describe("In a random design: a normal distribution."),
  lognormal: z
    .strictObject({ median: constant("The median."), geometricSd: constant("The geometric standard deviation.") })
    .optional()
    .describe("In a random design: a lognormal distribution."),
});

const values = z.array(z.unknown()).min(1).max(MOST_POINTS);

export const schema = z
  .strictObject({
    ...header("sweep"),
    model: either("a study, or the path of one", [z.string().min(1), z.record(z.string(), z.unknown())]).describe(
      "The study to run at every point, or the path of its file.",
    ),
    vary: named(
      either("a list of values, a range, or a distribution", [values, spread]),
      "The values of each key of the model, such as face.adsorption, or of one of its parameters.",
    ).optional(),
    points: z
      .array(named(z.unknown(), "The value of each key at one point."))
      .min(1)
      .max(MOST_POINTS)
      .optional()
      .describe("A list of points. With vary, each is run over the whole grid."),
    samples: constant("Draws this many random points from vary, in place of a grid.").optional(),
    seed: constant("For the random points.").default(DEFAULT_SEED),
    outputs: z
      .array(z.string())
      .min(1)
      .max(50)
      .optional()
      .describe("The summary values to plot and to give statistics of. Default: those that vary."),
  })
  .describe("Any study over a grid, a list or a random design.");

export type SweepData = z.output<typeof schema>;
export type Spread = z.output<typeof spread>;
