/** A normal with no more than this share outside the span of the active ones depends on them. */
export const DEPENDENT = 1e-11;

/**
 * The factors of the Goldfarb-Idnani method, updated as constraints come and go. With the active normals as the columns
 * of N, J'HJ = I and J'N = (R; 0), so the last columns of J span the moves that keep the active constraints.
 */
export class ActiveFactors {
  /** The number of active constraints. */
  count = 0;
  /** J'a for the normal a in hand. */
  readonly image: Float64Array;
  /** The change of x, and minus that of the active multipliers, per unit of the multiplier of that normal. */
  readonly primal: Float64Array;
  readonly dual: Float64Array;
  /** The length of `image`, and of its part outside the active span. */
  length = 0;
  freeLength = 0;
  /** The columns of J, one after another. */
  private readonly basis: Float64Array;
  private readonly inverseRoot: Float64Array;
  private readonly triangle: Float64Array;

  constructor(private readonly n: number) {
    this.image = new Float64Array(n);
    this.primal = new Float64Array(n);
    this.dual = new Float64Array(n);
    this.basis = new Float64Array(n * n);
    this.inverseRoot = new Float64Array(n * n);
    this.triangle = new Float64Array(n * n);
  }

  /** Inverts the Cholesky factor of H. Returns false if a pivot is not above `least` times its diagonal entry. */
  factor(hessian: Float64Array, least: number): boolean {
    const { n, triangle: root, inverseRoot: inverse } = this;
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++) {
        let sum = hessian[i * n + j];
        for (let k = 0; k < j; k++) sum -= root[i * n + k] * root[j * n + k];
        if (j < i) root[i * n + j] = sum / root[j * n + j];
        else if (sum > least * hessian[i * n + i] && sum > 0) root[i * n + i] = Math.sqrt(sum);
        else return false;
      }
    }
    inverse.fill(0);
    for (let i = 0; i < n; i++) {
      const pivot = 1 / root[i * n + i];
      for (let k = 0; k < i; k++) {
        const factor = root[i * n + k] * pivot;
        for (let j = 0; j <= k; j++) inverse[i * n + j] -= factor * inverse[k * n + j];
      }
      inverse[i * n + i] = pivot;
    }
    return true;
  }

  /** Empties the active set. */
  clear(): void {
    this.basis.set(this.inverseRoot);
    this.count = 0;
  }

  /** Takes up the normal of the bound on variable `j`. */
  takeBound(j: number): void {
    const { n, basis, image } = this;
    for (let k = 0; k < n; k++) image[k] = basis[k * n + j];
    this.split();
  }

  /** Takes up the normal that starts at `offset` and is zero outside the columns `from` up to `to`. */
  takeRow(rows: Float64Array, offset: number, from: number, to: number): void {
    const { n, basis, image } = this;
    for (let k = 0; k < n; k++) {
      let sum = 0;
      for (let j = from; j < to; j++) sum += basis[k * n + j] * rows[offset + j];
      image[k] = sum;
    }
    this.split();
  }

  get dependent(): boolean {
    return this.freeLength <= DEPENDENT * this.length;
  }

  private split(): void {
    const { n, count, basis, image, primal, dual } = this;
    let free = 0;
    let bound = 0;
    primal.fill(0);
    for (let k = count; k < n; k++) {
      const part = image[k];
      free += part * part;
      if (part !== 0) for (let j = 0; j < n; j++) primal[j] += part * basis[k * n + j];
    }
    for (let k = 0; k < count; k++) {
      bound += image[k] * image[k];
      dual[k] = image[k];
    }
    this.solveTriangle(dual);
    this.freeLength = Math.sqrt(free);
    this.length = Math.sqrt(free + bound);
  }

  private solveTriangle(b: Float64Array): void {
    const { n, count, triangle } = this;
    for (let i = count - 1; i >= 0; i--) {
      let sum = b[i];
      for (let k = i + 1; k < count; k++) sum -= triangle[i * n + k] * b[k];
      b[i] = sum / triangle[i * n + i];
    }
  }

  /** Makes the normal in hand active, by one Householder reflection of the free columns. */
  add(): void {
    const { n, count, basis, image, primal, triangle } = this;
    const signed = image[count] < 0 ? -this.freeLength : this.freeLength;
    for (let j = 0; j < n; j++) primal[j] += signed * basis[count * n + j];
    image[count] += signed;
    const weight = 1 / (signed * image[count]);
    for (let k = count; k < n; k++) {
      const factor = weight * image[k];
      if (factor !== 0) for (let j = 0; j < n; j++) basis[k * n + j] -= factor * primal[j];
    }
    for (let i = 0; i < count; i++) triangle[i * n + count] = image[i];
    triangle[count * n + count] = -signed;
    this.count++;
  }

  /** Removes the active constraint at `place`, and restores the triangle by plane rotations. */
  drop(place: number): void {
    const { n, basis, triangle } = this;
    const count = --this.count;
    for (let i = 0; i <= count; i++) {
      for (let k = Math.max(place, i - 1); k < count; k++) triangle[i * n + k] = triangle[i * n + k + 1];
    }
    for (let i = place; i < count; i++) {
      const a = triangle[i * n + i];
      const b = triangle[(i + 1) * n + i];
      const radius = Math.sqrt(a * a + b * b);
      rotate(triangle, i * n + i, count - i, n, a / radius, b / radius);
      rotate(basis, i * n, n, n, a / radius, b / radius);
    }
  }

  /**
   * One Newton step on the optimality conditions of the active set. Takes the gradient of the Lagrangian and, in `gaps`,
   * what each active constraint lacks. Moves `x`, and leaves the changes of the multipliers in `gaps`.
   */
  correct(slope: Float64Array, gaps: Float64Array, x: Float64Array): void {
    const { n, count, basis, triangle } = this;
    for (let k = 0; k < count; k++) {
      let sum = gaps[k];
      for (let i = 0; i < k; i++) sum -= triangle[i * n + k] * gaps[i];
      gaps[k] = sum / triangle[k * n + k];
    }
    for (let k = 0; k < n; k++) {
      let along = 0;
      for (let j = 0; j < n; j++) along += basis[k * n + j] * slope[j];
      const move = k < count ? gaps[k] : -along;
      for (let j = 0; j < n; j++) x[j] += move * basis[k * n + j];
      if (k < count) gaps[k] += along;
    }
    this.solveTriangle(gaps);
  }
}

/** Rotates `length` entries from `start` with those that lie `stride` further on. */
function rotate(a: Float64Array, start: number, length: number, stride: number, cos: number, sin: number): void {
  for (let j = start; j < start + length; j++) {
    const upper = a[j];
    const lower = a[j + stride];
    a[j] = cos * upper + sin * lower;
    a[j + stride] = cos * lower - sin * upper;
  }
}
