import { z } from "zod";
import { outputsKey } from "../../schema/outputs";
import { constant, either, header } from "../../schema/value";
import { faceKey, materialKeys, simulationKeys } from "./keys";

function programme(what: string): z.ZodType<Programme> {
  const value = constant(`A ${what}.`);
  const points = z.array(z.tuple([constant("A time."), value])).min(1);
  return either(`a ${what}, or a list of [time, ${what}]`, [value, points]);
}

export type Programme = number | string | [number | string, number | string][];

export const schema = z
  .strictObject({
    ...header("surface-growth"),
    face: faceKey,
    ...materialKeys,
    temperature: programme("temperature").describe("One value or, with time, points between which it is linear."),
    concentration: programme("concentration")
      .optional()
      .describe("One value or points. Lysozyme's is a mass per volume, and ibuprofen's a mass per mass of ethanol."),
    saturationRatio: programme("saturation ratio")
      .optional()
      .describe("In place of the concentration: its ratio to the solubility."),
    dispersion: either("true, false or a number", [z.boolean(), constant("The largest offset.")])
      .optional()
      .describe("Gives each crystal its own offset of the saturation ratio, up to this. True takes the preset's."),
    time: z
      .strictObject({
        end: constant("When the run ends. The face is flat at 0."),
        outputs: outputsKey,
      })
      .optional()
      .describe("Follows the face in time, in place of measuring its steady rate."),
    replicas: constant("With time: the independent lattices that give the standard errors. Default 4.").optional(),
    ...simulationKeys,
  })
  .describe("The growth or dissolution of one crystal face, by kinetic Monte Carlo.");

export type SurfaceGrowthData = z.output<typeof schema>;
