import { ComputationError, type RunControl } from "@ostwald/numerics";
import { checkpoint, dot, norm, show } from "@ostwald/numerics/internal";

const MOST_STEPS = 150;

/** Work done so far, and the caller's `signal`, which is checked at each step. */
export interface Effort extends Pick<RunControl, "signal"> {
  iterations: number;
}

/** Apart from `gmres`, so that the engine compiles this loop alone. */
function addScaled(sum: Float64Array, share: number, vector: Float64Array): void {
  for (let i = 0; i < sum.length; i++) sum[i] += share * vector[i];
}

function dividedBy(vector: Float64Array, size: number): Float64Array {
  for (let i = 0; i < vector.length; i++) vector[i] /= size;
  return vector;
}

/** Solves A x = b until the residual is `tolerance` times b. Equations of the second kind need no restarts. */
export function gmres(
  product: (x: Float64Array) => Float64Array,
  b: Float64Array,
  tolerance: number,
  effort: Effort,
): Float64Array {
  const size = norm(b);
  const x = new Float64Array(b.length);
  if (size === 0) return x;
  const basis: Float64Array[] = [dividedBy(b.slice(), size)];
  // Givens rotations keep the Hessenberg matrix triangular, and turn the residual with it.
  const columns: number[][] = [];
  const rotations: [number, number][] = [];
  const residual = [size];
  for (let step = 0; !(Math.abs(residual[step]) <= tolerance * size); step++) {
    if (step === MOST_STEPS) {
      const detail = `GMRES left a residual of ${show(Math.abs(residual[step]) / size)} after ${step} steps. Try another density, or the dense method.`;
      throw new ComputationError("not-converged", detail);
    }
    checkpoint({ signal: effort.signal }, 0);
    effort.iterations++;
    const next = product(basis[step]);
    const column = basis.map((vector) => {
      const share = dot(next, vector);
      addScaled(next, -share, vector);
      return share;
    });
    const below = norm(next);
    basis.push(dividedBy(next, below));
    for (const [k, [cosine, sine]] of rotations.entries()) {
      [column[k], column[k + 1]] = [
        cosine * column[k] + sine * column[k + 1],
        cosine * column[k + 1] - sine * column[k],
      ];
    }
    const pivot = Math.hypot(column[step], below);
    rotations.push([column[step] / pivot, below / pivot]);
    residual.push((-below / pivot) * residual[step]);
    residual[step] *= column[step] / pivot;
    column[step] = pivot;
    columns.push(column);
  }
  for (let k = columns.length - 1; k >= 0; k--) {
    const share = residual[k] / columns[k][k];
    for (let row = 0; row < k; row++) residual[row] -= share * columns[k][row];
    addScaled(x, share, basis[k]);
  }
  return x;
}
