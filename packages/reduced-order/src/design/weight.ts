import { Matrix, type MatrixLike } from "@ostwald/numerics";
import { requireFinite } from "@ostwald/numerics/internal";
import { requireWeight } from "../riccati/problem";

/** A symmetric positive semidefinite matrix, or a number that stands for that multiple of the identity. */
export type Weight = MatrixLike | number;

export function checkWeight(value: Weight, key: string, order: number, what: string): Matrix {
  const matrix = typeof value === "number" ? Matrix.identity(order).scaled(requireFinite(value, [key])) : value;
  return requireWeight(matrix, key, order, what);
}
