import { type Eigenvalues, InputError, Matrix, type MatrixLike, type Warning } from "@ostwald/numerics";
import { largestSize, requireFinite, requireSymmetric, show, tryCholesky } from "@ostwald/numerics/internal";
import { diagonalOf, joined, plusTranspose, reciprocals, rescaled, shifted } from "../model/arithmetic";
import { requireShape } from "../model/linear-model";

/** A symmetric positive semidefinite matrix, or a number that stands for that multiple of the identity. */
export type Weight = MatrixLike | number;

/** The equation for the cost xᵀQx + uᵀRu + 2xᵀSu, with n states and m inputs. */
export interface RiccatiProblem {
  readonly A: MatrixLike;
  readonly B: MatrixLike;
  readonly Q: Weight;
  /** Positive definite. In discrete time, it is enough that R + BᵀXB is. */
  readonly R: Weight;
  /** n × m. Default: zeros. */
  readonly S?: MatrixLike;
}

export interface RiccatiSolution {
  /** The stabilizing solution. The least cost from the state x is xᵀXx. */
  readonly X: Matrix;
  /** The gain of u = -K x. */
  readonly K: Matrix;
  /** The eigenvalues of A - B K, which have been checked to be stable. */
  readonly poles: Eigenvalues;
  /** Relative to X: the last Newton correction, or the effect of rounding if that is more. */
  readonly errorEstimate: number;
  readonly cost: { readonly doublings: number; readonly newtonSteps: number };
  readonly warnings: Warning[];
}

/** A checked problem. */
export interface Equation extends Record<keyof RiccatiProblem, Matrix> {
  readonly isDiscrete: boolean;
}

/** How messages speak of the problem, since an estimator solves the regulator's equation under other names. */
export interface Wording {
  readonly Q: string;
  readonly R: string;
  readonly S: string;
  /** What R has a row for. */
  readonly channel: string;
  readonly unreached: string;
  readonly unseen: string;
}

export const REGULATOR: Wording = {
  Q: "Q",
  R: "R",
  S: "S",
  channel: "input",
  unreached: "B does not reach it, or too weakly to tell from rounding. Add or move an input",
  unseen: "the cost does not see it, or too weakly to tell from rounding. Give it weight in Q",
};

/** Whether the matrix stays positive definite when `slack` times its `sizes` is added to the diagonal. */
function isDefinite(weight: Matrix, sizes: Float64Array, slack: number): boolean {
  const factors = reciprocals(sizes.map((size) => Math.sqrt(size) || 1));
  return tryCholesky(shifted(rescaled(weight, factors, factors), slack)) !== undefined;
}

/** The scale of each row, by which rounding is judged. A zero on the diagonal may carry the rounding of the others. */
function rowSizes(weight: Matrix): Float64Array {
  const diagonal = diagonalOf(weight);
  const floor = 1e-5 * largestSize(diagonal) || 1e-280;
  return diagonal.map((entry) => Math.abs(entry) + floor);
}

const SLACK = 1e-10;

export function isPositiveDefinite(weight: Matrix): boolean {
  return isDefinite(weight, diagonalOf(weight).map(Math.abs), -8 * Number.EPSILON);
}

/** A `Weight`, as a matrix with a row for each of `order` things that `what` names. */
export function requireWeight(value: unknown, key: string, order: number, what: string): Matrix {
  const given = typeof value === "number" ? Matrix.identity(order).scaled(requireFinite(value, [key])) : value;
  const weight = requireSymmetric(requireShape(given, [key], order, order, `a row and a column for each ${what}`), [
    key,
  ]);
  if (isDefinite(weight, rowSizes(weight), SLACK)) return plusTranspose(weight).scaled(0.5);
  const diagonal = diagonalOf(weight);
  const at = diagonal.findIndex((entry) => entry < 0);
  const cause =
    at >= 0
      ? `entry [${at}][${at}] is ${show(diagonal[at])}`
      : "its entries off the diagonal are too large for those on it";
  throw new InputError("indefinite-weight", `must be positive semidefinite, but has a negative eigenvalue: ${cause}`, [
    key,
  ]);
}

function areDefiniteTogether(Q: Matrix, R: Matrix, S: Matrix, slack: number): boolean {
  const sizes = Float64Array.from([...rowSizes(Q), ...rowSizes(R)]);
  return isDefinite(
    joined([
      [Q, S],
      [S.transpose(), R],
    ]),
    sizes,
    slack,
  );
}

/** Whether every motion has a cost, by a margin that the rounding of the weights cannot have lent. */
export function seesEverything({ Q, R, S }: Equation): boolean {
  return areDefiniteTogether(Q, R, S, -100 * SLACK);
}

/** The cross term that goes with two checked weights. */
export function requireCrossTerm(value: unknown, Q: Matrix, R: Matrix, names: Wording): Matrix {
  if (value === undefined) return new Matrix(Q.rows, R.rows);
  const S = requireShape(value, [names.S], Q.rows, R.rows, `states by ${names.channel}s`);
  if (areDefiniteTogether(Q, R, S, 2 * SLACK)) return S;
  throw new InputError(
    "indefinite-weight",
    `is too large for ${names.Q} and ${names.R}: together they must form a positive semidefinite matrix`,
    [names.S],
  );
}
