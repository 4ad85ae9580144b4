// Moves the parts that several JSON Schemas repeat into one set of definitions.

/** A JSON Schema of draft 7, which editors read. */
export type JsonSchema = Record<string, unknown>;

/** Characters of JSON below which a part reads better where it is used. */
const LEAST_SHARED = 450;
const PREFIX = "#/definitions/";

/** A copy with each direct subschema replaced. `key` is the subschema's own, if it is a property. */
function mapChildren(schema: JsonSchema, change: (child: JsonSchema, key?: string) => JsonSchema): JsonSchema {
  const copy = { ...schema };
  for (const keyword of ["items", "additionalProperties", "anyOf", "oneOf", "allOf"]) {
    const value = schema[keyword];
    if (Array.isArray(value)) copy[keyword] = value.map((child) => change(child));
    else if (typeof value === "object") copy[keyword] = change(value as JsonSchema);
  }
  if (schema.properties) {
    const properties = Object.entries(schema.properties as Record<string, JsonSchema>);
    copy.properties = Object.fromEntries(properties.map(([key, child]) => [key, change(child, key)]));
  }
  return copy;
}

class Parts {
  readonly definitions: Record<string, JsonSchema> = {};
  /** Both by the JSON text of a part. */
  private readonly uses = new Map<string, number>();
  private readonly names = new Map<string, string>();

  constructor(private readonly reserved: readonly string[]) {}

  private define(text: string, wanted: string, make: (name: string) => JsonSchema): string {
    let name = this.names.get(text);
    if (name) return name;
    name = wanted;
    for (let n = 2; name in this.definitions || this.reserved.includes(name); n++) name = `${wanted}-${n}`;
    this.names.set(text, name);
    this.definitions[name] = {};
    this.definitions[name] = make(name);
    return name;
  }

  /** The schema without definitions of its own, which are its recursive parts. Each is named by its title. */
  adopt({ definitions = {}, ...schema }: JsonSchema): JsonSchema {
    const relink = (part: JsonSchema): JsonSchema => {
      if (typeof part.$ref !== "string") return mapChildren(part, relink);
      const target = (definitions as Record<string, JsonSchema>)[part.$ref.slice(PREFIX.length)];
      const title = String(target.title ?? "part").replaceAll(" ", "-");
      const text = JSON.stringify(target, (key, value) => (key === "$ref" ? "" : value));
      return { ...part, $ref: PREFIX + this.define(text, title.toLowerCase(), () => relink(target)) };
    };
    return relink(schema);
  }

  /** What lies within a repeated part is counted once. */
  count(schema: JsonSchema): JsonSchema {
    const { description: _, default: __, ...part } = schema;
    const text = JSON.stringify(part);
    const uses = this.uses.get(text) ?? 0;
    this.uses.set(text, uses + 1);
    return uses > 0 ? schema : mapChildren(schema, (child) => this.count(child));
  }

  /** A description and a default belong to the place where a part is used, and stay there. */
  share(schema: JsonSchema, key: string): JsonSchema {
    const { description, default: fallback, ...part } = schema;
    const text = JSON.stringify(part);
    if (text.length < LEAST_SHARED || (this.uses.get(text) ?? 0) < 2) return this.shareWithin(schema, key);
    const { name: chosen } = (part.properties ?? {}) as Record<string, JsonSchema | undefined>;
    const name = this.define(text, String(chosen?.const ?? key), () => this.shareWithin(part, key));
    // Draft 7 ignores whatever stands beside a $ref.
    const reference = { allOf: [{ $ref: PREFIX + name }] };
    return {
      ...(description !== undefined && { description }),
      ...("default" in schema && { default: fallback }),
      ...reference,
    };
  }

  shareWithin(schema: JsonSchema, key: string): JsonSchema {
    return mapChildren(schema, (child, own) => this.share(child, own ?? key));
  }
}

/** Takes the forms of each named schema, and gives definitions of those names, followed by the parts that they share. */
export function withSharedParts(forms: ReadonlyMap<string, readonly JsonSchema[]>): Record<string, JsonSchema> {
  const parts = new Parts([...forms.keys()]);
  const named = [...forms].map(([name, schemas]): [string, JsonSchema] => {
    const anyOf = schemas.map((schema) => parts.adopt(schema));
    return [name, anyOf.length === 1 ? anyOf[0] : { anyOf }];
  });
  const all = [...named, ...Object.entries(parts.definitions)];
  for (const [, schema] of all) parts.count(schema);
  const shared = Object.fromEntries(all.map(([name, schema]) => [name, parts.shareWithin(schema, name)]));
  return { ...shared, ...parts.definitions, ...shared };
}
