import { z } from "zod";
import { constant, either, header, named } from "../../schema/value";
import { faceSchema, materialKeys, PRESETS, simulationKeys } from "./keys";

const axis = z.strictObject({
  from: constant("The lowest value."),
  to: constant("The highest value."),
  points: constant("The nodes along this axis, from 5.").optional(),
});

export const schema = z
  .strictObject({
    ...header("growth-table"),
    faces: either(`faces by name, or one of ${PRESETS.join(", ")}`, [
      z.enum(PRESETS),
      named(faceSchema, "The rates of each face."),
    ]).describe("A preset, or faces of your own by name."),
    ...materialKeys,
    temperature: axis.optional().describe("The temperatures to cover. Default: the preset's range."),
    saturationRatio: axis.optional().describe("The saturation ratios to cover. Default: the preset's range."),
    concentration: axis
      .optional()
      .describe("In place of saturationRatio: concentrations to cover at every temperature."),
    ...simulationKeys,
  })
  .describe("The steady growth rates of a crystal's faces over temperature and concentration.");

export type GrowthTableStudyData = z.output<typeof schema>;
