import { minus } from "./arithmetic";
import { COMPARISONS } from "./operations";
import type { Expression } from "./tree";
import { postOrder, structureNumbering } from "./walk";

/**
 * Expressions whose changes of sign mark every jump and corner of the tree, without repeats; calls of the caller's
 * functions are searched too. Tables of a bare name are left out, since their knots can be read directly.
 */
export function switchingFunctions(tree: Expression): Expression[] {
  const structureOf = structureNumbering();
  const all = postOrder(tree).flatMap(switchesOf);
  return [...new Map(all.map((node) => [structureOf(node), node])).values()].filter((node) => node.kind !== "number");
}

function switchesOf(node: Expression): Expression[] {
  if (node.kind === "binary") return isComparison(node) ? [minus(node.left, node.right)] : [];
  if (node.kind === "table" && node.argument.kind !== "name") {
    return node.knots.map((value) => minus(node.argument, { kind: "number", value }));
  }
  if (node.kind !== "call") return [];
  const { name, args } = node;
  if (name === "abs" || (name === "if" && !isComparison(args[0]))) return [args[0]];
  if (name !== "min" && name !== "max") return [];
  let best = args[0];
  return args.slice(1).map((rival) => {
    const gap = minus(best, rival);
    best = { kind: "call", name, args: [best, rival] };
    return gap;
  });
}

function isComparison(node: Expression): boolean {
  return node.kind === "binary" && COMPARISONS.includes(node.operator);
}
