import { z } from "zod";
import { nameOrNumber, tableOptions } from "../table/read-sheets";

export const sizeBasis = z.enum(["number", "length", "area", "volume", "mass"]);

/** The keys that stand beside `file` in a study. Each overrides what the file says, or supplies what it does not. */
export const sizeFileOptions = z.strictObject({
  record: nameOrNumber.optional().describe("Which sample of the file, by name or by position from 1."),
  unit: z.string().optional().describe("The unit of the sizes, such as um or mm."),
  basis: sizeBasis
    .optional()
    .describe("What the values measure. Of several columns, it chooses the one of this basis."),
  values: z
    .enum(["amount", "density", "ln-density", "log-density", "undersize", "oversize"])
    .optional()
    .describe("An amount in each class; a density per size, per ln size or per decade; or a cumulative amount."),
  edge: z
    .enum(["lower", "upper", "centre", "center", "exact"])
    .optional()
    .describe("Which point of its class a size is. With exact, the particles have just the sizes listed."),
  sizeColumn: nameOrNumber.optional().describe("The column of sizes in a plain table, by name or number."),
  column: nameOrNumber.optional().describe("The column of values in a plain table, by name or number."),
  ...tableOptions.shape,
  chordsAsSizes: z.boolean().optional().describe("Lets chord lengths stand in for particle sizes, with a warning."),
});

export type SizeFileOptions = z.infer<typeof sizeFileOptions>;
