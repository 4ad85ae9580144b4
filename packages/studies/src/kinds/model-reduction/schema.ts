import { z } from "zod";
import { matrixOptions } from "../../read/matrix-file";
import { constant, either, header } from "../../schema/value";

const file = z.string().min(1).describe("A table of plain numbers, relative to the study file.");
const fromFile = matrixOptions.extend({ file });
const rows = z.array(z.array(z.number()));
const matrix = either("{ file: NAME }, or a list of rows such as [[1, 0], [0, 1]]", [fromFile, rows]);
const weight = either("a number, { file: NAME } or a list of rows", [z.number(), fromFile, rows]);
const list = either("{ file: NAME } or a list of numbers", [fromFile, z.array(z.number())]);

export const schema = z
  .strictObject({
    ...header("model-reduction"),
    model: z
      .strictObject({
        A: matrix.describe("The state matrix of dx/dt = A x + B u, or of x(k + 1) = A x(k) + B u(k)."),
        B: matrix.describe("The input matrix, with a column for each input."),
        C: matrix.optional().describe("The output matrix of y = C x + D u. Default: every state is an output."),
        D: matrix.optional().describe("The direct effect of the inputs on the outputs. Default: none."),
        timeStep: constant("The sampling time of a discrete model. Without it, the model is continuous.").optional(),
      })
      .optional()
      .describe("The linear model to reduce. Without it, only the modes of the snapshots are found."),
    snapshots: fromFile
      .extend({
        layout: z
          .enum(["columns", "rows"])
          .optional()
          .describe(
            "Whether each snapshot is a column or a row. Default: rows if the table has a column of times or only that fits the model, else columns.",
          ),
        centre: z.boolean().default(false).describe("Whether to subtract the mean snapshot first."),
        weights: list.optional().describe("A weight for each state, such as the volume of its cell."),
        snapshotWeights: list.optional().describe("A weight for each snapshot, such as the time that it stands for."),
      })
      .optional()
      .describe(
        "Recorded states, for POD and Galerkin projection. Without them, the model is reduced by balanced truncation.",
      ),
    order: z.int().min(1).optional().describe("The number of modes or states to keep."),
    share: z
      .number()
      .gt(0)
      .max(1)
      .optional()
      .describe("With snapshots: keeps the fewest modes that hold this share of the sum that shareOf names."),
    shareOf: z
      .enum(["values", "squares"])
      .optional()
      .describe("Whether the share is of the singular values or of their squares."),
    tolerance: z
      .number()
      .gt(0)
      .optional()
      .describe(
        "Without snapshots: the error bound allowed, relative to the first Hankel singular value. Default 0.001.",
      ),
    time: z
      .strictObject({ end: constant("The end of the step response, in the model's unit of time.") })
      .optional()
      .describe("The span over which the two models are compared. Default: until the reduced one has settled."),
    lqr: z
      .strictObject({
        outputWeight: weight.default(1).describe("The weight of the squared outputs in the cost."),
        R: weight.describe("The weight of the squared inputs in the cost."),
      })
      .optional()
      .describe("A regulator to design on the reduced model, and to check on the full one."),
  })
  .describe("A smaller linear model, or the dominant modes of a set of snapshots.");

export type ModelReductionData = z.output<typeof schema>;
export type MatrixSource = z.output<typeof fromFile>;
