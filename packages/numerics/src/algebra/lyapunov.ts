import { balance } from "./balance";
import { type Eigenvalues, schur } from "./eigenvalues";
import { factorLu, solveLu } from "./lu";
import { Matrix, product } from "./matrix";
import { Scratch } from "./scratch";

/** Lyapunov equations that share one matrix A, by the method of Bartels and Stewart on the balanced matrix. */
export class LyapunovSolver {
  readonly eigenvalues: Eigenvalues;
  /** The Schur form of the balanced matrix. */
  readonly T: Matrix;
  private readonly isDiscrete: boolean;
  /** The balanced Schur vectors D Z, and their inverse transpose D⁻¹ Z. */
  private readonly into: Matrix;
  private readonly back: Matrix;
  private readonly system = new Float64Array(16);
  private readonly side = new Float64Array(4);
  private readonly pivots = new Int32Array(4);

  constructor(A: Matrix, isDiscrete: boolean) {
    const n = A.rows;
    const balanced = A.data.slice();
    const scales = balance(n, balanced);
    const { Z, T, eigenvalues } = schur(new Matrix(n, n, balanced));
    this.eigenvalues = eigenvalues;
    this.isDiscrete = isDiscrete;
    this.T = T;
    this.into = Matrix.of(n, n, (i, j) => Z.data[i * n + j] * scales[i]);
    this.back = Matrix.of(n, n, (i, j) => Z.data[i * n + j] / scales[i]);
  }

  /** The X of AᵀX + XA + Q = 0, or of AᵀXA - X + Q = 0, for a symmetric Q. Not finite if the equation is singular. */
  solve(Q: Matrix): Matrix {
    const { into, back } = this;
    const n = Q.rows;
    const rotated = product(into, product(Q, into), { transposeLeft: true, symmetric: true });
    const Y = Scratch.use(4 * n * n, (scratch) => new Matrix(n, n, this.substitute(scratch, n, rotated.data).slice()));
    return product(product(back, Y), back, { transposeRight: true, symmetric: true });
  }

  /**
   * Finds Y row by row, each from the left. `known` collects the terms of the equation that earlier rows give, and
   * `images` the rows of Y T. Left of the diagonal, Y is known by symmetry.
   */
  private substitute(scratch: Scratch, n: number, q: Float64Array): Float64Array {
    const { kernels } = scratch;
    const [t, known, y, images] = [
      scratch.copy(this.T.data),
      scratch.copy(q),
      scratch.zeros(n * n),
      scratch.zeros(n * n),
    ];
    const [tAt, knownAt, imagesAt] = [t.byteOffset, known.byteOffset, images.byteOffset];
    const earlier = this.isDiscrete ? imagesAt : y.byteOffset;
    const sizeAt = (i: number): number => (i + 1 < n && t[(i + 1) * n + i] !== 0 ? 2 : 1);
    for (let i = 0; i < n; i += sizeAt(i)) {
      const height = sizeAt(i);
      for (let r = i; r < i + height; r++) {
        for (let k = 0; k < i; k++) {
          kernels.addScaled(n - i, t[k * n + r], earlier + 8 * (k * n + i), knownAt + 8 * (r * n + i));
          kernels.addScaled(n - i, y[k * n + r], tAt + 8 * (k * n + i), imagesAt + 8 * (r * n + i));
          y[r * n + k] = y[k * n + r];
        }
      }
      for (let j = i; j < n; j += sizeAt(j)) {
        const width = sizeAt(j);
        this.solveBlock(n, i, j, height, width, known, images, y);
        for (let r = i; r < i + height; r++) {
          for (let c = j; c < j + width; c++)
            kernels.addScaled(n - j, y[r * n + c], tAt + 8 * (c * n + j), imagesAt + 8 * (r * n + j));
        }
      }
    }
    return y;
  }

  /** The block of Y at (i, j), from a system of order 1, 2 or 4. */
  private solveBlock(
    n: number,
    i: number,
    j: number,
    height: number,
    width: number,
    known: Float64Array,
    images: Float64Array,
    y: Float64Array,
  ): void {
    const { system, side, pivots, isDiscrete } = this;
    const t = this.T.data;
    const order = height * width;
    for (let r = 0, row = 0; r < height; r++) {
      for (let c = 0; c < width; c++, row++) {
        let sum = known[(i + r) * n + j + c];
        for (let p = 0; p < height; p++) {
          const left = t[(i + p) * n + i + r];
          sum += (isDiscrete ? left : +(p === r)) * images[(i + p) * n + j + c];
          for (let q = 0; q < width; q++) {
            const right = t[(j + q) * n + j + c];
            system[row * order + p * width + q] = isDiscrete
              ? left * right - +(p === r && q === c)
              : (q === c ? left : 0) + (p === r ? right : 0);
          }
        }
        side[row] = -sum;
      }
    }
    if (factorLu(order, system, pivots)) solveLu(order, system, pivots, side);
    else side.fill(Number.NaN);
    // Rounding in a nearly singular diagonal block must not leave Y unsymmetric.
    if (i === j && order === 4) side[1] = side[2] = (side[1] + side[2]) / 2;
    for (let r = 0; r < height; r++) for (let c = 0; c < width; c++) y[(i + r) * n + j + c] = side[r * width + c];
  }
}
