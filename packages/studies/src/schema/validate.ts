import { type FieldPath, InputError } from "@ostwald/numerics";
import { show, suggest } from "@ostwald/numerics/internal";
import { z } from "zod";

type Issue = z.core.$ZodIssue;

const TYPE_NAMES: Readonly<Record<string, string>> = {
  number: "a finite number",
  int: "a whole number",
  string: "text",
  boolean: "true or false",
  object: "keys with values",
  record: "names with values",
  array: "a list",
  tuple: "a list",
};

/** The sentence for a value that is not `what` it should be. */
export function expected(what: string, received: unknown): string {
  if (received === undefined) return `this key is missing; expected ${what}`;
  return `expected ${what}, got ${received === null ? "no value" : show(received)}`;
}

function wording(issue: z.core.$ZodRawIssue): string | undefined {
  const keys = issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape) : undefined;
  switch (issue.code) {
    case "unrecognized_keys":
      return `unknown key. ${suggest(issue.keys[0], keys ?? [])}`;
    case "invalid_type":
      return expected(
        keys ? `keys among ${keys.join(", ")}` : (TYPE_NAMES[issue.expected] ?? issue.expected),
        issue.input,
      );
    case "invalid_value":
      return expected(`one of ${issue.values.join(", ")}`, issue.input);
    case "too_big":
    case "too_small": {
      const bound = issue.code === "too_big" ? `at most ${issue.maximum}` : `at least ${issue.minimum}`;
      if (Array.isArray(issue.input)) return `expected a list of ${bound} entries, got ${issue.input.length}`;
      return expected(typeof issue.input === "string" ? `${bound} characters` : bound, issue.input);
    }
    default:
      return undefined;
  }
}

/** Whether an alternative of a union failed only because the value is of another type altogether. */
function isOtherType([first]: readonly Issue[]): boolean {
  if (first.path.length > 0) return false;
  if (first.code === "invalid_union") return first.errors.length > 0 && first.errors.every(isOtherType);
  return first.code === "invalid_type" || first.code === "invalid_value";
}

/** Replaces each failed union by the faults of the alternative that the writer meant. */
function flatten(issues: readonly Issue[], base: FieldPath): InputError[] {
  return issues.slice(0, 100).flatMap((issue) => {
    const path = [...base, ...issue.path.map((key) => (typeof key === "number" ? key : String(key)))];
    const meant = issue.code === "invalid_union" ? issue.errors.find((faults) => !isOtherType(faults)) : undefined;
    if (meant) return flatten(meant, path);
    if (issue.code === "unrecognized_keys")
      return new InputError("unknown-key", issue.message, [...path, issue.keys[0]]);
    return new InputError("invalid-value", issue.message, path);
  });
}

/** The data with its defaults filled in. An unknown key is reported first, since it often explains a missing one. */
export function validate<Data>(schema: z.ZodType<Data>, data: unknown): Data {
  const parsed = schema.safeParse(data, { error: wording });
  if (parsed.success) return parsed.data;
  const faults = flatten(parsed.error.issues, []);
  throw faults.find((fault) => fault.code === "unknown-key") ?? faults[0];
}
