// The keys of a JSON Schema, as a Markdown table.

/** The keywords that the schemas of studies use. */
export interface Schema {
  readonly $ref?: string;
  readonly title?: string;
  readonly description?: string;
  readonly default?: unknown;
  readonly role?: "constant" | "law";
  readonly type?: string | readonly string[];
  readonly const?: unknown;
  readonly enum?: readonly unknown[];
  readonly minimum?: number;
  readonly maximum?: number;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly required?: readonly string[];
  readonly additionalProperties?: Schema | boolean;
  readonly items?: Schema | Schema[];
  readonly anyOf?: readonly Schema[];
  readonly oneOf?: readonly Schema[];
  readonly allOf?: readonly Schema[];
  readonly definitions?: Readonly<Record<string, Schema>>;
}

const WORDS: Readonly<Record<string, string>> = {
  constant: "value",
  law: "law",
  string: "text",
  integer: "whole number",
  boolean: "`true` or `false`",
};

const code = (value: unknown): string => `\`${typeof value === "string" ? value : JSON.stringify(value)}\``;

export function referenceOf(schema: Schema): string | undefined {
  return (schema.$ref ?? schema.allOf?.[0].$ref)?.split("/").pop();
}

function rangeOf({ minimum = -Infinity, maximum = Infinity }: Schema): string {
  const isBound = (limit: number): boolean => Math.abs(limit) < Number.MAX_SAFE_INTEGER;
  return `${isBound(minimum) ? ` from ${minimum}` : ""}${isBound(maximum) ? ` up to ${maximum}` : ""}`;
}

/** The tables of one page. A part is spelt out where the page first meets it, unless `linkTo` says where it stands. */
export class KeyTables {
  private readonly firstSeen = new Map<string, string>();
  private rows: string[][] = [];

  constructor(
    private readonly definitions: Readonly<Record<string, Schema>>,
    private readonly linkTo: (name: string) => string | undefined,
  ) {}

  /** What the schema takes as a whole, and the table of the keys within it. */
  describe(schema: Schema): { takes: string; table: string } {
    this.rows = [];
    const takes = this.takes(schema, "");
    const rows = [["Key", "Takes", "Default", "Meaning"], Array(4).fill("---"), ...this.rows];
    const lines = rows.map((cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`);
    return { takes, table: this.rows.length > 0 ? lines.join("\n") : "" };
  }

  private addRow(key: string, schema: Schema, isRequired: boolean): void {
    const fallback = "default" in schema ? code(schema.default) : isRequired ? "required" : "";
    const row = [code(key), "", fallback, (schema.description ?? "").replace(/[*<_]/g, "\\$&")];
    this.rows.push(row);
    row[1] = this.takes(schema, key);
  }

  /** Says in a few words what a key takes, and adds a row for each key within it. */
  private takes(schema: Schema, path: string): string {
    const name = referenceOf(schema);
    if (name) return this.part(name, path);
    const alternatives = schema.anyOf ?? schema.oneOf;
    if (alternatives) return [...new Set(alternatives.map((one) => this.alternative(one, path)))].join(", or ");
    if ("const" in schema) return code(schema.const);
    if (schema.enum) return schema.enum.map(code).join(", ");
    const { items, properties, required = [], additionalProperties: entry } = schema;
    if (Array.isArray(items)) return `[${items.map((item, i) => this.takes(item, `${path}[${i}]`)).join(", ")}]`;
    if (items) {
      const item = this.takes(items, `${path}[]`);
      return /^[^[].*, |, or /.test(item) ? `list of (${item})` : `list of ${item}`;
    }
    const within = (key: string): string => (path ? `${path}.${key}` : key);
    if (typeof entry === "object" && Object.keys(entry).length > 0) this.addRow(within("NAME"), entry, false);
    for (const [key, child] of Object.entries(properties ?? {}))
      this.addRow(within(key), child, required.includes(key));
    if (schema.type === "object") return properties ? "keys" : "names";
    const types = [schema.role ?? schema.type ?? "anything"].flat();
    return types.map((type) => WORDS[type] ?? type).join(" or ") + rangeOf(schema);
  }

  /** Alternatives that a `name` tells apart, such as methods, each get a heading row. */
  private alternative(schema: Schema, path: string): string {
    const { name, ...options } = (this.definitions[referenceOf(schema) ?? ""] ?? schema).properties ?? {};
    if (name?.const === undefined) return this.takes(schema, path);
    const row = [`**${code(`${path && `${path}.`}name: ${name.const}`)}**`, "", "", schema.description ?? ""];
    this.rows.push(row);
    if (referenceOf(schema)) row[1] = this.takes(schema, path).replace(/^keys$/, "");
    else this.takes({ ...schema, properties: options }, path);
    return "keys";
  }

  private part(name: string, path: string): string {
    const link = this.linkTo(name);
    if (link) return link;
    const first = this.firstSeen.get(name);
    if (first) return `as ${code(first)} above`;
    this.firstSeen.set(name, path);
    return this.takes(this.definitions[name], path);
  }
}
