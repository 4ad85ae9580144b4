import { z } from "zod";
import { LIMITS } from "../../limits";
import { columnOptions } from "../../read/series/read-column";
import { sizeFileOptions } from "../../read/size-distribution";
import { nameOrNumber, tableOptions } from "../../read/table/read-sheets";
import { timeOptions } from "../../read/time-series";
import { constant, either, header, law, named } from "../../schema/value";

const file = z.string().min(1);
const runName = either("a name", [z.string().min(1), z.number()]);

const estimate = z.strictObject({
  start: constant("The first guess. Default: the model's own value.").optional(),
  min: constant("The lower bound.").optional(),
  max: constant("The upper bound.").optional(),
  scale: z
    .enum(["linear", "log"])
    .optional()
    .describe("Default: log for a positive start below 0.001 or above 1000, or for bounds two decades apart."),
  perRun: z.boolean().optional().describe("Gives each run a value of its own."),
});

const observed = columnOptions.extend({
  expression: law("What the column measures, as a formula. Default: the name of this entry.").optional(),
  sd: either("a quantity, a percentage, or { column: ... }", [constant("A standard deviation."), columnOptions])
    .optional()
    .describe("The error of a value, which sets its weight. Default: 5% of the root mean square of the values."),
});

const distribution = sizeFileOptions.extend({
  file: file.describe("A size table or an instrument's export."),
  time: constant("When the sample was taken."),
  run: runName.optional().describe("The run that it belongs to, if the data hold several."),
  sd: constant("The error of a class's share of the whole.").default(0.01),
});

const temperatureRecord = columnOptions.extend({
  file: file.optional().describe("Default: the file of the measurements."),
  time: timeOptions.optional().describe("Default: as for the measurements."),
  ...tableOptions.shape,
});

const dataset = z.strictObject({
  file: file.optional().describe("A table of measurements in time, relative to the study file."),
  ...tableOptions.shape,
  run: nameOrNumber.optional().describe("The column that says which run each row belongs to."),
  name: runName.optional().describe("The name of the run. Entries of one name are one run. Default: the file's name."),
  time: timeOptions.optional().describe("The column of times."),
  start: constant("The time in the data at which the model starts. Earlier rows are left out. Default 0.").optional(),
  end: constant("Later rows are left out.").optional(),
  conditions: named(
    z.unknown(),
    "Keys or parameters of the model, each with a value or with { column: ... } for that of a run's first row.",
  ).optional(),
  temperature: temperatureRecord.optional().describe("A measured temperature record for the model to follow."),
  observed: named(observed, "The columns to fit, by the name of what they measure.").optional(),
  distributions: z.array(distribution).max(LIMITS.entries).optional().describe("Whole size distributions to fit."),
});

export const schema = z
  .strictObject({
    ...header("fit"),
    model: either("a crystallizer or population-balance study, or the path of one", [
      file,
      z.record(z.string(), z.unknown()),
    ]).describe("The model. It needs no time, nor any key that the data or the estimates supply."),
    estimate: named(
      either("keys among start, min, max, scale, perRun", [estimate, constant("The first guess."), z.null()]),
      "What to estimate: names in the model's formulas, or its keys, such as crystal.shapeFactor.",
    ),
    data: either("the keys of one file, or a list of such", [
      dataset,
      z.array(dataset).min(1).max(LIMITS.entries),
    ]).describe("The measurements."),
    starts: constant("The given start and random ones, in all.").default(4),
    bootstrap: constant("Fits to resampled residuals, for a second interval.").default(0),
    seed: constant("For the random starts and the bootstrap.").default(1),
    maxIterations: constant("For each start.").default(100),
  })
  .describe("Parameters of a model from measured runs.");

export type FitData = z.output<typeof schema>;
export type Dataset = z.output<typeof dataset>;
export type EstimateData = z.output<typeof estimate>;
export type ObservedData = z.output<typeof observed>;
