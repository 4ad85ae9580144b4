// Nothing here recurses, and each distinct node is met once, however deep the tree and however much of it is shared.
import type { Expression } from "./tree";

const NONE: readonly Expression[] = [];

export function children(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case "negate":
      return [node.operand];
    case "binary":
      return [node.left, node.right];
    case "call":
      return node.args;
    case "table":
      return [node.argument];
    default:
      return NONE;
  }
}

/** The distinct nodes, children before parents and left before right. `childrenOf` is asked once a node, top down. */
export function postOrder(
  tree: Expression,
  childrenOf: (node: Expression) => readonly Expression[] = children,
): Expression[] {
  const order: Expression[] = [];
  fold(tree, (node) => order.push(node), childrenOf);
  return order;
}

/** A node that waits for the results of its children. */
interface Frame<Result> {
  readonly node: Expression;
  readonly below: readonly Expression[];
  readonly parts: Result[];
  readonly parent: Frame<Result> | undefined;
}

/** Gives each node a result from those of its children, in post-order, and returns the root's. */
export function fold<Result>(
  tree: Expression,
  combine: (node: Expression, parts: Result[]) => Result,
  childrenOf: (node: Expression) => readonly Expression[] = children,
): Result {
  let frame: Frame<Result> = { node: tree, below: childrenOf(tree), parts: [], parent: undefined };
  if (frame.below.length === 0) return combine(tree, frame.parts);
  // A node is entered before it has its result, so that even a cycle ends.
  const results = new Map<Expression, Result | undefined>().set(tree, undefined);
  for (;;) {
    const { below, parts, parent }: Frame<Result> = frame;
    if (parts.length === below.length) {
      const result = combine(frame.node, parts);
      if (!parent) return result;
      results.set(frame.node, result);
      parent.parts.push(result);
      frame = parent;
      continue;
    }
    const node: Expression = below[parts.length];
    if (results.has(node)) parts.push(results.get(node) as Result);
    else {
      frame = { node, below: childrenOf(node), parts: [], parent: frame };
      if (frame.below.length > 0) results.set(node, undefined);
    }
  }
}

/** Calls back once for each distinct node, children first. */
export function visit(tree: Expression, callback: (node: Expression) => void): void {
  for (const node of postOrder(tree)) callback(node);
}

/** Replaces nodes from the top down, without looking inside the replacements. Unchanged subtrees keep their identity. */
export function substitute(tree: Expression, replace: (node: Expression) => Expression | undefined): Expression {
  // A replaced node has no children, so it is the next to be combined.
  let replacement: Expression | undefined;
  return fold<Expression>(
    tree,
    (node, parts) => {
      const result = replacement ?? withChildren(node, parts);
      replacement = undefined;
      return result;
    },
    (node) => {
      replacement = replace(node);
      return replacement ? NONE : children(node);
    },
  );
}

function withChildren(node: Expression, parts: Expression[]): Expression {
  switch (node.kind) {
    case "negate":
      return parts[0] === node.operand ? node : { kind: "negate", operand: parts[0] };
    case "binary":
      if (parts[0] === node.left && parts[1] === node.right) return node;
      return { kind: "binary", operator: node.operator, left: parts[0], right: parts[1] };
    case "call":
      return node.args.every((arg, i) => arg === parts[i]) ? node : { kind: "call", name: node.name, args: parts };
    case "table":
      return parts[0] === node.argument ? node : { ...node, argument: parts[0] };
    default:
      return node;
  }
}

/** The names in a tree, leaving out those that occur only inside calls of `opaqueCalls`. */
export function freeNames(tree: Expression, opaqueCalls: readonly string[] = []): Set<string> {
  const names = new Set<string>();
  const seen = new Set<Expression>();
  const stack = [tree];
  for (let node = stack.pop(); node; node = stack.pop()) {
    if (node.kind === "name") names.add(node.name);
    if (node.kind === "name" || node.kind === "number" || seen.has(node)) continue;
    seen.add(node);
    const below = node.kind === "call" && opaqueCalls.includes(node.name) ? NONE : children(node);
    for (let i = below.length - 1; i >= 0; i--) stack.push(below[i]);
  }
  return names;
}

/** A function that gives two trees the same number exactly when they have the same structure. */
export function structureNumbering(): (tree: Expression) => number {
  const byKey = new Map<string, number>();
  const byNode = new Map<Expression, number>();
  return (tree: Expression): number => {
    for (const node of postOrder(tree, (next) => (byNode.has(next) ? [] : children(next)))) {
      const key = `${node.kind} ${children(node).map((child) => byNode.get(child))} ${label(node)}`;
      if (!byKey.has(key)) byKey.set(key, byKey.size);
      byNode.set(node, byKey.get(key) as number);
    }
    return byNode.get(tree) as number;
  };
}

function label(node: Expression): string {
  if (node.kind === "number") return String(node.value);
  if (node.kind === "binary") return node.operator;
  if (node.kind === "table") return `${node.knots};${node.values}`;
  return node.kind === "negate" ? "" : node.name;
}
