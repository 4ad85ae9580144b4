import { Matrix } from "@ostwald/numerics";
import { largestSize, product, tryCholesky, tryLu } from "@ostwald/numerics/internal";
import { joined, plusTranspose, shifted, sizeOf, symmetricInner } from "../model/arithmetic";
import type { Equation } from "./problem";

/** The equation with R and S folded in: G = B R⁻¹ Bᵀ, A - B R⁻¹ Sᵀ and H = Q - S R⁻¹ Sᵀ. */
export interface Folded {
  readonly A: Matrix;
  readonly G: Matrix;
  readonly H: Matrix;
}

const MOST_DOUBLINGS = 64;
const POWER_STEPS = 6;

/** Nothing if R is singular. */
export function fold({ A, B, Q, R, S }: Equation): Folded | undefined {
  const factors = tryCholesky(R);
  if (!factors) return undefined;
  const G = product(B, factors.solveUnchecked(B.transpose()), { symmetric: true });
  if (!(sizeOf(G) < Infinity)) return undefined;
  if (sizeOf(S) === 0) return { A, G, H: Q };
  const cross = factors.solveUnchecked(S.transpose());
  return { A: A.minus(B.times(cross)), G, H: Q.minus(product(S, cross, { symmetric: true })) };
}

export function hamiltonian({ A, G, H }: Folded): Matrix {
  return joined([
    [A, G],
    [H, A.transpose().scaled(-1)],
  ]);
}

/** A rough spectral radius, by power iteration. The first two steps, which show the norm, are not counted. */
function growthRate(order: number, map: (x: Matrix) => Matrix): number {
  let x = Matrix.of(order, 1, (i) => 1 + Math.sin(i * i));
  let logarithm = 0;
  for (let step = -2; step < POWER_STEPS; step++) {
    x = map(x);
    const size = largestSize(x.data);
    x = x.scaled(1 / size);
    if (step >= 0) logarithm += Math.log(size);
  }
  return Math.exp(logarithm / POWER_STEPS);
}

/**
 * The discrete equation with the same solution, by the Cayley transform. The doublings are fewest when its shift is
 * the geometric mean of the fastest and slowest closed-loop rates, which are eigenvalues of the Hamiltonian.
 */
function cayley(folded: Folded, detuning: number): Folded | undefined {
  const { A, G, H } = folded;
  const whole = hamiltonian(folded);
  const inverse = tryLu(whole);
  if (!inverse) return undefined;
  const fastest = growthRate(whole.rows, (x) => whole.times(x));
  const shift = (detuning * Math.sqrt(fastest)) / Math.sqrt(growthRate(whole.rows, (x) => inverse.solveUnchecked(x)));
  const identity = Matrix.identity(A.rows);
  const moved = shifted(A, -shift);
  const resolvent = tryLu(moved)?.solveUnchecked(identity);
  if (!resolvent) return undefined;
  const reach = resolvent.times(G);
  const coupling = tryLu(moved.transpose().plus(H.times(reach)))?.solveUnchecked(identity.scaled(2 * shift));
  if (!coupling) return undefined;
  const symmetric = (a: Matrix): Matrix => plusTranspose(a).scaled(0.5);
  return {
    A: shifted(coupling.transpose(), 1),
    G: symmetric(reach.times(coupling)),
    H: symmetric(coupling.times(H.times(resolvent))),
  };
}

/**
 * The structure-preserving doubling algorithm: after k steps, H is the least cost over 2^k stages. It inverts neither
 * A nor the solution. The result need not be stabilizing, and is missing if the iteration broke down.
 */
export function solveByDoubling(equation: Equation, detuning: number, cost: { doublings: number }): Matrix | undefined {
  const folded = fold(equation);
  const start = folded && !equation.isDiscrete ? cayley(folded, detuning) : folded;
  if (!start) return undefined;
  let { A, G, H } = start;
  for (let step = 0; step < MOST_DOUBLINGS; step++) {
    cost.doublings++;
    const factors = tryLu(shifted(G.times(H), 1));
    if (!factors) return undefined;
    const closed = factors.solveUnchecked(A);
    const gained = symmetricInner(A, H.times(closed));
    H = H.plus(gained);
    if (!(sizeOf(H) < Infinity)) return undefined;
    // The convergence is quadratic, so the next term would be lost in rounding.
    if (sizeOf(gained) <= 1e-9 * sizeOf(H)) return H;
    G = G.plus(product(A.times(factors.solveUnchecked(G)), A, { transposeRight: true, symmetric: true }));
    A = A.times(closed);
  }
  return undefined;
}
