import { z } from "zod";
import { definitionKeys } from "../../population/run-keys";
import { outputsKey } from "../../schema/outputs";
import { constant, either, header } from "../../schema/value";
import { materialSchema, range } from "./material-schema";

const NAMES = [
  "mpc",
  "one-step-mpc",
  "ratio-mpc",
  "limited-mpc",
  "volume-mpc",
  "constant-temperature",
  "constant-supersaturation",
  "constant-ratio",
  "schedule",
] as const;

const sizes = (description: string): z.ZodArray<ReturnType<typeof constant>> =>
  z.array(constant("The size of a face.")).max(6).describe(description);

const settings = z.strictObject({
  name: z.enum(NAMES).default("mpc").describe("The controller."),
  label: z.string().min(1).max(60).optional().describe("Its name in tables and figures."),
  aspectRatio: constant("The set-point. Without it, mpc reaches time.meanVolume as soon as it can.").optional(),
  interval: constant("For the predictive controllers: the length of a move.").optional(),
  horizon: constant("For the predictive controllers: the number of moves planned.").optional(),
  minimumSizes: sizes("For limited-mpc: the least mean size of each face.").optional(),
  nucleationLimit: constant("For limited-mpc: the most nuclei in the second half of the batch.").optional(),
  temperature: constant("For constant-temperature: that of the jacket. Default: that of the start.").optional(),
  supersaturation: constant("For constant-supersaturation: sigma. Default: that of the start.").optional(),
  gain: constant("For constant-supersaturation and constant-ratio: how far the jacket is overdriven.").optional(),
  jacket: z
    .array(z.tuple([constant("A time."), constant("A temperature, with its unit.")]))
    .min(1)
    .optional()
    .describe("For schedule: points between which the jacket is linear."),
});

const controller = either(`the keys of a controller, or one of ${NAMES.join(", ")}`, [z.enum(NAMES), settings]);

const stirring = z.strictObject({
  power: constant("The mean power input per mass."),
  kinematicViscosity: constant("Of the solution."),
  impeller: z
    .strictObject({
      diameter: constant("Of the impeller."),
      bladeHeight: constant("The height of a blade."),
      blades: constant("The number of blades."),
      bladeAngle: constant("To the horizontal, in degrees."),
      count: constant("The impellers on the shaft.").default(1),
      tankDiameter: constant("The inner diameter of the tank."),
      fillHeight: constant("The height of the liquid."),
      vesselConstant: constant("The correlation's constant: 16 without baffles.").default(16),
    })
    .optional()
    .describe("Gives the greatest dissipation. Without it, the dissipation is even."),
});

export const schema = z
  .strictObject({
    ...header("shape-control"),
    ...definitionKeys,
    material: materialSchema,
    vessel: z
      .strictObject({
        volume: constant("Of the suspension. Needed for a material in kg/m3, and for aggregation.").optional(),
        solvent: constant("The mass of solvent, for a material in kg/kg.").optional(),
        concentration: constant("At the start."),
        temperature: constant("Of the contents and the jacket at the start."),
        jacketTimeConstant: constant("The heat capacity over UA. With 0, the controller sets the temperature itself."),
      })
      .describe("The contents at the start."),
    seeds: z
      .strictObject({
        count: constant("In the whole vessel."),
        sizes: sizes("The median size of each face, in the material's order."),
        geometricSd: constant("Of a lognormal scale that all faces share.").default(1),
      })
      .optional()
      .describe("The crystals at the start. Default: none."),
    nucleation: z.boolean().default(true).describe("Whether the material's nucleation acts."),
    aggregation: z
      .strictObject({
        shearRate: constant("The turbulent shear rate.").optional(),
        stirring: stirring.optional().describe("In place of shearRate: the stirrer that gives it."),
        cutoff: constant("Pairs whose sizes add up to much more than this do not stay together.").optional(),
        efficiency: constant("A constant share of collisions that stick. Default: from the flow number.").optional(),
        viscosity: constant("The dynamic viscosity, for the flow number. Default 2.4 mPa s.").optional(),
        hamaker: constant("The Hamaker constant, for the flow number. Default 1e-19 J.").optional(),
      })
      .optional()
      .describe("Shear aggregation, in which the larger crystal keeps its shape. Default: none."),
    controller: controller.default("constant-temperature").describe("What sets the jacket."),
    compare: z.array(controller).max(8).optional().describe("Other controllers, to run on the same batch."),
    limits: z
      .strictObject({
        jacket: range("temperature", "The range of the jacket.").optional(),
        jacketRate: constant("Its fastest change, such as 2 K/min.").optional(),
        supersaturation: range("sigma", "For mpc and volume-mpc.").optional(),
      })
      .optional()
      .describe("What feedback controllers keep to. Default: the preset's."),
    noise: z
      .strictObject({
        measurement: constant("Seen by the controller alone.").optional(),
        solution: constant("Felt by the crystals, and seen by the controller.").optional(),
      })
      .optional()
      .describe("Gaussian noise on the concentration at each sample, as relative standard deviations."),
    growth: z
      .enum(["tables", "lattices"])
      .default("tables")
      .describe("Growth from tables and formulas, or from live lattices."),
    lattice: constant("For live lattices: the sites along a side. Default 20.").optional(),
    time: z
      .strictObject({
        end: constant("When the batch ends at the latest."),
        meanVolume: constant("Ends it as soon as the mean volume of a crystal reaches this.").optional(),
        sample: constant(
          "The time between measurements. Default 1 s, within 1/100,000 to 1/200 of the end.",
        ).optional(),
        outputs: outputsKey,
      })
      .describe("The length of the batch and its output times."),
    resolution: constant("Refines cells and steps, from 0.1 to 4. Default 1, or 0.2 with live lattices.").optional(),
    verify: z
      .boolean()
      .optional()
      .describe("Whether to estimate the error by a run at half the resolution. Default: true with tables."),
    momentModel: z.boolean().default(false).describe("Whether to check the lognormal moment model against the batch."),
    seed: constant("Of the noise and the lattices.").default(1),
  })
  .describe(
    "A jacketed batch of crystals whose faces grow at their own rates, under control of their shape or volume.",
  );

export type ShapeControlData = z.output<typeof schema>;
export type ControllerData = z.output<typeof controller>;
