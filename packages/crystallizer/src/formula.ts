import { type Expression, type ExpressionOptions, type FieldPath, parseExpression } from "@ostwald/numerics";
import { checkExpression, invalidValue, requireFinite, substitute } from "@ostwald/numerics/internal";

const templates = new Map<string, Expression>();

/** The tree with trees or numbers in place of some of its names. */
export function withNames(
  tree: Expression,
  parts: Readonly<Record<string, Expression | number | undefined>>,
): Expression {
  return substitute(tree, (node) => {
    const part = node.kind === "name" && Object.hasOwn(parts, node.name) ? parts[node.name] : undefined;
    return typeof part === "number" ? { kind: "number", value: part } : part;
  });
}

/** One of this package's own formulas, with `parts` in place of their names. */
export function formula(template: string, parts: Readonly<Record<string, Expression | number>> = {}): Expression {
  const tree = templates.get(template) ?? parseExpression(template);
  templates.set(template, tree);
  return withNames(tree, parts);
}

/** A caller's constant, text or tree, as a checked tree. */
export function readFormula(given: unknown, options: ExpressionOptions & { path: FieldPath }): Expression {
  if (typeof given === "string") return parseExpression(given, options);
  if (typeof given === "number") return { kind: "number", value: requireFinite(given, options.path) };
  if (isTree(given)) return checkExpression(given, options);
  throw invalidValue(options.path, "a number, a formula or a function", given);
}

export function isTree(given: unknown): given is Expression {
  return typeof given === "object" && given !== null && "kind" in given;
}
