// The 2n-n potential, cut at half the edge. The sums of r^-2n and r^-n are kept for a box of edge `reference`, so a
// volume move only rescales them. Each particle's share is kept too: a refused displacement then costs one pass over
// the particles, not two. Pair terms are single precision, four at a time.
import {
  accepts,
  edge,
  HALF_EDGE_SQUARED,
  hide,
  particles,
  place,
  squaredDistances,
  sumOfLanes,
  WHOLE,
  word,
  xs,
  ys,
  zs,
} from "./box";

export let exponent: i32 = 0;
export let reference: f64 = 1;
export let repulsion: f64 = 0;
export let attraction: f64 = 0;
let repulsions: usize = 0;
let attractions: usize = 0;
let trialTerms: usize = 0;

/** `memory` holds 3 N single-precision numbers. */
export function setLennardJones(n: i32, memory: usize): void {
  exponent = n;
  repulsions = memory;
  attractions = memory + 4 * particles;
  trialTerms = memory + 8 * particles;
}

export function setSums(referenceEdge: f64, repulsive: f64, attractive: f64): void {
  reference = referenceEdge;
  repulsion = repulsive;
  attraction = attractive;
}

/** (reference / length)^n. */
// @inline
export function scaleAt(length: f64): f64 {
  return toThePower(reference / length);
}

// @inline
function toThePower(base: f64): f64 {
  let power: f64 = 1;
  let square = base;
  for (let bits = exponent; bits; bits >>= 1) {
    if (bits & 1) power *= square;
    square *= square;
  }
  return power;
}

export function lennardJonesEnergy(length: f64): f64 {
  const scale = scaleAt(length);
  const cut = toThePower(2 / length);
  const tail = cut * (cut / f64(2 * exponent - 3) - 1 / f64(exponent - 3));
  return 4 * (repulsion * scale - attraction) * scale + Math.PI * f64(particles) * f64(particles) * tail;
}

/** r^-n within the cut-off. `n` is a constant wherever it can be, and the branches then fold away. */
// @inline
function terms(n: i32, squares: v128, unit: v128, cutoff: v128): v128 {
  let inverse = v128.and(f32x4.div(unit, squares), f32x4.le(squares, cutoff));
  if (n === 6 || n === 12) {
    const cube = f32x4.mul(f32x4.mul(inverse, inverse), inverse);
    return n === 6 ? cube : f32x4.mul(cube, cube);
  }
  let power = n & 1 ? f32x4.sqrt(inverse) : f32x4.splat(1);
  for (let bits = n >> 1; bits > 1; bits >>= 1) {
    if (bits & 1) power = f32x4.mul(power, inverse);
    inverse = f32x4.mul(inverse, inverse);
  }
  return f32x4.mul(power, inverse);
}

let rowRepulsion: f32 = 0;
let rowAttraction: f32 = 0;

// @inline
function sumRow(n: i32, x: i32, y: i32, z: i32): void {
  const unit = f32x4.splat(f32((WHOLE * WHOLE) / (reference * reference)));
  const cutoff = f32x4.splat(HALF_EDGE_SQUARED);
  const atX = i32x4.splat(x);
  const atY = i32x4.splat(y);
  const atZ = i32x4.splat(z);
  const bytes = usize(particles) << 2;
  const fromX = xs;
  const fromY = ys;
  const fromZ = zs;
  const out = trialTerms;
  let repulsive = f32x4.splat(0);
  let attractive = f32x4.splat(0);
  let at: usize = 0;
  do {
    const term = terms(n, squaredDistances(atX, atY, atZ, fromX + at, fromY + at, fromZ + at), unit, cutoff);
    v128.store(out + at, term);
    repulsive = f32x4.add(repulsive, f32x4.mul(term, term));
    attractive = f32x4.add(attractive, term);
    at += 16;
  } while (at < bytes);
  rowRepulsion = sumOfLanes(repulsive);
  rowAttraction = sumOfLanes(attractive);
}

/** Gives every particle its term of the last row in place of its term with the point. */
// @inline
function exchangeRow(n: i32, x: i32, y: i32, z: i32): void {
  const unit = f32x4.splat(f32((WHOLE * WHOLE) / (reference * reference)));
  const cutoff = f32x4.splat(HALF_EDGE_SQUARED);
  const atX = i32x4.splat(x);
  const atY = i32x4.splat(y);
  const atZ = i32x4.splat(z);
  const bytes = usize(particles) << 2;
  const fromX = xs;
  const fromY = ys;
  const fromZ = zs;
  const fresh = trialTerms;
  const repulsive = repulsions;
  const attractive = attractions;
  let at: usize = 0;
  do {
    const before = terms(n, squaredDistances(atX, atY, atZ, fromX + at, fromY + at, fromZ + at), unit, cutoff);
    const after = v128.load(fresh + at);
    const change = f32x4.sub(after, before);
    v128.store(repulsive + at, f32x4.add(v128.load(repulsive + at), f32x4.mul(change, f32x4.add(after, before))));
    v128.store(attractive + at, f32x4.add(v128.load(attractive + at), change));
    at += 16;
  } while (at < bytes);
}

function row(x: i32, y: i32, z: i32): void {
  if (exponent === 6) sumRow(6, x, y, z);
  else if (exponent === 12) sumRow(12, x, y, z);
  else sumRow(exponent, x, y, z);
}

function exchange(x: i32, y: i32, z: i32): void {
  if (exponent === 6) exchangeRow(6, x, y, z);
  else if (exponent === 12) exchangeRow(12, x, y, z);
  else exchangeRow(exponent, x, y, z);
}

/** Makes every sum afresh, for the present edge. */
export function recomputeSums(): void {
  setSums(edge, 0, 0);
  for (let i = 0; i < particles; i++) {
    const x = word(xs, i);
    const y = word(ys, i);
    const z = word(zs, i);
    hide(i, x, y, z);
    row(x, y, z);
    place(i, x, y, z);
    store<f32>(repulsions + 4 * i, rowRepulsion);
    store<f32>(attractions + 4 * i, rowAttraction);
    repulsion += 0.5 * f64(rowRepulsion);
    attraction += 0.5 * f64(rowAttraction);
  }
}

/** Rescaling the sums rescales their round-off too, so they are made afresh when the box has changed much. */
export function followEdge(): void {
  const scale = scaleAt(edge);
  if (scale > 4 || scale < 1.0 / 16) recomputeSums();
}

/** Tries to move particle i to a point. `logRatio` is what the field adds. */
// @inline
export function moveLennardJones(i: i32, x: i32, y: i32, z: i32, beta: f64, logRatio: f64): bool {
  const oldX = word(xs, i);
  const oldY = word(ys, i);
  const oldZ = word(zs, i);
  const scale = scaleAt(edge);
  hide(i, x, y, z);
  row(x, y, z);
  const own = usize(i) << 2;
  const oldRepulsion = load<f32>(repulsions + own);
  const repulsive = f64(rowRepulsion) - f64(oldRepulsion);
  const attractive = f64(rowAttraction) - f64(load<f32>(attractions + own));
  if (!accepts(logRatio - 4 * beta * scale * (repulsive * scale - attractive))) {
    place(i, oldX, oldY, oldZ);
    return false;
  }
  hide(i, oldX, oldY, oldZ);
  exchange(oldX, oldY, oldZ);
  place(i, x, y, z);
  store<f32>(repulsions + own, rowRepulsion);
  store<f32>(attractions + own, rowAttraction);
  repulsion += repulsive;
  attraction += attractive;
  // Taking away a huge term, as after a crowded start, leaves its round-off in the partner's share.
  if (oldRepulsion > 256 * (rowRepulsion + 1)) recomputeSums();
  return true;
}
