// The keys that the kinds of study on crystal faces share.
import { z } from "zod";
import { constant, either, law, named } from "../../schema/value";

export const PRESETS = ["lysozyme", "lysozyme-dilute", "ibuprofen"] as const;

const PRESET_FACES = [
  "lysozyme-110",
  "lysozyme-101",
  "lysozyme-dilute-110",
  "lysozyme-dilute-101",
  "ibuprofen-001",
  "ibuprofen-011",
] as const;

export const faceSchema = z.strictObject({
  adsorption: law("Tries to add a molecule, per site and second. A formula may use T, TC, S, c and bondEnergy."),
  desorption: law("Removes the top molecule, at this rate times exp(-i bondEnergy/T). A formula may use i too."),
  migration: law("Moves it to a lower side neighbour, at this rate times exp(-i bondEnergy/T).").default(0),
  bondEnergy: constant("The energy of a side bond over Boltzmann's constant, in kelvin.").default(0),
  sticking: constant("The share of adsorption tries that are kept.").default(1),
});

export const faceKey = either(`the rates of a face, or one of ${PRESET_FACES.join(", ")}`, [
  z.enum(PRESET_FACES),
  faceSchema,
]).describe("The face of a preset, or the rates of your own.");

export const materialKeys = {
  parameters: named(constant("A constant."), "Named constants. Each may use those above it.").optional(),
  define: named(law("A formula."), "Named formulas, in any order.").optional(),
  solubility: law("A formula of T or TC. Without a unit it is in SI, such as kg/m3. Default: the preset's.").optional(),
  layerThickness: constant("What a layer adds to the crystal's length. Default: the preset's.").optional(),
};

export const simulationKeys = {
  lattice: constant("The sites along a side, from 3 to 2048. Default: the preset's, or 50.").optional(),
  clock: z
    .enum(["all", "executed"])
    .optional()
    .describe("Which events take time: all, or only those that change the surface. Default: the preset's, or all."),
  tolerance: constant("The standard error to reach, as a share of the rate. Default 0.001.").optional(),
  absoluteTolerance: constant("A standard error that is enough, in layers a second, for rates near zero.").optional(),
  maxEvents: constant("The most executed events of one simulation.").optional(),
  events: constant("In place of a tolerance: the events to measure over, null ones included.").optional(),
  warmup: constant("The executed events to discard first. Default: 100 a site.").optional(),
  seed: constant("The same seed gives the same result.").default(1),
};

export type FaceData = z.output<typeof faceSchema>;
export type MaterialData = z.output<z.ZodObject<typeof materialKeys>>;
export type SimulationData = z.output<z.ZodObject<typeof simulationKeys>>;
