// Fast products of real polynomials. A product of degree below 2n is known from its remainder by x^n - i, whose real
// parts are the low coefficients and whose imaginary parts are the high ones. The transform splits x^2m - w^2 into
// x^m - w and x^m + w down to single roots, and so needs no reordering. `roots` holds w for each split, in heap order.
// Pointers are byte offsets of arrays of doubles; `size` is a power of two, at least 4.

/** Multiplies lane by lane: the real and the imaginary part of (a + ib)(c + id). */
function realOf(a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.sub(f64x2.mul(a, c), f64x2.mul(b, d));
}

function imaginaryOf(a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.add(f64x2.mul(a, d), f64x2.mul(b, c));
}

/** Values are stored in blocks of 32 bytes: two real parts, then two imaginary parts. */
function split(data: usize, bytes: usize, node: usize, roots: usize): void {
  const cos = v128.load64_splat(roots + (node << 4));
  const sin = v128.load64_splat(roots + (node << 4), 8);
  const half = bytes >> 1;
  for (let low = data; low < data + half; low += 32) {
    const high = low + half;
    const re = realOf(v128.load(high), v128.load(high, 16), cos, sin);
    const im = imaginaryOf(v128.load(high), v128.load(high, 16), cos, sin);
    v128.store(high, f64x2.sub(v128.load(low), re));
    v128.store(high, f64x2.sub(v128.load(low, 16), im), 16);
    v128.store(low, f64x2.add(v128.load(low), re));
    v128.store(low, f64x2.add(v128.load(low, 16), im), 16);
  }
  if (half === 32) return;
  split(data, half, 2 * node, roots);
  split(data + half, half, 2 * node + 1, roots);
}

function join(data: usize, bytes: usize, node: usize, roots: usize): void {
  const half = bytes >> 1;
  if (half > 32) {
    join(data, half, 2 * node, roots);
    join(data + half, half, 2 * node + 1, roots);
  }
  const cos = v128.load64_splat(roots + (node << 4));
  const sin = f64x2.neg(v128.load64_splat(roots + (node << 4), 8));
  for (let low = data; low < data + half; low += 32) {
    const high = low + half;
    const re = f64x2.sub(v128.load(low), v128.load(high));
    const im = f64x2.sub(v128.load(low, 16), v128.load(high, 16));
    v128.store(low, f64x2.add(v128.load(low), v128.load(high)));
    v128.store(low, f64x2.add(v128.load(low, 16), v128.load(high, 16)), 16);
    v128.store(high, realOf(re, im, cos, sin));
    v128.store(high, imaginaryOf(re, im, cos, sin), 16);
  }
}

/** Adds `weight` times the square of the polynomial `values` to `spectrum`. `work` is as large as `spectrum`. */
export function addSquare(size: usize, values: usize, weight: f64, spectrum: usize, work: usize, roots: usize): void {
  for (let at: usize = 0; at < size << 3; at += 16) {
    v128.store(work + 2 * at, v128.load(values + at));
    v128.store(work + 2 * at, f64x2.splat(0), 16);
  }
  split(work, size << 4, 1, roots);
  // The splitting stops at pairs: (a + bx)^2 = a^2 + b^2 r + 2abx, where x^2 = r = w or -w of the last split.
  for (let pair: usize = 0; pair < size >> 1; pair++) {
    const root = roots + (((size >> 2) + (pair >> 1)) << 4);
    const sign: f64 = pair & 1 ? -1 : 1;
    const from = work + (pair << 5);
    const aRe = load<f64>(from);
    const bRe = load<f64>(from, 8);
    const aIm = load<f64>(from, 16);
    const bIm = load<f64>(from, 24);
    const bbRe = sign * (bRe * bRe - bIm * bIm);
    const bbIm = sign * 2 * bRe * bIm;
    const cos = load<f64>(root);
    const sin = load<f64>(root, 8);
    const to = spectrum + (pair << 5);
    store<f64>(to, load<f64>(to) + weight * (aRe * aRe - aIm * aIm + bbRe * cos - bbIm * sin));
    store<f64>(to, load<f64>(to, 8) + weight * 2 * (aRe * bRe - aIm * bIm), 8);
    store<f64>(to, load<f64>(to, 16) + weight * (2 * aRe * aIm + bbRe * sin + bbIm * cos), 16);
    store<f64>(to, load<f64>(to, 24) + weight * 2 * (aRe * bIm + aIm * bRe), 24);
  }
}

/** Writes the 2 `size` coefficients of `spectrum` to `product`, with zero for those below `noise`, and clears it. */
export function takeProduct(size: usize, spectrum: usize, noise: f64, product: usize, roots: usize): void {
  join(spectrum, size << 4, 1, roots);
  const scale = f64x2.splat(2 / (size as f64));
  const least = f64x2.splat(noise);
  for (let at: usize = 0; at < size << 3; at += 16) {
    const low = f64x2.mul(v128.load(spectrum + 2 * at), scale);
    const high = f64x2.mul(v128.load(spectrum + 2 * at, 16), scale);
    v128.store(product + at, v128.and(low, f64x2.gt(low, least)));
    v128.store(product + at + (size << 3), v128.and(high, f64x2.gt(high, least)));
  }
  memory.fill(spectrum, 0, size << 4);
}
