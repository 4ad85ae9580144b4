import { type Expression, type FieldPath, parseExpression } from "@ostwald/numerics";
import { checkExpression, compileExpression, invalidValue } from "@ostwald/numerics/internal";

export interface Vocabulary {
  /** By default any name may occur. */
  readonly names?: readonly string[];
  readonly functions?: Record<string, number>;
}

/** The checked tree of a number, a text, a tree, or a function that carries one; `undefined` for a bare function. */
export function formulaOf(law: unknown, path: FieldPath, vocabulary: Vocabulary): Expression | undefined {
  if (typeof law === "number") {
    if (!Number.isFinite(law)) throw invalidValue(path, "a finite number", law);
    return { kind: "number", value: law };
  }
  if (typeof law === "string") return parseExpression(law, { ...vocabulary, path });
  if (typeof law === "function") return "expression" in law ? formulaOf(law.expression, path, vocabulary) : undefined;
  if (typeof law !== "object" || law === null || !("kind" in law)) {
    throw invalidValue(path, "a number, a formula or a function", law);
  }
  checkExpression(law as Expression, { ...vocabulary, path });
  return law as Expression;
}

/** A tree whose only name is `variable`, as a function. */
export function functionOf(tree: Expression, variable: string): (value: number) => number {
  const bound = compileExpression(tree, [variable]).bind(new Float64Array(0));
  return (value: number): number => bound(value, 0);
}
