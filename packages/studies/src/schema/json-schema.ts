import { z } from "zod";
import type { StudyKind } from "../kinds/kind";
import { kindNames, kindOf } from "../kinds/kinds";
import { type JsonSchema, withSharedParts } from "./shared-parts";

export type { JsonSchema };

/** Keys that select each of the schemas that a kind may have. */
const FORMS = [
  { title: "In time", keys: {} },
  { title: "At steady state", keys: { time: "steady" } },
  { title: "In several coordinates", keys: { coordinate: [] } },
  { title: "In several coordinates, at steady state", keys: { coordinate: [], time: "steady" } },
];

function schemaOf({ schema }: StudyKind): JsonSchema {
  const { $schema: _, ...rest } = z.toJSONSchema(schema, {
    io: "input",
    target: "draft-7",
    unrepresentable: "any",
    // Zod leaves out the default of a key whose value it transforms.
    override({ zodSchema: { _zod }, jsonSchema }): void {
      if (_zod.def.type === "default") jsonSchema.default ??= _zod.def.defaultValue;
    },
  });
  return rest;
}

async function formsOf(name: string): Promise<[string, JsonSchema[]]> {
  const forms = await Promise.all(FORMS.map(async ({ title, keys }) => ({ title, kind: await kindOf(name, keys) })));
  const distinct = forms.filter(({ kind }, i) => forms.findIndex((form) => form.kind.schema === kind.schema) === i);
  return [name, distinct.map(({ title, kind }) => ({ ...(distinct.length > 1 && { title }), ...schemaOf(kind) }))];
}

/**
 * The JSON Schema of study files. Given a study, which need not be valid, it is that of its kind alone, in the form
 * that the study has: in time or steady, in one coordinate or several. Units and formulas are checked only by a run.
 */
export async function studySchema(study?: { study: string; [key: string]: unknown }): Promise<JsonSchema> {
  const draft = { $schema: "http://json-schema.org/draft-07/schema#" };
  if (study) return { ...draft, ...schemaOf(await kindOf(study.study, study)) };
  const names = kindNames();
  return {
    ...draft,
    title: "Ostwald study",
    type: "object",
    required: ["ostwald", "study"],
    properties: { ostwald: { const: 1 }, study: { enum: names, description: "The kind of study." } },
    allOf: names.map((name) => ({
      if: { required: ["study"], properties: { study: { const: name } } },
      // biome-ignore lint/suspicious/noThenProperty: a keyword of JSON Schema, whose value is no function
      then: { $ref: `#/definitions/${name}` },
    })),
    definitions: withSharedParts(new Map(await Promise.all(names.map(formsOf)))),
  };
}
