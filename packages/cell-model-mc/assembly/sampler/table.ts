// A pair potential given as energies at even steps of the distance, from its hard core to its cut-off.
import {
  accepts,
  edge,
  HALF_EDGE_SQUARED,
  hide,
  particles,
  place,
  squaredDistances,
  WHOLE,
  word,
  xs,
  ys,
  zs,
} from "./box";

export let pairEnergy: f64 = 0;
let core: f64 = 0;
let spacing: f64 = 1;
let intervals: i32 = 0;
let segments: usize = 0;
let tails: usize = 0;

/**
 * `lines` holds a value and a rise for the core, each interval and all beyond. `integrals` holds the integral of
 * 2 pi r^2 u from each point outwards.
 */
export function setTable(from: f64, step: f64, count: i32, lines: usize, integrals: usize): void {
  core = from;
  spacing = step;
  intervals = count;
  segments = lines;
  tails = integrals;
}

// @inline
export function setPairEnergy(energy: f64): void {
  pairEnergy = energy;
}

/** The energy of the pairs beyond half the edge, at uniform density. */
export function tableTail(length: f64): f64 {
  const at = max(0, (0.5 * length - core) / spacing);
  if (at >= f64(intervals)) return 0;
  const below = load<f64>(tails + 8 * usize(at));
  const integral = below + (at - floor(at)) * (load<f64>(tails + 8 * usize(at), 8) - below);
  return (integral * f64(particles) * f64(particles)) / (length * length * length);
}

// @inline
function lookUp(lines: usize, index: i32, share: f32): f64 {
  const at = lines + (usize(index) << 3);
  return f64(load<f32>(at) + share * load<f32>(at, 4));
}

/** The energy of a point with the first `count` particles, a multiple of four. */
function row(x: i32, y: i32, z: i32, length: f64, count: i32): f64 {
  const unit = f32x4.splat(f32(length / WHOLE / spacing));
  const start = f32x4.splat(f32(1 - core / spacing));
  const beyond = f32x4.splat(f32(intervals + 1));
  const cutoff = f32x4.splat(HALF_EDGE_SQUARED);
  const atX = i32x4.splat(x);
  const atY = i32x4.splat(y);
  const atZ = i32x4.splat(z);
  // Adding 2^23 leaves a whole number in the low bits, which is far cheaper than a saturating conversion.
  const magic = f32x4.splat(8388608);
  const lines = segments;
  let sum: f64 = 0;
  for (let at: usize = 0; at < usize(count) << 2; at += 16) {
    const squares = squaredDistances(atX, atY, atZ, xs + at, ys + at, zs + at);
    const free = f32x4.pmax(f32x4.add(f32x4.mul(f32x4.sqrt(squares), unit), start), f32x4.splat(0));
    const point = v128.bitselect(f32x4.pmin(free, beyond), beyond, f32x4.le(squares, cutoff));
    const whole = f32x4.floor(point);
    const share = f32x4.sub(point, whole);
    const index = v128.xor(f32x4.add(whole, magic), magic);
    sum +=
      lookUp(lines, i32x4.extract_lane(index, 0), f32x4.extract_lane(share, 0)) +
      lookUp(lines, i32x4.extract_lane(index, 1), f32x4.extract_lane(share, 1)) +
      (lookUp(lines, i32x4.extract_lane(index, 2), f32x4.extract_lane(share, 2)) +
        lookUp(lines, i32x4.extract_lane(index, 3), f32x4.extract_lane(share, 3)));
  }
  return sum;
}

/** The energy of all pairs in a box of this edge. */
export function sumPairs(length: f64): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < particles; i++) {
    const x = word(xs, i);
    const y = word(ys, i);
    const z = word(zs, i);
    const group = i & ~3;
    const groupX = v128.load(xs + 4 * group);
    const groupY = v128.load(ys + 4 * group);
    const groupZ = v128.load(zs + 4 * group);
    for (let j = i; j < group + 4; j++) hide(j, x, y, z);
    sum += row(x, y, z, length, group + 4);
    v128.store(xs + 4 * group, groupX);
    v128.store(ys + 4 * group, groupY);
    v128.store(zs + 4 * group, groupZ);
  }
  return sum;
}

/** Tries to move particle i to a point. `logRatio` is what the field adds. */
export function moveInTable(i: i32, x: i32, y: i32, z: i32, beta: f64, logRatio: f64): bool {
  const oldX = word(xs, i);
  const oldY = word(ys, i);
  const oldZ = word(zs, i);
  hide(i, x, y, z);
  let change = row(x, y, z, edge, particles);
  if (change < Infinity) {
    hide(i, oldX, oldY, oldZ);
    change -= row(oldX, oldY, oldZ, edge, particles);
  }
  if (!accepts(logRatio - beta * change)) {
    place(i, oldX, oldY, oldZ);
    return false;
  }
  place(i, x, y, z);
  pairEnergy += change;
  return true;
}
