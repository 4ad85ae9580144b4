import { z } from "zod";
import { columnOptions } from "../../read/series/read-column";
import { tableOptions } from "../../read/table/read-sheets";
import { constant, either, header } from "../../schema/value";
import { faceKey, materialKeys, simulationKeys } from "./keys";

const measurement = z.strictObject({
  temperature: constant("The temperature."),
  concentration: constant("The concentration.").optional(),
  saturationRatio: constant("In place of the concentration: its ratio to the solubility.").optional(),
  rate: constant("The growth rate: a speed, which needs a layerThickness, or layers a second."),
  sd: constant("The standard deviation of the rate. Give it for all measurements or for none.").optional(),
});

const file = tableOptions.extend({
  file: z.string().min(1).describe("A table with a row for each measurement, relative to the study file."),
  temperature: columnOptions.describe("The temperatures."),
  concentration: columnOptions.optional().describe("The concentrations."),
  saturationRatio: columnOptions.optional().describe("In place of the concentrations: their ratios to the solubility."),
  rate: columnOptions.describe("The growth rates: speeds, which need a layerThickness, or layers a second."),
  sd: columnOptions.optional().describe("The standard deviations of the rates."),
});

const unknown = z.strictObject({
  name: z.string().describe("The constant."),
  start: constant("Where the search starts. Default: the value that the face has.").optional(),
  min: constant("The least value allowed.").optional(),
  max: constant("The greatest value allowed.").optional(),
  scale: z.enum(["linear", "log"]).optional().describe("Log suits a positive constant whose decade is in doubt."),
});

export const schema = z
  .strictObject({
    ...header("surface-fit"),
    face: faceKey,
    ...materialKeys,
    fit: z
      .array(either("a name, or { name: ... }", [z.string(), unknown]))
      .min(1)
      .describe(
        "The constants to fit: bondEnergy, sticking, a constant rate, or parameters of the study or the preset.",
      ),
    data: either("a list of measurements, or { file: ... }", [z.array(measurement).min(1), file]).describe(
      "The measured growth rates.",
    ),
    maxIterations: constant("The most steps of the search. Default 20.").optional(),
    ...simulationKeys,
  })
  .describe("The energies or other constants of a crystal face, from measured growth rates.");

export type SurfaceFitData = z.output<typeof schema>;
