// Loops over cells stand in small functions of their own. The engine then compiles each once, early in the first run,
// which for a run of a few steps on a large grid is most of its time.

/** The sum of a[i] b[i] over the length of `a`. */
export function dot(a: Float64Array, b: Float64Array): number {
  const odd = a.length & 1;
  let first = odd ? a[0] * b[0] : 0;
  let second = 0;
  let sum = first;
  for (let i = odd; i < a.length; i += 2) {
    first += a[i] * b[i];
    second += a[i + 1] * b[i + 1];
    sum = first + second;
  }
  return sum;
}

/** Writes the dot products of `a` with three vectors to `out`, from `at` on, in one pass. */
export function threeDots(
  a: Float64Array,
  b: Float64Array,
  c: Float64Array,
  d: Float64Array,
  out: Float64Array,
  at: number,
): void {
  let first = 0;
  let second = 0;
  let third = 0;
  for (let i = 0; i < a.length; i++) {
    const value = a[i];
    first += value * b[i];
    second += value * c[i];
    third += value * d[i];
  }
  out[at] = first;
  out[at + 1] = second;
  out[at + 2] = third;
}

/** Adds `factor` times `values` to `target`, over the length of `target`. */
export function addScaled(target: Float64Array, factor: number, values: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * values[i];
}

/** Adds `factor` times `a` - `b` to `target`. */
export function addDifference(target: Float64Array, factor: number, a: Float64Array, b: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * (a[i] - b[i]);
}

/** Adds the parabola that is `values[k]` - `base` at `place` = k to `target`. A constant comes out exact. */
export function addParabola(
  target: Float64Array,
  place: number,
  values: readonly Float64Array[],
  base: Float64Array,
): void {
  const [first, middle, last] = values;
  const ofMiddle = place * (2 - place);
  const ofLast = (place * (place - 1)) / 2;
  for (let i = 0; i < target.length; i++) {
    const start = first[i];
    target[i] += start - base[i] + ofMiddle * (middle[i] - start) + ofLast * (last[i] - start);
  }
}

/** Writes a[i] b[i] to `target`, over the length of `a`. */
export function multiply(target: Float64Array, a: Float64Array, b: Float64Array): void {
  for (let i = 0; i < a.length; i++) target[i] = a[i] * b[i];
}

export function scale(target: Float64Array, factor: number): void {
  for (let i = 0; i < target.length; i++) target[i] *= factor;
}

export function zeroNegatives(target: Float64Array): void {
  for (let i = 0; i < target.length; i++) if (target[i] < 0) target[i] = 0;
}
