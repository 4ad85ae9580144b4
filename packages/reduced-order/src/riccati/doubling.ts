import { Matrix } from "@ostwald/numerics";
import { largestSize, mirror, product, Scratch, tryCholesky, tryLu } from "@ostwald/numerics/internal";
import { joined, plusTranspose, shifted, sizeOf } from "../model/arithmetic";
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
  const fastest = growthRate(whole.rows, (x) => new Matrix(x.rows, 1, whole.apply(x.data)));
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
  return start && Scratch.use(7 * start.A.data.length + 2 * start.A.rows, (scratch) => double(scratch, start, cost));
}

/** With W = I + G H: H += Aᵀ H W⁻¹ A, G += A W⁻¹ G Aᵀ, A = A W⁻¹ A. Most of a solve is spent here, so all is in place. */
function double(scratch: Scratch, start: Folded, cost: { doublings: number }): Matrix | undefined {
  const { kernels } = scratch;
  const n = start.A.rows;
  const [A, G, H] = [start.A, start.G, start.H].map(({ data }) => scratch.copy(data));
  const [W, closed, reach, spare] = [0, 1, 2, 3].map(() => scratch.take(n * n));
  const [pivots, order] = [scratch.take(n), scratch.take(n)];
  const add = (
    target: Float64Array,
    left: Float64Array,
    right: Float64Array,
    form: "AB" | "AtB" | "ABt" = "AB",
  ): void => {
    const [down, across] = form === "AtB" ? [1, n] : [n, 1];
    const [rightDown, rightAcross] = form === "ABt" ? [1, n] : [n, 1];
    // Both products with a transpose are symmetric.
    kernels.addProduct(
      n,
      n,
      n,
      1,
      left.byteOffset,
      down,
      across,
      right.byteOffset,
      rightDown,
      rightAcross,
      target.byteOffset,
      n,
      +(form !== "AB"),
    );
    if (form !== "AB") mirror(n, target);
  };
  const solve = (target: Float64Array, source: Float64Array): void => {
    for (let i = 0; i < n; i++) target.set(source.subarray(order[i] * n, (order[i] + 1) * n), i * n);
    for (const lower of [1, 0]) kernels.solveTriangle(n, n, W.byteOffset, n, 1, lower, lower, target.byteOffset, n);
  };
  for (let step = 0; step < MOST_DOUBLINGS; step++) {
    cost.doublings++;
    W.fill(0);
    for (let i = 0; i < n; i++) {
      W[i * n + i] = 1;
      order[i] = i;
    }
    add(W, G, H);
    if (!kernels.factorLu(n, W.byteOffset, 0, n, pivots.byteOffset)) return undefined;
    for (let i = 0; i < n; i++) [order[i], order[pivots[i]]] = [order[pivots[i]], order[i]];
    solve(closed, A);
    add(spare.fill(0), H, closed);
    const gained = reach.fill(0);
    add(gained, A, spare, "AtB");
    kernels.addScaled(n * n, 1, gained.byteOffset, H.byteOffset);
    const size = largestSize(H);
    if (!(size < Infinity)) return undefined;
    // The convergence is quadratic, so the next term would be lost in rounding.
    if (largestSize(gained) <= 1e-9 * size) return new Matrix(n, n, H.slice());
    solve(reach, G);
    add(spare.fill(0), A, reach);
    add(G, spare, A, "ABt");
    add(spare.fill(0), A, closed);
    A.set(spare);
  }
  return undefined;
}
