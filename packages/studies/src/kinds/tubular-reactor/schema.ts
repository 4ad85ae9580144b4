import { z } from "zod";
import { definitionKeys } from "../../population/run-keys";
import { outputsKey } from "../../schema/outputs";
import { constant, header, law } from "../../schema/value";

const differences = z.strictObject({
  name: z.literal("finite-difference").describe("Central differences on even intervals."),
  intervals: z.int().default(200).describe("The number of intervals along the tube."),
  step: constant("A fixed time step, which makes the model discrete. Without it, the steps adapt.").optional(),
  scheme: z
    .enum(["explicit", "implicit", "crank-nicolson"])
    .optional()
    .describe("How a fixed step is taken. Default: explicit."),
});

const collocation = z.strictObject({
  name: z.literal("collocation").describe("Orthogonal collocation at Gauss points."),
  nodes: z
    .int()
    .optional()
    .describe("The nodes of each element, its two ends included. Default: 50 for one element, and 6 for several."),
  elements: z.int().default(1).describe("The number of equal elements."),
});

export const schema = z
  .strictObject({
    ...header("tubular-reactor"),
    ...definitionKeys,
    reactor: z
      .strictObject({
        length: constant("The length of the tube."),
        velocity: constant("The mean speed of the fluid."),
        dispersion: constant("The coefficient of axial dispersion."),
      })
      .describe("An isothermal tube with Danckwerts conditions at both ends."),
    reaction: law(
      "The rate at which the component forms, in its concentration U and the place z. Default: none.",
    ).optional(),
    discretization: z
      .discriminatedUnion("name", [differences, collocation])
      .prefault({ name: "collocation" })
      .describe("How the tube becomes a model with finitely many states."),
    transition: z
      .strictObject({
        from: constant("The steady concentration at the outlet before the change."),
        to: constant("The concentration that the outlet is to reach."),
      })
      .describe("The change of product."),
    controller: z
      .enum(["feedback", "replay", "input-output"])
      .default("feedback")
      .describe(
        "LQR on the measured profile, LQR on a linear model that runs beside the plant, or a plan from the residence-time distribution.",
      ),
    reduction: z
      .strictObject({
        modes: z.int().min(1).optional().describe("The number of modes to keep."),
        share: z
          .number()
          .gt(0)
          .max(1)
          .optional()
          .describe("Keeps the fewest modes that hold this share of the sum that shareOf names."),
        shareOf: z
          .enum(["values", "squares"])
          .optional()
          .describe("Whether the share is of the singular values or of their squares."),
        snapshotsUntil: constant(
          "The end of the uncontrolled run that gives the snapshots. Default: two residence times.",
        ).optional(),
        snapshots: z
          .int()
          .optional()
          .describe("The number of snapshots. Default: every fixed step up to 5001, or else 101."),
      })
      .optional()
      .describe("Designs the regulator on POD modes. Without it, the full model is used."),
    inputWeight: constant("The weight of the feed's squared deviation in the cost, against 1 for the outlet's."),
    inputBounds: z
      .strictObject({
        min: constant("The lowest concentration of the feed.").optional(),
        max: constant("The highest concentration of the feed.").optional(),
      })
      .optional()
      .describe("Limits on the feed. A plan is optimal within them, and a regulator saturates at them."),
    holdTime: constant(
      "For input-output: how long each value of the feed is held. Default: about a 400th of the run.",
    ).optional(),
    verify: z.boolean().default(true).describe("Whether to estimate the error of the grid, by a run on a finer one."),
    time: z
      .strictObject({
        end: constant("The end of the run, and of the cost's integral."),
        outputs: outputsKey
          .unwrap()
          .optional()
          .describe("The times of the response's rows. Default: 1000 to 2500 round times."),
      })
      .describe("The span of the run."),
  })
  .describe("The quickest change of product in a tubular reactor, by control of its feed.");

export type TubularReactorData = z.output<typeof schema>;
