import { z } from "zod";
import { LIMITS } from "../limits";
import { sizeFileOptions } from "../read/size-distribution";
import { constant, either, law } from "../schema/value";

export const MOMENT_NAMES: readonly string[] = Array.from({ length: 10 }, (_, order) => `m${order}`);

const number = constant("How many particles, on the basis of m0. Default 1.").optional();

const forms = z.strictObject({
  normal: z
    .strictObject({ number, mean: constant("The mean size."), sd: constant("The standard deviation of size.") })
    .optional()
    .describe("A normal distribution by number, cut at size zero."),
  lognormal: z
    .strictObject({
      number,
      median: constant("The median size by number."),
      geometricSd: constant("The geometric standard deviation, above 1."),
    })
    .optional()
    .describe("A lognormal distribution."),
  monodisperse: z
    .strictObject({ number, size: constant("The size of every particle.") })
    .optional()
    .describe("Particles of one size."),
  density: law("The number density, as a formula in x.").optional(),
  moments: z.array(constant("A moment.")).min(1).max(64).optional().describe("m0, m1, and so on."),
  file: z.string().min(1).optional().describe("A size table or an instrument's export, relative to the study file."),
  scale: z
    .strictObject(Object.fromEntries(MOMENT_NAMES.map((name) => [name, constant(`The value of ${name}.`).optional()])))
    .optional()
    .describe("Sets one moment by scaling the whole distribution."),
});

export type FileOptions = z.output<typeof sizeFileOptions>;

export type ShapeData = z.output<typeof forms> & Partial<FileOptions> & { sum?: ShapeData[] };

export type DistributionData = ShapeData | ShapeData[];

const shape: z.ZodType<ShapeData> = forms
  .extend({
    ...sizeFileOptions.shape,
    get sum(): z.ZodOptional<z.ZodArray<z.ZodType<ShapeData>>> {
      return z.array(shape).max(LIMITS.entries).optional().describe("Distributions to add up before `scale` applies.");
    },
  })
  .meta({ title: "Distribution" });

export function distribution(description: string): z.ZodType<DistributionData> {
  const what =
    "a distribution, such as { normal: { mean: 50 um, sd: 5 um } } or { file: seeds.csv }, or a list of them";
  return either(what, [shape, z.array(shape).max(LIMITS.entries)]).describe(description);
}
