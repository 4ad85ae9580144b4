// Arithmetic on four single-precision numbers at once, and exp(-κr).

/** Vector constants are read from memory, which is faster than building them anew in each turn of a loop. */
export const CONSTANTS: usize = memory.data(192, 16);
export const ONE = 0;
export const THREE = 16;
export const KAPPA = 32;
export const KAPPA_SQUARED = 48;
const TO_EXPONENT = 64;
const ROUNDER = 80;
const LEAST_EXPONENT = 96;
const SERIES = 112;

// @inline
export function mulAdd(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(f32x4.mul(a, b), c);
}

// @inline
export function dot(ax: v128, ay: v128, az: v128, bx: v128, by: v128, bz: v128): v128 {
  return mulAdd(ax, bx, mulAdd(ay, by, f32x4.mul(az, bz)));
}

/** exp(-κr) as a power of two: the whole part goes into the exponent's bits, and the rest into a polynomial. */
// @inline
export function screening(r: v128, constants: usize): v128 {
  const power = f32x4.mul(r, v128.load(constants, TO_EXPONENT));
  const shifted = f32x4.add(power, v128.load(constants, ROUNDER));
  const rest = f32x4.sub(power, f32x4.sub(shifted, v128.load(constants, ROUNDER)));
  let sum = mulAdd(v128.load(constants, SERIES + 64), rest, v128.load(constants, SERIES + 48));
  sum = mulAdd(sum, rest, v128.load(constants, SERIES + 32));
  sum = mulAdd(sum, rest, v128.load(constants, SERIES + 16));
  sum = mulAdd(sum, rest, v128.load(constants, SERIES));
  sum = mulAdd(sum, rest, v128.load(constants, ONE));
  return v128.and(i32x4.add(sum, i32x4.shl(shifted, 23)), f32x4.gt(power, v128.load(constants, LEAST_EXPONENT)));
}

export function setKappa(kappa: f32): void {
  v128.store(CONSTANTS, f32x4.splat(1), ONE);
  v128.store(CONSTANTS, f32x4.splat(3), THREE);
  v128.store(CONSTANTS, f32x4.splat(kappa), KAPPA);
  v128.store(CONSTANTS, f32x4.splat(kappa * kappa), KAPPA_SQUARED);
  v128.store(CONSTANTS, f32x4.splat(-kappa * <f32>Math.LOG2E), TO_EXPONENT);
  v128.store(CONSTANTS, f32x4.splat(12582912), ROUNDER);
  // Beyond this the sums would reach the subnormal numbers, which are slow.
  v128.store(CONSTANTS, f32x4.splat(-70), LEAST_EXPONENT);
  // (2^x - 1)/x through the Chebyshev points of [-1/2, 1/2].
  v128.store(CONSTANTS, f32x4.splat(<f32>Math.LN2), SERIES);
  v128.store(CONSTANTS, f32x4.splat(0.24022349), SERIES + 16);
  v128.store(CONSTANTS, f32x4.splat(0.0555038101), SERIES + 32);
  v128.store(CONSTANTS, f32x4.splat(0.00966636852), SERIES + 48);
  v128.store(CONSTANTS, f32x4.splat(0.00133813025), SERIES + 64);
}
