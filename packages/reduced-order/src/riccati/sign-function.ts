import { Matrix, qr } from "@ostwald/numerics";
import { tryLu } from "@ostwald/numerics/internal";
import { inner, joined, plusTranspose, shifted, sizeOf } from "../model/arithmetic";
import { fold, hamiltonian } from "./doubling";
import type { Equation } from "./problem";

const MOST_STEPS = 40;

/** A matrix whose eigenvalues in the left half-plane have the invariant subspace [I; -X]. */
function splitting(equation: Equation): Matrix | undefined {
  const folded = fold(equation);
  if (!folded || !equation.isDiscrete) return folded && hamiltonian(folded);
  // The Cayley transform of the symplectic pencil.
  const { A, G, H } = folded;
  const plus = joined([
    [shifted(A, 1), G.scaled(-1)],
    [H, shifted(A.transpose(), 1)],
  ]);
  const minus = joined([
    [shifted(A, -1), G],
    [H, shifted(A.transpose().scaled(-1), 1)],
  ]);
  return tryLu(plus)?.solveUnchecked(minus);
}

/**
 * The solution from the matrix sign function, by Newton's iteration with determinant scaling. It is slower than
 * doubling, but finds the subspace before X, and so holds up where barely reachable modes make X huge.
 */
export function solveBySign(equation: Equation): Matrix | undefined {
  const n = equation.A.rows;
  let sign = splitting(equation);
  for (let step = 0, last = Infinity; sign && step < MOST_STEPS; step++) {
    const factors = tryLu(sign);
    if (!factors) return undefined;
    const size = Math.exp(factors.logDeterminant / (2 * n));
    const next: Matrix = sign.scaled(0.5 / size).plus(factors.solveUnchecked(Matrix.identity(2 * n)), 0.5 * size);
    const change = sizeOf(next.minus(sign)) / sizeOf(next);
    sign = next;
    if (change < 1e-10 || (change < 1e-4 && change >= last)) {
      // (sign + I) [I; -X] = 0, in the least-squares sense.
      const kernel = shifted(sign, 1);
      const { Q, R } = qr(kernel.block(0, n, 2 * n, n));
      const X = tryLu(R)?.solveUnchecked(inner(Q, kernel.block(0, 0, 2 * n, n)));
      return X && plusTranspose(X).scaled(0.5);
    }
    last = change;
  }
  return undefined;
}
