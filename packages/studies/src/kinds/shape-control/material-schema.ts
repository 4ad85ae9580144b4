import { z } from "zod";
import { constant, either, law } from "../../schema/value";
import { faceSchema, PRESETS } from "../surface/keys";

export function range(
  what: string,
  description: string,
): z.ZodTuple<[ReturnType<typeof constant>, ReturnType<typeof constant>], null> {
  return z.tuple([constant(`The lowest ${what}.`), constant(`The highest ${what}.`)]).describe(description);
}

const face = z.strictObject({
  name: either('a name, such as "001"', [z.string(), z.number()]).describe(
    "Letters and digits, in quotes if it starts with 0. The size of face 110 is h110.",
  ),
  growth: law("The rate at which its size grows: a formula in T, TC, c, csat, S and sigma.").optional(),
  surface: faceSchema.optional().describe("In place of growth: its surface kinetics, from which a table is simulated."),
});

const own = z.strictObject({
  preset: z.enum(PRESETS).optional().describe("Gives every key that is left out."),
  faces: z
    .array(face)
    .min(2)
    .max(6)
    .optional()
    .describe("The aspect ratio is the size of the first over that of the second."),
  volume: law("Of one crystal, as a formula in its sizes, such as h110^2*h101.").optional(),
  density: constant("Of the solid.").optional(),
  measure: z.enum(["kg/m3", "kg/kg"]).optional().describe("The unit of concentrations. Default kg/m3."),
  solubility: law("A constant, or a formula in T (kelvin) and TC (Celsius).").optional(),
  supersaturation: z.enum(["log", "relative"]).optional().describe("Whether sigma is ln S or S - 1. Default log."),
  nucleation: law("Nuclei per second and per m3, or per kg of solvent, in the names that growth has.").optional(),
  dispersion: constant("Each crystal keeps an offset to sigma, uniform within plus and minus this.").optional(),
  heatOfCrystallization: constant("The heat that a mass of crystals releases as it forms.").optional(),
  heatCapacity: constant("Of the contents, per m3 or per kg of solvent.").optional(),
  layerThickness: constant("What a layer of a surface adds to the size of its face.").optional(),
  clock: z.enum(["all", "executed"]).optional().describe("Which events of a surface take time. Default all."),
  table: z
    .strictObject({
      temperature: range("temperature", "Default: the limits of the jacket.").optional(),
      saturationRatio: range("ratio", "Default: what the batch can meet, down to half its concentration.").optional(),
      lattice: constant("The sites along a side.").default(20),
      tolerance: constant("The standard error of each rate, as a share of it.").default(0.005),
    })
    .optional()
    .describe("Simulates a growth table before the batch. Faces with a surface get one in any case."),
});

export const materialSchema = either(`the keys of a material, or one of ${PRESETS.join(", ")}`, [
  z.enum(PRESETS),
  own,
]).describe("A preset, a preset with changes, or a material of your own.");

export type OwnMaterialData = z.output<typeof own>;
