import { z } from "zod";
import { LIMITS } from "../limits";
import { expected } from "./validate";

/** A number, a quantity or a formula, as it was written. A `Scope` gives it its meaning. */
export type Value = number | string;

type ValueSchema = z.ZodUnion<[z.ZodNumber, z.ZodString]>;

/** A union whose message says `what` it takes. */
export function either<const Options extends readonly z.ZodType[]>(
  what: string,
  options: Options,
): z.ZodUnion<Options> {
  return z.union(options, { error: (issue) => expected(what, issue.input) });
}

/** A number, a quantity or a constant formula. */
export function constant(description: string): ValueSchema {
  const schema: ValueSchema = either("a number or a quantity", [z.number(), z.string()]) as ValueSchema;
  return schema.meta({ description, role: "constant" });
}

/** A number, a quantity or a formula that may vary. */
export function law(description: string): ValueSchema {
  const schema: ValueSchema = either("a number, a quantity or a formula", [z.number(), z.string()]) as ValueSchema;
  return schema.meta({ description, role: "law" });
}

/** Entries under names of the writer's choice. */
export function named<Entry extends z.ZodType>(entry: Entry, description: string): z.ZodRecord<z.ZodString, Entry> {
  return z
    .record(z.string(), entry)
    .refine((entries) => Object.keys(entries).length <= LIMITS.entries, `expected at most ${LIMITS.entries} entries`)
    .describe(description);
}

/** The keys that a study of any kind starts with. */
export function header<Kind extends string>(
  kind: Kind,
): {
  ostwald: z.ZodLiteral<1>;
  study: z.ZodLiteral<Kind>;
  title: z.ZodOptional<z.ZodString>;
  description: z.ZodOptional<z.ZodString>;
} {
  return {
    ostwald: z.literal(1).describe("The version of the file format."),
    study: z.literal(kind).describe("The kind of study."),
    title: z.string().max(200).optional().describe("The heading of the report."),
    description: z.string().max(5000).optional().describe("What the study shows."),
  };
}
