import { z } from "zod";
import { GROWTH_LAWS } from "../../laws/law-table";
import { lawKeys } from "../../laws/named-law";
import { aggregationSchema, breakageSchema, dispersionSchema } from "../../laws/process-keys";
import { distribution } from "../../population/distribution-schema";
import { definitionKeys, runKeys } from "../../population/run-keys";
import { constant, either, header, law } from "../../schema/value";
import { operationKeys, programmeSchema } from "./operation-schema";

const powerLaw = z.strictObject({ k: constant("The rate constant."), order: constant("The exponent.") });

const speed = either("a rate, or a law with its keys, such as { powerLaw: { k: ..., order: ... } }", [
  law("dx/dt."),
  z.strictObject({
    powerLaw: powerLaw.optional().describe("k |S - 1|^order."),
    sizeFactor: law("A formula in x that multiplies the power law.").optional(),
    ...lawKeys(GROWTH_LAWS, false),
  }),
]);

const nucleationRate = law("New crystals per second and per m3 of suspension or kg of solvent.");

const nucleation = either("a rate, or keys among rate, powerLaw, secondary, size", [
  nucleationRate,
  z.strictObject({
    rate: nucleationRate.optional(),
    powerLaw: powerLaw.optional().describe("k (S - 1)^order."),
    secondary: powerLaw.optional().describe("k (S - 1)^order m3."),
    size: constant("The size of the nuclei.").default(0),
  }),
]);

/** The keys that each stage of a cascade may have of its own. */
const vesselKeys = {
  vessel: z
    .strictObject({
      volume: constant("The volume of suspension. Moments and nucleation are then per m3.").optional(),
      solvent: constant("The mass of solvent. Moments and nucleation are then per kg.").optional(),
      capacity: constant("The most volume, or solvent, that the vessel can hold. Default: no limit.").optional(),
      antisolvent: constant("Its share of the solvent at the start. Default 0.").optional(),
    })
    .describe("The contents at the start: one of volume and solvent."),
  temperature: programmeSchema
    .optional()
    .describe(
      "One value, or points between which it is linear, as a list or a file. It may be left out if no law uses it.",
    ),
  seeds: z
    .strictObject({
      mass: constant("In the whole vessel. Without it, the shape must give its own numbers.").optional(),
      shape: distribution("The size distribution of the seeds."),
    })
    .optional()
    .describe("The crystals at the start. Default: none."),
  kinetics: z
    .strictObject({
      growth: speed.optional().describe("Acts where S > 1."),
      dissolution: speed.optional().describe("Acts where S < 1. Crystals shrink, whichever sign it has."),
      dispersion: dispersionSchema.optional().describe("Growth dispersion D, in m2/s. Acts where S > 1."),
      nucleation: nucleation.optional().describe("Acts where S > 1. Its terms add up."),
      aggregation: aggregationSchema(false).optional(),
      breakage: breakageSchema.optional(),
    })
    .describe("The rate laws."),
  finesLoop: z
    .strictObject({
      flow: constant("The volume per unit time."),
      classification: law("The share of the crystals of each size that the stream takes along, from 0 to 1."),
      deadTime: constant("The time in the pipe. Default 0.").optional(),
      pipeVolume: constant("In place of deadTime: the volume of the pipe.").optional(),
      vesselVolume: constant("The volume of the suspension. Needed with vessel.solvent.").optional(),
      solutionDensity: constant("With vessel.solvent: the density of the solution that is withdrawn.").optional(),
    })
    .optional()
    .describe("A stream that takes fine crystals from the vessel and returns them dissolved."),
  ...operationKeys,
};

const stage = z
  .strictObject({
    ...vesselKeys,
    solute: z.strictObject({ initial: constant("The concentration at the start.") }).describe("This stage's solution."),
  })
  .partial();

export type StageData = z.output<typeof stage>;

export const schema = z
  .strictObject({
    ...header("crystallizer"),
    ...definitionKeys,
    crystal: z
      .strictObject({
        density: constant("The density of the solid."),
        shapeFactor: constant("A crystal's volume over its length cubed: 0.5236 for a sphere, 1 for a cube."),
      })
      .describe("The solid."),
    solute: z
      .strictObject({
        measure: z.enum(["kg/m3", "kg/kg", "mass-fraction"]).describe("The unit of c and of the solubility."),
        initial: constant("The concentration at the start."),
        solubility: law("A constant, or a formula in T (kelvin), TC (Celsius) and antisolvent."),
        solutionDensity: constant(
          "Needed for kg/m3 with vessel.solvent, and for the others with vessel.volume.",
        ).optional(),
      })
      .describe("The dissolved substance."),
    ...vesselKeys,
    ripening: z
      .strictObject({
        capillaryLength: constant("A crystal of length x has the solubility csat exp(capillaryLength/x)."),
        smallestSize: constant(
          "Smaller crystals behave as one of this size. Default: the capillary length.",
        ).optional(),
      })
      .optional()
      .describe("Solubility that depends on size, by which large crystals grow at the cost of small ones."),
    stages: z
      .array(stage)
      .min(1)
      .optional()
      .describe("Vessels in series. What one leaves out is taken from the keys above."),
    ...runKeys,
  })
  .describe("A well-mixed crystallizer, or several in series.");

export type CrystallizerData = z.output<typeof schema>;
