// Builders of tree nodes that leave out what is trivial.
import type { Expression } from "./tree";

export const ZERO: Expression = { kind: "number", value: 0 };
export const ONE: Expression = { kind: "number", value: 1 };

export function isNumber(node: Expression, value: number): boolean {
  return node.kind === "number" && node.value === value;
}

export function negated(operand: Expression): Expression {
  return operand.kind === "number" ? { kind: "number", value: 0 - operand.value } : { kind: "negate", operand };
}

export function plus(left: Expression, right: Expression): Expression {
  if (left.kind === "number" && right.kind === "number") return { kind: "number", value: left.value + right.value };
  return isNumber(left, 0) ? right : isNumber(right, 0) ? left : { kind: "binary", operator: "+", left, right };
}

export function minus(left: Expression, right: Expression): Expression {
  if (left.kind === "number" && right.kind === "number") return { kind: "number", value: left.value - right.value };
  if (isNumber(left, 0)) return negated(right);
  return isNumber(right, 0) ? left : { kind: "binary", operator: "-", left, right };
}

export function times(left: Expression, right: Expression): Expression {
  if (left.kind === "number" && right.kind === "number") return { kind: "number", value: left.value * right.value };
  return isNumber(left, 1) ? right : isNumber(right, 1) ? left : { kind: "binary", operator: "*", left, right };
}
