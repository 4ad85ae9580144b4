import { type Eigenvalues, Matrix } from "@ostwald/numerics";
import { LyapunovSolver, largestSize, tryCholesky } from "@ostwald/numerics/internal";
import {
  diagonalOf,
  inner,
  plusTranspose,
  reciprocals,
  rescaled,
  shifted,
  sizeOf,
  symmetricInner,
} from "../model/arithmetic";
import { leastMargin, marginNoise, moduli, polesOf } from "../model/stability";
import { type Equation, isPositiveDefinite, seesEverything } from "./problem";

export type Refinement =
  | {
      readonly status: "solved";
      readonly X: Matrix;
      readonly K: Matrix;
      readonly poles: Eigenvalues;
      readonly errorEstimate: number;
    }
  /** The steps led from a stable loop to the edge of stability. */
  | { readonly status: "marginal"; readonly poles: Eigenvalues }
  /** The first gain was not stabilizing; R + BᵀXB became singular; the steps did not settle. */
  | { readonly status: "unstable" | "singular" | "unsettled" };

/** From far away, or towards a marginal loop, a step only halves the error. */
const MOST_STEPS = 120;
const SETTLED = 1e-11;

/** Nothing if the matrix to be inverted is singular. */
export function gainOf({ A, B, R, S, isDiscrete }: Equation, X: Matrix): Matrix | undefined {
  const reach = inner(B, X);
  const curvature = isDiscrete ? R.plus(reach.times(B)) : R;
  if (!isPositiveDefinite(curvature)) return undefined;
  return tryCholesky(curvature)?.solveUnchecked((isDiscrete ? reach.times(A) : reach).plus(S.transpose()));
}

/** The residual of the Lyapunov equation for the cost of the gain K. For K = gainOf(X), it is that of the Riccati equation. */
function residualOf({ A, B, Q, R, S, isDiscrete }: Equation, X: Matrix, K: Matrix): Matrix {
  // Working with A - I keeps the digits of a model that is sampled fast.
  const open = isDiscrete ? shifted(A, -1) : A;
  const change = open.minus(B.times(K));
  // Where the gain is large, a product with the whole loop would spread its rounding over every direction.
  const isGainLarge = sizeOf(change) > sizeOf(open);
  const moved = isGainLarge ? X.times(open).minus(X.times(B).times(K)) : X.times(change);
  const residual = Q.plus(symmetricInner(K, R.times(K))).plus(plusTranspose(moved.minus(S.times(K))));
  if (!isDiscrete) return residual;
  const both = isGainLarge ? inner(open, moved).minus(inner(K, inner(B, moved))) : inner(change, moved);
  return residual.plus(plusTranspose(both), 0.5);
}

/** Each entry is judged against its two diagonal entries of X, or against a millionth of the largest. */
function relativeSize(correction: Matrix, X: Matrix): number {
  const floor = 1e-6 * sizeOf(X) + 1e-300;
  const factors = reciprocals(diagonalOf(X).map((entry) => Math.sqrt(Math.abs(entry) + floor)));
  return sizeOf(rescaled(correction, factors, factors));
}

/** How far X moves when Q gains the rounding of the residual. Nothing if no pole is slow enough to magnify that. */
function roundingOf(
  { A, Q, isDiscrete }: Equation,
  X: Matrix,
  closed: Matrix,
  solver: LyapunovSolver,
): Matrix | undefined {
  const margin = leastMargin(solver.eigenvalues, isDiscrete);
  if (margin > 0.01 * (isDiscrete ? 1 : largestSize(moduli(solver.eigenvalues)))) return undefined;
  const n = A.rows;
  const noise = diagonalOf(Q).map((entry, i) => {
    let terms = Math.abs(entry) + (isDiscrete ? Math.abs(X.data[i * n + i]) : 0);
    for (let k = 0; k < n; k++) terms += 2 * Math.abs(closed.data[k * n + i] * X.data[k * n + i]);
    return Number.EPSILON * terms;
  });
  return solver.solve(Matrix.diagonal(noise));
}

/**
 * An undamped mode that the cost does not see may look damped, as rounding lends it a weight. Then a few more
 * roundings move its pole by much of its margin.
 */
function restsOnRounding(equation: Equation, X: Matrix, closed: Matrix, rounding: Matrix, margin: number): boolean {
  const { B, isDiscrete } = equation;
  if (seesEverything(equation)) return false;
  const [before, after] = [gainOf(equation, X), gainOf(equation, X.plus(rounding, 8))];
  if (!before || !after) return true;
  // The trace is the sum of all the poles' moves.
  const move = B.times(after.minus(before));
  if (diagonalOf(move).reduce((sum, entry) => sum + Math.abs(entry), 0) < 1e-3 * margin) return false;
  return leastMargin(polesOf(closed.minus(move)), isDiscrete) > 1.3 * margin;
}

/**
 * Newton's method (Kleinman's, and Hewer's in discrete time), in corrections. From any stabilizing gain it keeps the
 * loop stable and descends to the largest solution, which is the stabilizing one if there is any.
 */
export function refine(
  equation: Equation,
  start: Matrix,
  startGain: Matrix,
  cost: { newtonSteps: number },
): Refinement {
  const { A, B, isDiscrete } = equation;
  let [X, K] = [start, startGain];
  let [lastChange, lastMargin] = [Infinity, 0];
  for (let step = 0; step < MOST_STEPS; step++) {
    cost.newtonSteps++;
    const closed = A.minus(B.times(K));
    if (!(sizeOf(closed) < Infinity)) return { status: "unstable" };
    const solver = new LyapunovSolver(closed, isDiscrete);
    const poles = solver.eigenvalues;
    const margin = leastMargin(poles, isDiscrete);
    const noise = marginNoise(solver.T, isDiscrete);
    if (!(margin > noise)) {
      if (step === 0) return { status: "unstable" };
      // A step that lands far outside was spoilt by rounding, and says nothing of the solution.
      const isNear = Math.abs(margin) <= 1e-3 * (isDiscrete ? 1 : sizeOf(A)) || sizeOf(A) === 0;
      return isNear ? { status: "marginal", poles } : { status: "unsettled" };
    }
    const correction = solver.solve(residualOf(equation, X, K));
    if (!(sizeOf(correction) < Infinity)) return { status: "unsettled" };
    X = X.plus(correction);
    const gain = gainOf(equation, X);
    if (!gain) return { status: isPositiveDefinite(equation.R) ? "unsettled" : "singular" };
    const change = relativeSize(correction, X);
    const share = sizeOf(correction) / (sizeOf(X) || 1);
    const isGainKept = sizeOf(gain.minus(K)) <= 1e-9 * sizeOf(gain);
    const isSettled = (change <= SETTLED && (isGainKept || step > 0)) || (change >= lastChange && share < 1e-3);
    if (isSettled && margin > 0.97 * lastMargin) {
      const rounding = roundingOf(equation, X, closed, solver);
      if (rounding && restsOnRounding(equation, X, closed, rounding, margin)) return { status: "marginal", poles };
      // A residual that happens to round to zero proves nothing. Either bound on rounding alone can be far too high.
      const floor = rounding ? Math.min(sizeOf(rounding) / (sizeOf(X) || 1), noise / (16 * margin)) : 0;
      const errorEstimate = Math.max(share, floor);
      // The poles at hand are those of K, which the last step may have changed by more than rounding.
      return { status: "solved", X, K: isGainKept && change <= SETTLED ? gain : K, poles, errorEstimate };
    }
    [K, lastChange, lastMargin] = [gain, change, margin];
  }
  return { status: "unsettled" };
}
