import { ComputationError, type Eigenvalues, type Matrix, type MatrixLike } from "@ostwald/numerics";
import { LyapunovSolver, product, requireKnownKeys, requireSquare, requireSymmetric } from "@ostwald/numerics/internal";
import { plusTranspose, sizeOf } from "../model/arithmetic";
import { requireShape } from "../model/linear-model";
import { marginNoise } from "../model/stability";

export interface LyapunovProblem {
  /** Need not be stable. */
  readonly A: MatrixLike;
  /** Symmetric. */
  readonly Q: MatrixLike;
}

/** The least |λ + μ|, or |λ μ - 1|, over all pairs of eigenvalues. */
function separation({ real, imaginary }: Eigenvalues, isDiscrete: boolean): number {
  let least = Infinity;
  for (let i = 0; i < real.length; i++) {
    for (let j = 0; j <= i; j++) {
      const x = isDiscrete ? real[i] * real[j] - imaginary[i] * imaginary[j] - 1 : real[i] + real[j];
      const y = isDiscrete ? real[i] * imaginary[j] + imaginary[i] * real[j] : imaginary[i] + imaginary[j];
      least = Math.min(least, Math.abs(x) + Math.abs(y));
    }
  }
  return least;
}

function solve(problem: LyapunovProblem, isDiscrete: boolean): Matrix {
  requireKnownKeys(problem, [], ["A", "Q"]);
  const A = requireSquare(problem.A, ["A"]);
  const Q = requireSymmetric(requireShape(problem.Q, ["Q"], A.rows, A.rows, "the shape of A"), ["Q"]);
  const solver = new LyapunovSolver(A.transpose(), isDiscrete);
  if (separation(solver.eigenvalues, isDiscrete) > marginNoise(solver.T, isDiscrete)) {
    const first = solver.solve(Q);
    const moved = A.times(first);
    const terms = isDiscrete
      ? product(moved, A, { transposeRight: true, symmetric: true }).minus(first)
      : plusTranspose(moved);
    // One step of refinement. It also shows a singularity that rounding hid by splitting a repeated eigenvalue.
    const correction = solver.solve(terms.plus(Q));
    if (sizeOf(first) < Infinity && sizeOf(correction) <= 1e-3 * sizeOf(first)) return first.plus(correction);
  }
  const cause = isDiscrete ? "a product of 1" : "a sum of 0";
  throw new ComputationError(
    "singular-equation",
    `two eigenvalues have ${cause} to working precision, as an undamped mode has, so there is no unique solution`,
    ["A"],
  );
}

/** The X of A X + X Aᵀ + Q = 0. */
export function solveLyapunov(problem: LyapunovProblem): Matrix {
  return solve(problem, false);
}

/** The X of A X Aᵀ - X + Q = 0. */
export function solveDiscreteLyapunov(problem: LyapunovProblem): Matrix {
  return solve(problem, true);
}
