import { z } from "zod";
import { aggregationSchema, breakageSchema, dispersionSchema, growthSchema } from "../../laws/process-keys";
import { distribution } from "../../population/distribution-schema";
import { definitionKeys, runKeys } from "../../population/run-keys";
import { constant, either, header, law, named } from "../../schema/value";

const nucleationRate = law("New particles per unit time.");

const state = z.strictObject({
  initial: constant("The value at the start."),
  rate: law("The rate of change.").default(0),
  perMassFormed: constant(
    "The change for each unit of x^3 (or of x, for volumes) that growth and nucleation form.",
  ).optional(),
});

export const schema = z
  .strictObject({
    ...header("population-balance"),
    coordinate: z.enum(["length", "volume"]).describe("What x measures. Aggregation and breakage conserve volume."),
    ...definitionKeys,
    initial: distribution("The particles at the start. Default: none.").optional(),
    growth: growthSchema.optional(),
    dispersion: dispersionSchema.optional(),
    nucleation: either("a rate, or { rate: ..., size: ... }", [
      nucleationRate,
      z.strictObject({ rate: nucleationRate, size: constant("The size of the nuclei.").default(0) }),
    ])
      .optional()
      .describe("The birth of particles of one size."),
    aggregation: aggregationSchema(true).optional(),
    breakage: breakageSchema.optional(),
    removal: law("The share of the particles of each size that leaves per unit time.").optional(),
    feed: z
      .strictObject({
        rate: law("Times the distribution enters per unit time."),
        distribution: distribution("What enters."),
      })
      .optional()
      .describe("A source of particles."),
    states: named(state, "Scalars that evolve with the particles, such as a concentration.").optional(),
    ...runKeys,
  })
  .describe("A population balance in one size coordinate, with coupled scalar states.");

export type PopulationBalanceData = z.output<typeof schema>;
