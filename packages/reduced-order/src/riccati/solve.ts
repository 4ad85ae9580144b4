import { ComputationError, InputError, Matrix } from "@ostwald/numerics";
import { balance, largestSize, requireKnownKeys, requireSquare, show } from "@ostwald/numerics/internal";
import { reciprocals, rescaled, shifted, sizeOf } from "../model/arithmetic";
import { requireShape } from "../model/linear-model";
import { boundaryName, leastMargin, polesOf, showPoles } from "../model/stability";
import { fold, hamiltonian, solveByDoubling } from "./doubling";
import { gainOf, type Refinement, refine } from "./newton";
import {
  type Equation,
  isPositiveDefinite,
  REGULATOR,
  type RiccatiProblem,
  type RiccatiSolution,
  requireCrossTerm,
  requireWeight,
  type Wording,
} from "./problem";
import { solveBySign } from "./sign-function";

/** The equation in the states x / `scales`. These balance the Hamiltonian as far as its structure allows. */
function balanced(given: Equation): { equation: Equation; scales: Float64Array } {
  const { A, B, Q, S } = given;
  const n = A.rows;
  const both = balance(2 * n, hamiltonian(fold(given) ?? { A, G: new Matrix(n, n), H: Q }).data);
  const scales = new Float64Array(n).map((_, i) => 2 ** Math.round(Math.log2(both[i] / both[n + i]) / 2));
  const inverse = reciprocals(scales);
  return {
    equation: {
      ...given,
      A: rescaled(A, inverse, scales),
      B: rescaled(B, inverse),
      Q: rescaled(Q, scales, scales),
      S: rescaled(S, scales),
    },
    scales,
  };
}

/**
 * The equation with weight added to every state and input, by `strength` times a natural scale. It has a stabilizing
 * solution whenever any gain stabilizes. Its gain is a start for Newton's method.
 */
function regularized(equation: Equation, strength: number): Equation {
  const { A, B, Q, R, isDiscrete } = equation;
  const reach = sizeOf(fold(equation)?.G ?? new Matrix(1, 1));
  const rate = isDiscrete ? 1 : sizeOf(A) || Math.sqrt(reach * sizeOf(Q)) || 1;
  const weight = Math.max(sizeOf(Q), reach > 0 ? rate ** 2 / reach : 0) || 1;
  const effort = new Float64Array(R.rows).map((_, j) => weight * (largestSize(B.column(j)) / rate) ** 2);
  return { ...equation, Q: shifted(Q, strength * weight), R: R.plus(Matrix.diagonal(effort), strength) };
}

function refusal({ A, isDiscrete }: Equation, outcome: Refinement, names: Wording): Error {
  const none = (cause: string): Error =>
    new ComputationError("no-stabilizing-solution", `no stabilizing solution exists in double precision: ${cause}.`);
  if (outcome.status === "singular") {
    return new InputError(
      "singular-weight",
      `some combination of the ${names.channel}s has no weight here and no effect, so the gain is not determined. Make it positive definite.`,
      [names.R],
    );
  }
  if (outcome.status === "marginal") {
    return none(
      `the pole ${showPoles(outcome.poles, isDiscrete)} is on ${boundaryName(isDiscrete)}, and ${names.unseen}`,
    );
  }
  const poles = polesOf(A);
  const edge = 1e-8 * (isDiscrete ? 1 : sizeOf(A));
  if (outcome.status === "unstable" && leastMargin(poles, isDiscrete) <= edge) {
    return none(
      `of the modes of A that are not stable (${showPoles(poles, isDiscrete, edge)}), one cannot be moved: ${names.unreached}`,
    );
  }
  return new ComputationError(
    "not-converged",
    `the Riccati equation is too ill-conditioned to solve in double precision. Try fewer states, more ${names.channel}s or less extreme weights.`,
  );
}

/** Solves an equation whose shapes and weights have been checked. */
export function solveRiccati(given: Equation, names: Wording): RiccatiSolution {
  if (!given.isDiscrete && !isPositiveDefinite(given.R)) {
    throw new InputError(
      "singular-weight",
      `is singular, but must be positive definite in continuous time: the gain would be infinite. Give every ${names.channel} some weight.`,
      [names.R],
    );
  }
  const { equation, scales } = balanced(given);
  const inverse = reciprocals(scales);
  const cost = { doublings: 0, newtonSteps: 0 };
  let failure: Refinement = {
    status:
      isPositiveDefinite(equation.R) || gainOf(equation, Matrix.identity(scales.length)) ? "unstable" : "singular",
  };
  // Plain doubling fails if R is singular, if an unstable mode costs nothing, or if X is huge.
  // Its Cayley shift must miss the eigenvalues of A, and so is detuned differently each time.
  const attempts: [strength: number, method: (easier: Equation) => Matrix | undefined][] = [
    [0, (easier) => solveByDoubling(easier, 1.13, cost)],
    [0, solveBySign],
    [1e-6, (easier) => solveByDoubling(easier, 1.37, cost)],
    [1, solveBySign],
  ];
  for (const [strength, method] of attempts) {
    const easier = strength === 0 ? equation : regularized(equation, strength);
    const start = method(easier);
    const gain = start && gainOf(easier, start);
    if (!start || !gain) continue;
    const outcome = refine(equation, start, gain, cost);
    if (outcome.status !== "solved") {
      if (outcome.status !== "unstable" && failure.status !== "marginal") failure = outcome;
      continue;
    }
    const { X, K, poles, errorEstimate } = outcome;
    const message = `The Riccati equation is ill-conditioned: its solution is good only to about ${show(Number(errorEstimate.toPrecision(1)))} of its size.`;
    const warnings = errorEstimate > 1e-6 ? [{ code: "ill-conditioned", message }] : [];
    return {
      X: rescaled(X, inverse, inverse),
      K: rescaled(K, undefined, inverse),
      poles,
      errorEstimate,
      cost,
      warnings,
    };
  }
  throw refusal(equation, failure, names);
}

function solveGiven(problem: RiccatiProblem, isDiscrete: boolean): RiccatiSolution {
  requireKnownKeys(problem, [], ["A", "B", "Q", "R", "S"]);
  const A = requireSquare(problem.A, ["A"]);
  const B = requireShape(problem.B, ["B"], A.rows, undefined, "one for each state");
  const Q = requireWeight(problem.Q, "Q", A.rows, "state");
  const R = requireWeight(problem.R, "R", B.columns, "input");
  return solveRiccati({ A, B, Q, R, S: requireCrossTerm(problem.S, Q, R, REGULATOR), isDiscrete }, REGULATOR);
}

/** The stabilizing X of AᵀX + XA - (XB + S) K + Q = 0, with K = R⁻¹ (BᵀX + Sᵀ). Throws if there is none. */
export function solveCare(problem: RiccatiProblem): RiccatiSolution {
  return solveGiven(problem, false);
}

/** The stabilizing X of AᵀXA - X - (AᵀXB + S) K + Q = 0, with K = (R + BᵀXB)⁻¹ (BᵀXA + Sᵀ). Throws if there is none. */
export function solveDare(problem: RiccatiProblem): RiccatiSolution {
  return solveGiven(problem, true);
}
