import { z } from "zod";
import { expected } from "../../schema/validate";
import { constant } from "../../schema/value";

/** The keys in which a steady study differs from one in time. */
export const steadyKeys = {
  time: z
    .literal("steady", {
      error: ({ input }) =>
        expected(
          typeof input === "string"
            ? "steady, or keys among end, outputs, stopWhen"
            : "steady, which a continuation needs",
          input,
        ),
    })
    .describe("Finds the steady state and its stability. The initial values are where the search starts."),
  continuation: z
    .strictObject({
      parameter: z.string().describe("One of the study's parameters."),
      from: constant("Where the branch starts."),
      to: constant("The other end of the range."),
      points: constant("The even values to visit. More are added where the branch bends.").default(51),
    })
    .optional()
    .describe("Follows the steady state along a parameter, and finds where its stability changes."),
};

export type SteadyKeys = z.output<z.ZodObject<typeof steadyKeys>>;

/** Whether a study that is not yet validated asks for a steady state, perhaps with a slip. */
export function asksForSteady({ time, continuation }: { time?: unknown; continuation?: unknown }): boolean {
  return continuation !== undefined || (typeof time === "string" && /^\s*[a-z]/i.test(time));
}
