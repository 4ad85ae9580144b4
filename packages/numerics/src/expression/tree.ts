export type Operator = "+" | "-" | "*" | "/" | "^" | "<" | "<=" | ">" | ">=" | "==" | "!=";

/**
 * A formula as plain data, which can cross to a worker. Comparisons give 1 or 0.
 * Subtrees may be shared, so code that walks a tree should remember the nodes that it has seen.
 */
export type Expression =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "negate"; readonly operand: Expression }
  | { readonly kind: "binary"; readonly operator: Operator; readonly left: Expression; readonly right: Expression }
  | { readonly kind: "call"; readonly name: string; readonly args: readonly Expression[] }
  | {
      /** Linear between ascending `knots` and constant outside them; a repeated knot is a jump. It has no text form. */
      readonly kind: "table";
      readonly argument: Expression;
      readonly knots: readonly number[];
      readonly values: readonly number[];
    };
