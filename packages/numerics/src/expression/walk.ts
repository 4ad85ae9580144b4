// Nothing here recurses, and each distinct node is met once, however deep the tree and however much of it is shared.
import type { Expression } from "./tree";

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
      return [];
  }
}

/** The distinct nodes, children before parents and left before right. `childrenOf` is asked once a node, top down. */
export function postOrder(
  tree: Expression,
  childrenOf: (node: Expression) => readonly Expression[] = children,
): Expression[] {
  const order: Expression[] = [];
  const seen = new Set([tree]);
  const stack = [{ node: tree, below: childrenOf(tree), next: 0 }];
  while (stack.length > 0) {
    const top = stack[stack.length - 1];
    if (top.next === top.below.length) {
      order.push(top.node);
      stack.pop();
      continue;
    }
    const node = top.below[top.next++];
    if (seen.has(node)) continue;
    seen.add(node);
    stack.push({ node, below: childrenOf(node), next: 0 });
  }
  return order;
}

/** Gives each node a result from those of its children, and returns the root's. */
export function fold<Result>(
  tree: Expression,
  combine: (node: Expression, parts: Result[]) => Result,
  childrenOf: (node: Expression) => readonly Expression[] = children,
): Result {
  const results = new Map<Expression, Result>();
  const resultOf = (node: Expression): Result => results.get(node) as Result;
  for (const node of postOrder(tree, childrenOf)) results.set(node, combine(node, childrenOf(node).map(resultOf)));
  return resultOf(tree);
}

/** Calls back once for each distinct node, children first. */
export function visit(tree: Expression, callback: (node: Expression) => void): void {
  for (const node of postOrder(tree)) callback(node);
}

/** Replaces nodes from the top down, without looking inside the replacements. Unchanged subtrees keep their identity. */
export function substitute(tree: Expression, replace: (node: Expression) => Expression | undefined): Expression {
  const replacements = new Map<Expression, Expression | undefined>();
  return fold<Expression>(
    tree,
    (node, parts) => replacements.get(node) ?? withChildren(node, parts),
    (node) => {
      if (!replacements.has(node)) replacements.set(node, replace(node));
      return replacements.get(node) ? [] : children(node);
    },
  );
}

function withChildren(node: Expression, parts: Expression[]): Expression {
  if (children(node).every((child, i) => child === parts[i])) return node;
  switch (node.kind) {
    case "negate":
      return { ...node, operand: parts[0] };
    case "binary":
      return { ...node, left: parts[0], right: parts[1] };
    case "call":
      return { ...node, args: parts };
    case "table":
      return { ...node, argument: parts[0] };
    default:
      return node;
  }
}

/** The names in a tree, leaving out those that occur only inside calls of `opaqueCalls`. */
export function freeNames(tree: Expression, opaqueCalls: readonly string[] = []): Set<string> {
  const nodes = postOrder(tree, (node) =>
    node.kind === "call" && opaqueCalls.includes(node.name) ? [] : children(node),
  );
  return new Set(nodes.flatMap((node) => (node.kind === "name" ? [node.name] : [])));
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
