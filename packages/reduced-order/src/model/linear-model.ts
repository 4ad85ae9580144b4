import { type FieldPath, Matrix, type MatrixLike } from "@ostwald/numerics";
import {
  requireKnownKeys,
  requireMatrix,
  requirePositive,
  requireSquare,
  shapeOf,
  wrongShape,
} from "@ostwald/numerics/internal";

/** dx/dt = A x + B u, or with a `timeStep` x(k + 1) = A x(k) + B u(k). In both, y = C x + D u. */
export interface LinearModel {
  readonly A: MatrixLike;
  readonly B: MatrixLike;
  /** Default: the identity, so that the outputs are the states. */
  readonly C?: MatrixLike;
  /** Default: zeros. */
  readonly D?: MatrixLike;
  /** The sampling time of a discrete model. Without it, the model is continuous. */
  readonly timeStep?: number;
}

/** A model with every matrix filled in. */
export interface StateSpace extends LinearModel {
  readonly A: Matrix;
  readonly B: Matrix;
  readonly C: Matrix;
  readonly D: Matrix;
}

/** A matrix with the given counts of rows and columns, where they are given. `reason` says what they count. */
export function requireShape(
  value: unknown,
  path: FieldPath,
  rows: number | undefined,
  columns: number | undefined,
  reason: string,
): Matrix {
  const matrix = requireMatrix(value, path);
  const expected = { rows: rows ?? matrix.rows, columns: columns ?? matrix.columns };
  if (expected.rows === matrix.rows && expected.columns === matrix.columns) return matrix;
  const wanted = rows === undefined ? `${columns} columns` : columns === undefined ? `${rows} rows` : shapeOf(expected);
  const isTurned = (rows ?? matrix.columns) === matrix.columns && (columns ?? matrix.rows) === matrix.rows;
  throw wrongShape(path, `${wanted} (${reason})`, `${shapeOf(matrix)}${isTurned ? ". Try its transpose." : ""}`);
}

export function checkModel(model: LinearModel): StateSpace {
  requireKnownKeys(model, [], ["A", "B", "C", "D", "timeStep"]);
  const A = requireSquare(model.A, ["A"]);
  const B = requireShape(model.B, ["B"], A.rows, undefined, "one for each state");
  const C =
    model.C === undefined
      ? Matrix.identity(A.rows)
      : requireShape(model.C, ["C"], undefined, A.rows, "one for each state");
  const D =
    model.D === undefined
      ? new Matrix(C.rows, B.columns)
      : requireShape(model.D, ["D"], C.rows, B.columns, "outputs by inputs");
  return model.timeStep === undefined
    ? { A, B, C, D }
    : { A, B, C, D, timeStep: requirePositive(model.timeStep, ["timeStep"]) };
}
