// Kernels of dense linear algebra. Matrices are row-major, and `stride` counts the entries from one row to the next.
// An operand that may be transposed has two steps instead: `down` to the next row, `across` to the next column.

/** The product works on blocks of B of this side, which stay in the second-level cache. */
const SIDE = 256;
const PACKED_B: usize = memory.data(SIDE * SIDE * 8, 64);
const PACKED_A: usize = memory.data(4 * SIDE * 8, 64);
const TILE: usize = memory.data(128, 16);
/** Below this order, a recursive factorization works row by row. */
const LEAF = 8;

// @inline
function at(start: usize, index: i32): usize {
  return start + ((index as usize) << 3);
}

// @inline
function mulAdd(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), c);
}

export function dot(n: i32, x: usize, y: usize): f64 {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  for (; n >= 8; n -= 8, x += 64, y += 64) {
    s0 = mulAdd(v128.load(x), v128.load(y), s0);
    s1 = mulAdd(v128.load(x, 16), v128.load(y, 16), s1);
    s2 = mulAdd(v128.load(x, 32), v128.load(y, 32), s2);
    s3 = mulAdd(v128.load(x, 48), v128.load(y, 48), s3);
  }
  s0 = f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3));
  let sum = f64x2.extract_lane(s0, 0) + f64x2.extract_lane(s0, 1);
  for (; n > 0; n--, x += 8, y += 8) sum += load<f64>(x) * load<f64>(y);
  return sum;
}

/** y += factor x. */
export function addScaled(n: i32, factor: f64, x: usize, y: usize): void {
  const f = f64x2.splat(factor);
  for (; n >= 4; n -= 4, x += 32, y += 32) {
    v128.store(y, mulAdd(f, v128.load(x), v128.load(y)));
    v128.store(y, mulAdd(f, v128.load(x, 16), v128.load(y, 16)), 16);
  }
  for (; n > 0; n--, x += 8, y += 8) store<f64>(y, load<f64>(y) + factor * load<f64>(x));
}

function divide(n: i32, x: usize, divisor: f64): void {
  const d = f64x2.splat(divisor);
  for (; n >= 2; n -= 2, x += 16) v128.store(x, f64x2.div(v128.load(x), d));
  if (n > 0) store<f64>(x, load<f64>(x) / divisor);
}

function swap(n: i32, x: usize, y: usize): void {
  for (; n > 0; n--, x += 8, y += 8) {
    const held = load<f64>(x);
    store<f64>(x, load<f64>(y));
    store<f64>(y, held);
  }
}

/** Interleaves `lines` <= 4 vectors of `depth` entries, filling up with zeros. */
function pack(lines: i32, depth: i32, from: usize, lineStep: i32, entryStep: i32, to: usize): void {
  const gap = at(0, lineStep);
  const step = at(0, entryStep);
  const end = at(to, 4 * depth);
  if (lines >= 4) {
    for (; to < end; to += 32, from += step) {
      store<f64>(to, load<f64>(from));
      store<f64>(to, load<f64>(from + gap), 8);
      store<f64>(to, load<f64>(from + 2 * gap), 16);
      store<f64>(to, load<f64>(from + 3 * gap), 24);
    }
    return;
  }
  for (; to < end; to += 32, from += step) {
    for (let i = 0; i < 4; i++) store<f64>(at(to, i), i < lines ? load<f64>(at(from, i * lineStep)) : 0);
  }
}

// @inline
function addRow(c: usize, factor: v128, left: v128, right: v128): void {
  v128.store(c, mulAdd(factor, left, v128.load(c)));
  v128.store(c, mulAdd(factor, right, v128.load(c, 16)), 16);
}

/** Adds the product of two packed strips to 4 x 4 entries of C. The sums stay in eight registers. */
function tile(depth: i32, factor: f64, b: usize, c: usize, stride: i32): void {
  let c0 = f64x2.splat(0);
  let c1 = c0;
  let c2 = c0;
  let c3 = c0;
  let c4 = c0;
  let c5 = c0;
  let c6 = c0;
  let c7 = c0;
  const end = at(PACKED_A, 4 * depth);
  let a = PACKED_A;
  do {
    const left = v128.load(b);
    const right = v128.load(b, 16);
    let entry = v128.load64_splat(a);
    c0 = mulAdd(entry, left, c0);
    c1 = mulAdd(entry, right, c1);
    entry = v128.load64_splat(a, 8);
    c2 = mulAdd(entry, left, c2);
    c3 = mulAdd(entry, right, c3);
    entry = v128.load64_splat(a, 16);
    c4 = mulAdd(entry, left, c4);
    c5 = mulAdd(entry, right, c5);
    entry = v128.load64_splat(a, 24);
    c6 = mulAdd(entry, left, c6);
    c7 = mulAdd(entry, right, c7);
    a += 32;
    b += 32;
  } while (a < end);
  const f = f64x2.splat(factor);
  addRow(c, f, c0, c1);
  addRow(at(c, stride), f, c2, c3);
  addRow(at(c, 2 * stride), f, c4, c5);
  addRow(at(c, 3 * stride), f, c6, c7);
}

/** C += factor A B, for A of m x k and B of k x n. With `upper`, the entries below the diagonal are left undefined. */
export function addProduct(
  m: i32,
  n: i32,
  k: i32,
  factor: f64,
  a: usize,
  aDown: i32,
  aAcross: i32,
  b: usize,
  bDown: i32,
  bAcross: i32,
  c: usize,
  stride: i32,
  upper: bool,
): void {
  if (n === 1 && aAcross === 1 && bDown === 1) {
    for (let i = 0; i < m; i++, c = at(c, stride)) store<f64>(c, load<f64>(c) + factor * dot(k, at(a, i * aDown), b));
    return;
  }
  for (let left = 0; left < n; left += SIDE) {
    const width = min(SIDE, n - left);
    for (let p = 0; p < k; p += SIDE) {
      const depth = min(SIDE, k - p);
      for (let j = 0; j < width; j += 4) {
        pack(width - j, depth, at(b, p * bDown + (left + j) * bAcross), bAcross, bDown, at(PACKED_B, j * depth));
      }
      const height = upper ? min(m, left + width) : m;
      for (let i = 0; i < height; i += 4) {
        pack(m - i, depth, at(a, i * aDown + p * aAcross), aDown, aAcross, PACKED_A);
        for (let j = upper ? max(0, i - left) : 0; j < width; j += 4) {
          const corner = at(c, i * stride + left + j);
          if (i + 4 <= m && j + 4 <= width) {
            tile(depth, factor, at(PACKED_B, j * depth), corner, stride);
            continue;
          }
          memory.fill(TILE, 0, 128);
          tile(depth, factor, at(PACKED_B, j * depth), TILE, 4);
          for (let r = 0; r < min(4, m - i); r++)
            addScaled(min(4, width - j), 1, at(TILE, 4 * r), at(corner, r * stride));
        }
      }
    }
  }
}

// @inline
function firstHalf(n: i32): i32 {
  return ((n >> 1) + 3) & ~3;
}

/** Replaces the n x `columns` matrix B by T^-1 B. With `unit`, the diagonal of the triangle T is taken as ones. */
export function solveTriangle(
  n: i32,
  columns: i32,
  t: usize,
  down: i32,
  across: i32,
  lower: bool,
  unit: bool,
  b: usize,
  stride: i32,
): void {
  if (n <= LEAF) {
    for (let step = 0; step < n; step++) {
      const i = lower ? step : n - 1 - step;
      const row = at(b, i * stride);
      const end = lower ? i : n;
      for (let j = lower ? 0 : i + 1; j < end; j++) {
        addScaled(columns, -load<f64>(at(t, i * down + j * across)), at(b, j * stride), row);
      }
      if (!unit) divide(columns, row, load<f64>(at(t, i * (down + across))));
    }
    return;
  }
  const half = firstHalf(n);
  const early = lower ? 0 : half;
  const late = half - early;
  const count = lower ? half : n - half;
  const solved = at(b, early * stride);
  const open = at(b, late * stride);
  solveTriangle(count, columns, at(t, early * (down + across)), down, across, lower, unit, solved, stride);
  addProduct(
    n - count,
    columns,
    count,
    -1,
    at(t, late * down + early * across),
    down,
    across,
    solved,
    stride,
    1,
    open,
    stride,
    false,
  );
  solveTriangle(n - count, columns, at(t, late * (down + across)), down, across, lower, unit, open, stride);
}

/** Recursive LU with partial pivoting of the `width` columns from `first` on. False at a pivot that is zero or not finite. */
export function factorLu(n: i32, a: usize, first: i32, width: i32, pivots: usize): bool {
  if (width > LEAF) {
    const half = firstHalf(width);
    const rest = width - half;
    const corner = at(a, first * n + first);
    const below = at(corner, half * n);
    if (!factorLu(n, a, first, half, pivots)) return false;
    solveTriangle(half, rest, corner, n, 1, true, true, at(corner, half), n);
    addProduct(n - first - half, rest, half, -1, below, n, 1, at(corner, half), n, 1, at(below, half), n, false);
    return factorLu(n, a, first + half, rest, pivots);
  }
  for (let k = first; k < first + width; k++) {
    let best = k;
    let largest: f64 = 0;
    for (let i = k; i < n; i++) {
      const size = abs(load<f64>(at(a, i * n + k)));
      if (size <= largest) continue;
      if (!(size < Infinity)) return false;
      largest = size;
      best = i;
    }
    if (largest === 0) return false;
    store<f64>(at(pivots, k), best);
    if (best !== k) swap(n, at(a, k * n), at(a, best * n));
    const top = at(a, k * n + k);
    const pivot = load<f64>(top);
    for (let i = k + 1, row = at(top, n); i < n; i++, row = at(row, n)) {
      const factor = load<f64>(row) / pivot;
      store<f64>(row, factor);
      for (let j = 1; j < first + width - k; j++)
        store<f64>(at(row, j), load<f64>(at(row, j)) - factor * load<f64>(at(top, j)));
    }
  }
  return true;
}

/** Recursive A = U' U in the upper triangle. False if A is not positive definite. */
export function factorCholesky(n: i32, a: usize, stride: i32): bool {
  if (n === 1) {
    const pivot = load<f64>(a);
    store<f64>(a, sqrt(pivot));
    return pivot > 0;
  }
  const half = n > LEAF ? firstHalf(n) : 1;
  const beside = at(a, half);
  const corner = at(beside, half * stride);
  if (!factorCholesky(half, a, stride)) return false;
  solveTriangle(half, n - half, a, 1, stride, true, false, beside, stride);
  addProduct(n - half, n - half, half, -1, beside, 1, stride, beside, stride, 1, corner, stride, true);
  return factorCholesky(n - half, corner, stride);
}

/**
 * Finds the reflection I - tau v v', v[0] = 1, that leaves only the first entry of x, and returns tau. That entry and
 * the rest of v replace x. The matrix must be scaled to entries near 1: a tail below 1e-145 is dropped.
 */
export function householder(n: i32, x: usize): f64 {
  const head = load<f64>(x);
  const tail = dot(n - 1, x + 8, x + 8);
  if (tail < 1e-290) return 0;
  const beta = -copysign(sqrt(head * head + tail), head);
  divide(n - 1, x + 8, head - beta);
  store<f64>(x, beta);
  return (beta - head) / beta;
}

/** Applies a reflection from `householder` to each of `rows` vectors of n entries. */
export function reflectRows(rows: i32, n: i32, tau: f64, v: usize, a: usize, stride: i32): void {
  if (tau === 0) return;
  for (; rows > 0; rows--, a = at(a, stride)) {
    const sum = tau * (load<f64>(a) + dot(n - 1, v + 8, a + 8));
    store<f64>(a, load<f64>(a) - sum);
    addScaled(n - 1, -sum, v + 8, a + 8);
  }
}

/** Applies a reflection from `householder` to each of `columns` columns of n entries. `sums` is room for one row. */
export function reflectColumns(columns: i32, n: i32, tau: f64, v: usize, a: usize, stride: i32, sums: usize): void {
  if (tau === 0) return;
  memory.copy(sums, a, at(0, columns));
  for (let i = 1; i < n; i++) addScaled(columns, load<f64>(at(v, i)), at(a, i * stride), sums);
  for (let i = 0; i < n; i++) addScaled(columns, i === 0 ? -tau : -tau * load<f64>(at(v, i)), sums, at(a, i * stride));
}

/** Applies I - tau v v', v = (1, v1, v2) or (1, v1), to `count` vectors that start `stride` apart, with entries `gap` apart. */
export function reflectShort(
  x: usize,
  count: i32,
  stride: i32,
  gap: i32,
  hasThird: bool,
  tau: f64,
  v1: f64,
  v2: f64,
): void {
  const step = at(0, gap);
  if (stride === 1 && hasThird) {
    const t = f64x2.splat(-tau);
    const p = f64x2.splat(v1);
    const q = f64x2.splat(v2);
    for (; count >= 2; count -= 2, x += 16) {
      const a = v128.load(x);
      const b = v128.load(x + step);
      const c = v128.load(x + 2 * step);
      const sum = f64x2.mul(t, mulAdd(q, c, mulAdd(p, b, a)));
      v128.store(x, f64x2.add(a, sum));
      v128.store(x + step, mulAdd(sum, p, b));
      v128.store(x + 2 * step, mulAdd(sum, q, c));
    }
  }
  for (; count > 0; count--, x = at(x, stride)) {
    const a = load<f64>(x);
    const b = load<f64>(x + step);
    const c = hasThird ? load<f64>(x + 2 * step) : 0;
    const sum = tau * (a + v1 * b + v2 * c);
    store<f64>(x, a - sum);
    store<f64>(x + step, b - sum * v1);
    if (hasThird) store<f64>(x + 2 * step, c - sum * v2);
  }
}

/** Replaces x by c x - s y and y by s x + c y. */
export function rotate(n: i32, x: usize, y: usize, cosine: f64, sine: f64): void {
  const c = f64x2.splat(cosine);
  const s = f64x2.splat(sine);
  for (; n >= 2; n -= 2, x += 16, y += 16) {
    const a = v128.load(x);
    const b = v128.load(y);
    v128.store(x, f64x2.sub(f64x2.mul(c, a), f64x2.mul(s, b)));
    v128.store(y, mulAdd(s, a, f64x2.mul(c, b)));
  }
  if (n === 0) return;
  const last = load<f64>(x);
  store<f64>(x, cosine * last - sine * load<f64>(y));
  store<f64>(y, sine * last + cosine * load<f64>(y));
}
