// Rows of a grid in two coordinates. Pointers are byte offsets of arrays of doubles, and `bytes` is a multiple of 16.
// @shared

// In the order of FLUX_CHOICES in src/joint/finite-volume/bands.ts.
const VAN_LEER = 0;
const MINMOD = 1;
const SUPERBEE = 2;
const MC = 3;
const UPWIND = 4;
const LAX_WENDROFF = 5;
const BEAM_WARMING = 6;
const FROMM = 7;

/** With a limiter, a smaller count stays in its cell. Tails would otherwise reach subnormal numbers, which are slow. */
const LEAST_MOVING = 1e-250;

/** Half the rise across a cell, from the rises `a` on its upwind and `b` on its downwind side. */
// @inline
function halfRise(choice: i32, a: v128, b: v128, zero: v128, half: v128, one: v128): v128 {
  if (choice === LAX_WENDROFF) return f64x2.mul(half, b);
  if (choice === BEAM_WARMING) return f64x2.mul(half, a);
  if (choice === FROMM) return f64x2.mul(half, f64x2.mul(half, f64x2.add(a, b)));
  // The product of two rises in a far tail would underflow, which is slow.
  if (choice === VAN_LEER) {
    const part = f64x2.div(b, f64x2.add(a, b));
    return v128.and(v128.and(f64x2.lt(zero, part), f64x2.le(part, one)), f64x2.mul(a, part));
  }
  const sizeA = f64x2.abs(a);
  const sign = v128.xor(a, sizeA);
  // Zero if the rises differ in sign.
  const sizeB = f64x2.pmax(zero, v128.xor(b, sign));
  const least = f64x2.pmin(sizeA, sizeB);
  let size = f64x2.mul(half, least);
  if (choice === SUPERBEE) size = f64x2.pmin(least, f64x2.mul(half, f64x2.pmax(sizeA, sizeB)));
  if (choice === MC) size = f64x2.pmin(least, f64x2.mul(half, f64x2.mul(half, f64x2.add(sizeA, sizeB))));
  return v128.xor(size, sign);
}

/** The particles that leave two cells for those `ahead` bytes on: all in the `share` of their width that borders them. */
// @inline
function outflow(
  choice: i32,
  cells: usize,
  ahead: isize,
  share: v128,
  zero: v128,
  half: v128,
  one: v128,
  least: v128,
): v128 {
  let count = v128.load(cells);
  const moving = choice > UPWIND ? share : v128.and(share, f64x2.lt(least, count));
  if (choice !== UPWIND) {
    const a = f64x2.sub(count, v128.load(cells - ahead));
    const b = f64x2.sub(v128.load(cells + ahead), count);
    count = f64x2.add(count, f64x2.mul(f64x2.sub(one, share), halfRise(choice, a, b, zero, half, one)));
  }
  return f64x2.mul(moving, count);
}

// @inline
function sweepRow(
  choice: i32,
  out: usize,
  base: usize,
  cells: usize,
  ahead: isize,
  shares: usize,
  step: usize,
  carried: usize,
  bytes: usize,
): void {
  const zero = f64x2.splat(0);
  const half = f64x2.splat(0.5);
  const one = f64x2.splat(1);
  const least = f64x2.splat(LEAST_MOVING);
  let last = zero;
  if (ahead === 8) {
    for (let at: usize = 0; at < bytes; at += 16) {
      const leaving = outflow(choice, cells + at, 8, v128.load(shares + at), zero, half, one, least);
      const arriving = v128.shuffle<f64>(last, leaving, 1, 2);
      v128.store(out + at, f64x2.add(f64x2.sub(v128.load(base + at), leaving), arriving));
      last = leaving;
    }
    v128.store(carried, last);
  } else if (ahead === -8) {
    for (let at = (bytes as isize) - 16; at >= 0; at -= 16) {
      const leaving = outflow(choice, cells + at, -8, v128.load(shares + at), zero, half, one, least);
      const arriving = v128.shuffle<f64>(leaving, last, 1, 2);
      v128.store(out + at, f64x2.add(f64x2.sub(v128.load(base + at), leaving), arriving));
      last = leaving;
    }
    v128.store(carried, last);
  } else {
    for (let at: usize = 0; at < bytes; at += 16, shares += step) {
      const leaving = outflow(choice, cells + at, ahead, v128.load(shares), zero, half, one, least);
      v128.store(out + at, f64x2.add(f64x2.sub(v128.load(base + at), leaving), v128.load(carried + at)));
      v128.store(carried + at, leaving);
    }
  }
}

/**
 * Writes to `out` what `base` becomes as the particles of `cells` move towards the neighbours that lie `ahead` bytes on,
 * for `rows` rows that lie `pitch` bytes apart, and their shares `sharePitch`. Along the rows, `carried` receives what left
 * the last pair of cells of each. Across them, it holds what arrives from the row behind, and receives what leaves the
 * last; there `step` is 16 if each cell has a share of its own, and 0 if one pair serves a row.
 */
export function sweepRows(
  choice: i32,
  out: usize,
  base: usize,
  cells: usize,
  ahead: isize,
  shares: usize,
  step: usize,
  carried: usize,
  bytes: usize,
  rows: i32,
  pitch: isize,
  sharePitch: isize,
): void {
  for (; rows > 0; rows--, out += pitch, base += pitch, cells += pitch, shares += sharePitch) {
    // Each call is compiled for its own choice.
    if (choice === VAN_LEER) sweepRow(VAN_LEER, out, base, cells, ahead, shares, step, carried, bytes);
    else if (choice === MINMOD) sweepRow(MINMOD, out, base, cells, ahead, shares, step, carried, bytes);
    else if (choice === SUPERBEE) sweepRow(SUPERBEE, out, base, cells, ahead, shares, step, carried, bytes);
    else if (choice === MC) sweepRow(MC, out, base, cells, ahead, shares, step, carried, bytes);
    else if (choice === UPWIND) sweepRow(UPWIND, out, base, cells, ahead, shares, step, carried, bytes);
    else if (choice === LAX_WENDROFF) sweepRow(LAX_WENDROFF, out, base, cells, ahead, shares, step, carried, bytes);
    else if (choice === BEAM_WARMING) sweepRow(BEAM_WARMING, out, base, cells, ahead, shares, step, carried, bytes);
    else sweepRow(FROMM, out, base, cells, ahead, shares, step, carried, bytes);
    if (ahead !== pitch) carried += 16;
  }
}

// @inline
function addProducts(out: usize, lanes: v128, rowPowers: usize): void {
  const sum = f64x2.splat(f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1));
  v128.store(out, f64x2.add(v128.load(out), f64x2.mul(sum, v128.load(rowPowers))));
  v128.store(out, f64x2.add(v128.load(out, 16), f64x2.mul(sum, v128.load(rowPowers, 16))), 16);
}

/**
 * Adds the moment of orders p and q, each up to 3, to `out[4 p + q]`. `powers` holds three arrays, `pitch` bytes apart, of
 * the cells' means of x, x^2 and x^3; `rowPowers` holds the row's means of 1, y, y^2 and y^3.
 */
export function addMoments(
  out: usize,
  cells: usize,
  powers: usize,
  pitch: usize,
  rowPowers: usize,
  bytes: usize,
): void {
  let number = f64x2.splat(0);
  let first = number;
  let second = number;
  let third = number;
  for (const end = cells + bytes; cells < end; cells += 16, powers += 16) {
    const count = v128.load(cells);
    number = f64x2.add(number, count);
    first = f64x2.add(first, f64x2.mul(count, v128.load(powers)));
    second = f64x2.add(second, f64x2.mul(count, v128.load(powers + pitch)));
    third = f64x2.add(third, f64x2.mul(count, v128.load(powers + 2 * pitch)));
  }
  addProducts(out, number, rowPowers);
  addProducts(out + 32, first, rowPowers);
  addProducts(out + 64, second, rowPowers);
  addProducts(out + 96, third, rowPowers);
}
