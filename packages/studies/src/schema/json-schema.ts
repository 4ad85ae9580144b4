import { z } from "zod";
import type { StudyKind } from "../kinds/kind";
import { kindNames, kindOf } from "../kinds/kinds";

/** A JSON Schema of draft 7, which editors read. */
export type JsonSchema = Record<string, unknown>;

/** Keys that select each of the schemas that a kind may have. */
const VARIANTS = [{}, { time: "steady" }, { coordinate: [] }, { coordinate: [], time: "steady" }];

function schemaOf({ schema }: StudyKind): JsonSchema {
  const { $schema: _, ...rest } = z.toJSONSchema(schema, { io: "input", target: "draft-7", unrepresentable: "any" });
  return rest;
}

/** References within a schema start from its root, which moves when it becomes part of another. */
function movedTo(root: string, schema: JsonSchema): JsonSchema {
  return JSON.parse(JSON.stringify(schema), (key, value) =>
    key === "$ref" && typeof value === "string" ? `${root}${value.slice(1)}` : value,
  );
}

async function variantsOf(name: string): Promise<JsonSchema> {
  const kinds = await Promise.all(VARIANTS.map((keys) => kindOf(name, keys)));
  const distinct = kinds.filter(({ schema }, i) => kinds.findIndex((kind) => kind.schema === schema) === i);
  const root = `#/definitions/${name}`;
  if (distinct.length === 1) return movedTo(root, schemaOf(distinct[0]));
  return { anyOf: distinct.map((kind, i) => movedTo(`${root}/anyOf/${i}`, schemaOf(kind))) };
}

/**
 * The JSON Schema of study files. Given a study, which need not be valid, it is that of its kind alone, in the form
 * that the study has: in time or steady, in one coordinate or several. Units and formulas are checked only by a run.
 */
export async function studySchema(study?: { study: string; [key: string]: unknown }): Promise<JsonSchema> {
  const draft = { $schema: "http://json-schema.org/draft-07/schema#" };
  if (study) return { ...draft, ...schemaOf(await kindOf(study.study, study)) };
  const names = kindNames();
  const variants = await Promise.all(names.map(variantsOf));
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
    definitions: Object.fromEntries(names.map((name, i) => [name, variants[i]])),
  };
}
