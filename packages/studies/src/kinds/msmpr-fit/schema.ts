import { z } from "zod";
import { columnOptions } from "../../read/series/read-column";
import { tableOptions } from "../../read/table/read-sheets";
import { constant, header } from "../../schema/value";

export const schema = z
  .strictObject({
    ...header("msmpr-fit"),
    residenceTime: constant("The volume of the vessel over the flow through it."),
    data: tableOptions
      .extend({
        file: z.string().min(1).describe("A table of sizes and counts, relative to the study file."),
        size: columnOptions.describe("The sizes."),
        oversize: columnOptions.describe("The number of particles above each size, per volume of suspension."),
      })
      .describe("The cumulative counts of the product."),
    crystal: z
      .strictObject({
        density: constant("The density of the solid."),
        shapeFactor: constant("A particle's volume over its size cubed. Default: that of a sphere.").default(
          Math.PI / 6,
        ),
      })
      .optional()
      .describe("The solid. With it, the fit gives the magma density."),
    magmaDensity: constant("The measured mass of solid per volume of suspension, to check the fit against.").optional(),
  })
  .describe("The rates of nucleation, growth and agglomeration from the product of a steady precipitator.");

export type MsmprFitData = z.output<typeof schema>;
