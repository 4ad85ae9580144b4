// Which of the alternatives of a schema a value has, and what a new value starts as.
import type { Schema } from "../../compute/form-schema";

export type Shape = "value" | "list" | "keys";

function alternatives(schema: Schema): Schema[] {
  return (schema.anyOf ?? schema.oneOf)?.flatMap(alternatives) ?? [schema];
}

function shapeOf({ type }: Schema): Shape {
  return type === "object" ? "keys" : type === "array" ? "list" : "value";
}

export function shapesOf(schema: Schema): Shape[] {
  return [...new Set(alternatives(schema).map(shapeOf))];
}

export function inShape(schema: Schema, shape: Shape): Schema[] {
  return alternatives(schema).filter((alternative) => shapeOf(alternative) === shape);
}

/** The words to choose from, if the value can be nothing else. */
export function choicesOf(schema: Schema): unknown[] | undefined {
  const lists = inShape(schema, "value").map((one) =>
    one.type === "boolean" ? [true, false] : "const" in one ? [one.const] : one.enum,
  );
  return lists.length > 0 && lists.every(Boolean) ? lists.flat() : undefined;
}

export function takesNumbers(schema: Schema): boolean {
  return inShape(schema, "value").some(({ type = "number" }) =>
    [type].flat().some((name) => name === "number" || name === "integer"),
  );
}

/**
 * The alternative that a mapping is meant as, given the value of each of its keys. A key that tells the alternatives
 * apart, such as the name of a method, may be set to that of any of them.
 */
export function keysSchema(schema: Schema, given: ReadonlyMap<string, unknown>): Schema {
  const candidates = inShape(schema, "keys");
  const score = ({ properties = {} }: Schema): number =>
    Object.entries(properties).reduce(
      (sum, [key, one]) =>
        sum + Number(given.has(key)) * (one.const !== undefined && one.const === given.get(key) ? 1000 : 1),
      0,
    );
  const [best = { additionalProperties: {} }] = candidates.toSorted((a, b) => score(b) - score(a));
  const properties = Object.entries(best.properties ?? {}).map(([key, one]) =>
    "const" in one
      ? [key, { description: one.description, anyOf: candidates.flatMap((other) => other.properties?.[key] ?? []) }]
      : [key, one],
  );
  return { ...best, properties: Object.fromEntries(properties) };
}

export function itemSchema(schema: Schema, index: number): Schema {
  const lists = inShape(schema, "list").map(({ items = {} }) => (Array.isArray(items) ? (items[index] ?? {}) : items));
  return lists.length === 1 ? lists[0] : { anyOf: lists.length > 0 ? lists : [{}] };
}

/** The default, or else the least that the schema asks for, with blanks to fill in. */
export function startingValue(schema: Schema, shape?: Shape): unknown {
  if (!shape && schema.default !== undefined) return schema.default;
  const [first] = shape ? inShape(schema, shape) : alternatives(schema);
  if (first.type === "object") {
    return Object.fromEntries((first.required ?? []).map((key) => [key, startingValue(first.properties?.[key] ?? {})]));
  }
  if (first.type !== "array") return choicesOf(first)?.[0] ?? "";
  const length = Array.isArray(first.items) ? first.items.length : Math.min(first.minItems || 1, 4);
  return Array.from({ length }, (_, i) => startingValue(itemSchema(first, i)));
}
