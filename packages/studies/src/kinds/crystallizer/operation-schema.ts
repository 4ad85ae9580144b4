// The keys that say how one vessel is run, beyond a closed batch at a set temperature.
import { z } from "zod";
import { distribution } from "../../population/distribution-schema";
import { columnOptions } from "../../read/series/read-column";
import { tableOptions } from "../../read/table/read-sheets";
import { timeOptions } from "../../read/time-series";
import { constant, either, law } from "../../schema/value";

const temperature = constant("A temperature, with its unit.");

export const programmeFile = tableOptions.extend({
  file: z.string().min(1).describe("A table of times and temperatures, such as a cooling recipe or a measured record."),
  time: timeOptions.prefault({ column: 1 }).describe("The column of times."),
  column: columnOptions.shape.column.default(2).describe("The column of temperatures, by its heading or its number."),
  unit: columnOptions.shape.unit,
});

export const programmeSchema = either("a temperature, a list of [time, temperature], or { file: ... }", [
  temperature,
  z.array(z.tuple([constant("A time."), temperature])).min(1),
  programmeFile,
]);

const flow = law("A volume per unit time, or with vessel.solvent a mass of solvent per unit time.");

const openTimes = {
  from: constant("When the stream opens. Default 0.").optional(),
  until: constant("When it shuts. Default: never.").optional(),
};

const feed = z.strictObject({
  flow,
  ...openTimes,
  concentration: constant("Of dissolved solute, in its measure. Default 0.").optional(),
  antisolvent: constant("Its share of the feed's solvent, from 0 to 1. Default 0.").optional(),
  temperature: constant("Needed with a jacket.").optional(),
  crystals: z
    .strictObject({
      loading: constant("The mass of crystals per m3 of the feed, or per kg of its solvent."),
      shape: distribution("Their size distribution."),
    })
    .optional()
    .describe("Crystals that the feed carries."),
});

export const operationKeys = {
  feeds: z.array(feed).optional().describe("Streams that enter."),
  evaporation: either("a flow, or { flow, from, until, antisolvent }", [
    flow,
    z.strictObject({
      flow,
      ...openTimes,
      antisolvent: law("Its share of the vapour. Needed if the solvent is a mixture.").optional(),
    }),
  ])
    .optional()
    .describe("Solvent that boils off."),
  product: either("overflow, or { flow, classification }", [
    z.literal("overflow"),
    z.strictObject({
      flow: flow.optional().describe("Default: the overflow, which keeps the level."),
      ...openTimes,
      classification: law("The concentration of crystals of size x in the stream over that in the vessel.").optional(),
    }),
  ])
    .optional()
    .describe("The suspension that leaves."),
  jacket: z
    .strictObject({
      temperature: programmeSchema.describe("The jacket's: one value, or points between which it is linear."),
      UA: constant("The heat transfer coefficient times the area."),
      heatCapacity: constant("Per m3 of suspension, or per kg of solvent."),
      heatOfCrystallization: constant("The heat released per mass of crystals formed. Default 0.").optional(),
      heatOfEvaporation: constant("Per m3 or per kg evaporated. Needed with evaporation.").optional(),
    })
    .optional()
    .describe("An energy balance. The key temperature is then the vessel's at the start."),
};

export type OperationData = z.output<z.ZodObject<typeof operationKeys>>;
