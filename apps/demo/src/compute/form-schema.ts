import { studySchema } from "@ostwald/studies";

/** The part of JSON Schema that studies use, with its references resolved. It may hold cycles. */
export interface Schema {
  type?: string | string[];
  description?: string;
  role?: "constant" | "law";
  default?: unknown;
  const?: unknown;
  enum?: unknown[];
  minimum?: number;
  maximum?: number;
  properties?: Record<string, Schema>;
  required?: string[];
  additionalProperties?: Schema | boolean;
  items?: Schema | Schema[];
  minItems?: number;
  anyOf?: Schema[];
  oneOf?: Schema[];
}

export type Study = { study: string; [key: string]: unknown };

function isStudy(data: unknown): data is Study {
  return typeof Object(data).study === "string";
}

function resolved(root: Record<string, unknown>): Schema {
  const nodes: Record<string, unknown>[] = [];
  JSON.stringify(root, (_, value) => {
    if (typeof value === "object" && value !== null) nodes.push(value);
    return value;
  });
  for (const node of nodes) {
    const reference = node.$ref ?? Object(Object(node.allOf)[0]).$ref;
    if (typeof reference !== "string") continue;
    const target = reference
      .split("/")
      .slice(1)
      .reduce((part, key) => Object(part[key]), root);
    Object.assign(node, { ...target, ...node });
  }
  return root;
}

/** The schema of a study. A study within it, such as the model of a fit, gets that of its own kind, with no key required. */
export async function formSchema(study: Study): Promise<Schema> {
  const schema = resolved(await studySchema(study));
  for (const [key, outer] of Object.entries(schema.properties ?? {})) {
    const inner = study[key];
    const own = isStudy(inner) && (await formSchema(inner).catch(() => undefined));
    if (own) Object.assign(outer, { anyOf: [{ ...own, required: [] }] });
  }
  return schema;
}
