import type { Expression } from "./tree";
import { fold } from "./walk";

/** How tightly a piece of text holds together. */
const COMPARISON = 0;
const SIGN = 3;
const POWER = 4;
const ATOM = 5;
const ARITHMETIC = new Map([
  ["+", 1],
  ["-", 1],
  ["*", 2],
  ["/", 2],
]);
/** Shared subtrees can make the text exponentially long. */
const LONGEST_OPERAND = 200_000;

interface Piece {
  readonly text: string;
  readonly binding: number;
}

/** Text that parses back to the same formula, except that a table is only sketched and a huge operand is "…". */
export function formatExpression(tree: Expression): string {
  return fold(tree, formatNode).text;
}

function formatNode(node: Expression, parts: Piece[]): Piece {
  const operand = (i: number, least: number): string => {
    const { text, binding } = parts[i];
    if (text.length > LONGEST_OPERAND) return "…";
    return binding < least ? `(${text})` : text;
  };
  switch (node.kind) {
    case "number":
      return { text: String(node.value).replace("e+", "e"), binding: node.value < 0 ? SIGN : ATOM };
    case "name":
      return { text: node.name, binding: ATOM };
    case "negate":
      return { text: `-${operand(0, POWER)}`, binding: SIGN };
    case "call":
      return { text: `${node.name}(${parts.map((_, i) => operand(i, COMPARISON)).join(", ")})`, binding: ATOM };
    case "table":
      return { text: `table(${operand(0, COMPARISON)}; ${node.knots}; ${node.values})`, binding: ATOM };
    case "binary": {
      if (node.operator === "^") return { text: `${operand(0, ATOM)}^${operand(1, SIGN)}`, binding: POWER };
      const binding = ARITHMETIC.get(node.operator) ?? COMPARISON;
      return { text: `${operand(0, Math.max(binding, 1))} ${node.operator} ${operand(1, binding + 1)}`, binding };
    }
  }
}
