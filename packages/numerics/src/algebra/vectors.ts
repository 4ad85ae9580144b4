/** The sum of a[i] b[i] over the length of `a`. */
export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function norm(a: ArrayLike<number>): number {
  return Math.sqrt(dot(a, a));
}

/** The largest absolute value, or NaN if there is one. */
export function largestSize(a: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < a.length; i++) {
    const size = Math.abs(a[i]);
    if (size <= largest) continue;
    if (Number.isNaN(size)) return size;
    largest = size;
  }
  return largest;
}

/** Divides `a` by the power of two that brings its largest entry near 1, and returns that. Squares then stay in range. */
export function normalize(a: Float64Array): number {
  const unit = 2 ** Math.min(1000, Math.round(Math.log2(Math.max(largestSize(a), 1e-300))));
  const factor = 1 / unit;
  for (let i = 0; i < a.length; i++) a[i] *= factor;
  return unit;
}

/** Replaces a by c a - s b, and b by s a + c b. */
export function rotate(a: Float64Array, b: Float64Array, cosine: number, sine: number): void {
  for (let i = 0; i < a.length; i++) {
    const first = a[i];
    a[i] = cosine * first - sine * b[i];
    b[i] = sine * first + cosine * b[i];
  }
}
