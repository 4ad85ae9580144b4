import { type FieldPath, InputError } from "../errors";
import { invalidValue, requireInteger, requireKnownKeys, show, suggest } from "../validate";
import { BUILTIN_ARITIES, OPERATORS } from "./operations";
import type { Expression } from "./tree";
import { children, postOrder } from "./walk";

export interface ExpressionOptions {
  /** The names that may occur. By default any may. */
  names?: readonly string[];
  /** The caller's own functions, with the number of arguments of each. */
  functions?: Record<string, number>;
  /** The field that errors name. */
  path?: FieldPath;
}

const MAX_NODES = 200_000;

/** The names and functions that an expression may use. `place` says where a word stands, as in " at column 3". */
export class Vocabulary {
  readonly path: FieldPath;
  private readonly names: readonly string[] | undefined;
  private readonly arities = new Map(BUILTIN_ARITIES);

  constructor(options: ExpressionOptions) {
    requireKnownKeys(options, [], ["names", "functions", "path"]);
    const { names, functions = {}, path = [] } = options;
    if (!Array.isArray(path)) throw invalidValue(["path"], "a list of keys", path);
    if (names !== undefined && !(Array.isArray(names) && names.every((name) => typeof name === "string"))) {
      throw invalidValue(["names"], "a list of names", names);
    }
    if (typeof functions !== "object" || functions === null) throw invalidValue(["functions"], "an object", functions);
    for (const [name, arity] of Object.entries(functions)) {
      if (BUILTIN_ARITIES.has(name)) throw invalidValue(["functions"], "names that are not built in", name);
      this.arities.set(name, requireInteger(arity, ["functions", name], 0, 100));
    }
    this.names = names;
    this.path = path;
  }

  checkName(name: string, place: string): void {
    if (this.names?.includes(name)) return;
    if (this.arities.has(name)) {
      throw new InputError("unknown-name", `${show(name)}${place} is a function. Write ${name}(...).`, this.path);
    }
    if (!this.names) return;
    const advice = name === "e" ? "For the exponential, write exp(...)." : suggest(name, this.names);
    throw new InputError("unknown-name", `unknown name ${show(name)}${place}. ${advice}`, this.path);
  }

  checkCall(name: string, count: number, place: string): void {
    const arity = this.arities.get(name);
    if (arity === undefined) {
      throw new InputError(
        "unknown-function",
        `unknown function ${show(name)}${place}. ${this.advise(name)}`,
        this.path,
      );
    }
    if (arity === Infinity ? count >= 2 : count === arity) return;
    const wanted = arity === Infinity ? "2 or more arguments" : arity === 1 ? "1 argument" : `${arity} arguments`;
    throw new InputError("wrong-argument-count", `${name}${place} takes ${wanted}, got ${count}.`, this.path);
  }

  private advise(name: string): string {
    if (name.toLowerCase() === "log") return "Write ln for the natural logarithm or log10 for the decimal one.";
    if (name === "pow") return "Write a power as a^b.";
    if (name === "pi" || this.names?.includes(name)) return `To multiply, write ${name} * (...).`;
    return suggest(name, [...this.arities.keys()]);
  }
}

/** Checks a tree that came as plain data, as `parseExpression` checks text, and returns it. */
export function checkExpression(tree: unknown, options: ExpressionOptions = {}): Expression {
  const vocabulary = new Vocabulary(options);
  const { path } = vocabulary;
  let count = 0;
  const order = postOrder(tree as Expression, (node) => {
    if (++count > MAX_NODES) {
      throw new InputError("expression-too-large", `the expression has more than ${MAX_NODES} nodes.`, path);
    }
    checkShape(node, path);
    if (node.kind === "name") vocabulary.checkName(node.name, "");
    if (node.kind === "call") vocabulary.checkCall(node.name, node.args.length, "");
    return children(node);
  });
  const done = new Set<Expression>();
  for (const node of order) {
    if (!children(node).every((child) => done.has(child))) {
      throw new InputError("invalid-value", "the expression contains itself.", path);
    }
    done.add(node);
  }
  return tree as Expression;
}

function checkShape(node: Expression, path: FieldPath): void {
  const demand = (holds: boolean, expected: string, received: unknown): void => {
    if (!holds) throw invalidValue(path, `${expected} in the expression tree`, received);
  };
  demand(typeof node === "object" && node !== null, "a node", node);
  const kinds = ["number", "name", "negate", "binary", "call", "table"];
  demand(kinds.includes(node.kind), `a kind among ${kinds.join(", ")}`, node.kind);
  if (node.kind === "number") demand(Number.isFinite(node.value), "a finite number", node.value);
  if (node.kind === "name" || node.kind === "call") demand(typeof node.name === "string", "a name", node.name);
  if (node.kind === "call") demand(Array.isArray(node.args), "a list of arguments", node.args);
  if (node.kind === "binary") demand(OPERATORS.includes(node.operator), "an operator", node.operator);
  if (node.kind !== "table") return;
  const { knots, values } = node;
  demand(Array.isArray(knots) && knots.length > 0, "a list of one or more knots", knots);
  demand(Array.isArray(values) && values.length === knots.length, `a list of ${knots.length} values`, values);
  for (let i = 0; i < knots.length; i++) {
    demand(Number.isFinite(knots[i]) && !(knots[i] < knots[i - 1]), "finite, ascending knots", knots[i]);
    demand(Number.isFinite(values[i]), "finite table values", values[i]);
  }
}
