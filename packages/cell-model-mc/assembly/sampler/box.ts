// The particles, and the random numbers that move them. Positions are 32-bit fractions of the box edge, so that the
// wrap-around of a difference is the minimum image. Pointers are byte offsets.

export let particles: i32 = 0;
export let xs: usize = 0;
export let ys: usize = 0;
export let zs: usize = 0;
export let edge: f64 = 1;
export let randomState: u64 = 0;

export function setBox(count: i32, positions: usize): void {
  particles = count;
  xs = positions;
  ys = positions + 4 * count;
  zs = positions + 8 * count;
}

// @inline
export function setEdge(length: f64): void {
  edge = length;
}

export function setRandom(low: u32, high: u32): void {
  randomState = (u64(high) << 32) | u64(low);
}

/** Loaded as unsigned: the optimizer widens a signed load with its sign, even through a cast to u32. */
// @inline
export function word(array: usize, i: i32): i32 {
  return i32(load<u32>(array + (usize(i) << 2)));
}

// @inline
export function setWord(array: usize, i: i32, value: i32): void {
  store<i32>(array + (usize(i) << 2), value);
}

// @inline
export function place(i: i32, x: i32, y: i32, z: i32): void {
  setWord(xs, i, x);
  setWord(ys, i, y);
  setWord(zs, i, z);
}

/** Puts a particle in the corner opposite a point, beyond any cut-off, so that a sum about that point leaves it out. */
// @inline
export function hide(i: i32, x: i32, y: i32, z: i32): void {
  place(i, x ^ i32.MIN_VALUE, y ^ i32.MIN_VALUE, z ^ i32.MIN_VALUE);
}

// @inline
function join(high: u32, low: u32): u64 {
  return (u64(high) << 32) | u64(low);
}

/** SplitMix64. */
// @inline
export function randomBits(): u64 {
  let z = randomState + join(0x9e3779b9, 0x7f4a7c15);
  randomState = z;
  z = (z ^ (z >> 30)) * join(0xbf58476d, 0x1ce4e5b9);
  z = (z ^ (z >> 27)) * join(0x94d049bb, 0x133111eb);
  return z ^ (z >> 31);
}

// @inline
export function uniform(): f64 {
  return f64(i64(randomBits() >> 11)) * (1.0 / 9007199254740992.0);
}

/** The Metropolis rule. A NaN is refused. */
// @inline
export function accepts(logRatio: f64): bool {
  if (logRatio >= 0) return true;
  if (!(logRatio > -37)) return false;
  const chance = uniform();
  // Taylor bounds on the exponential settle most draws.
  if (chance * (1 - logRatio * (1 - logRatio * (0.5 - logRatio * (1.0 / 6)))) > 1) return false;
  return chance < 1 + logRatio || chance < Math.exp(logRatio);
}

/** The squared distances from a point to four particles, in units of 2^-64 of the squared edge. */
// @inline
export function squaredDistances(x: v128, y: v128, z: v128, atX: usize, atY: usize, atZ: usize): v128 {
  const dx = f32x4.convert_i32x4_s(i32x4.sub(x, v128.load(atX)));
  const dy = f32x4.convert_i32x4_s(i32x4.sub(y, v128.load(atY)));
  const dz = f32x4.convert_i32x4_s(i32x4.sub(z, v128.load(atZ)));
  return f32x4.add(f32x4.add(f32x4.mul(dx, dx), f32x4.mul(dy, dy)), f32x4.mul(dz, dz));
}

// @inline
export function sumOfLanes(lanes: v128): f32 {
  const pairs = f32x4.add(lanes, v128.shuffle<f32>(lanes, lanes, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

export const WHOLE: f64 = 4294967296.0;
/** The square of half the edge, in the units of `squaredDistances`. */
export const HALF_EDGE_SQUARED: f32 = f32(0.25 * WHOLE * WHOLE);
