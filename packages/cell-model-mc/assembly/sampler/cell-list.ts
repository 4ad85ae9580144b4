// A cell list whose cells are at least twice as wide as the reach, so that eight of them hold all of a point's
// neighbours. It keeps 16 bits of each coordinate, which sieve four particles in six operations; the few that pass are
// then measured exactly. A group of four slots is 32 bytes: four of (x, y), then four of (z, a mark if it is empty).
import { particles, setWord, WHOLE, word, xs, ys, zs } from "./box";

/** Twice what close packing can put in a cell, and no power of two, which would crowd the processor's cache. */
const CAPACITY: i32 = 132;
/** Farther than any reach, yet its square leaves room in 32 bits. */
const EMPTY: i32 = 30000 << 16;

let perEdge: i32 = 1;
/** Leading bits of a coordinate that the cell already tells. */
let dropped: i32 = 0;
let slots: usize = 0;
let members: usize = 0;
let sizes: usize = 0;
let slotOf: usize = 0;

/** `memory` holds 53 N words. */
export function setCellList(memory: usize): void {
  slots = memory;
  members = slots + 4 * 34 * particles;
  sizes = members + 4 * 17 * particles;
  slotOf = sizes + 4 * particles;
}

// @inline
function addressOf(slot: i32): usize {
  return slots + (usize(slot >> 2) << 5) + (usize(slot & 3) << 2);
}

// @inline
function coarse(x: i32): i32 {
  return (x << dropped) >>> 16;
}

// @inline
function cellOf(x: i32, y: i32, z: i32): i32 {
  const m = u64(perEdge);
  return i32((((u64(u32(x)) * m) >> 32) * m + ((u64(u32(y)) * m) >> 32)) * m + ((u64(u32(z)) * m) >> 32));
}

// @inline
function fill(slot: i32, x: i32, y: i32, z: i32): void {
  store<i32>(addressOf(slot), coarse(x) | (coarse(y) << 16));
  store<i32>(addressOf(slot), coarse(z), 16);
}

// @inline
function vacate(slot: i32): void {
  store<i32>(addressOf(slot), EMPTY, 16);
}

function enter(i: i32, cell: i32): void {
  const size = word(sizes, cell);
  const slot = cell * CAPACITY + size;
  if ((size & 3) === 0) v128.store(addressOf(slot), i32x4.splat(EMPTY), 16);
  setWord(sizes, cell, size + 1);
  setWord(members, slot, i);
  setWord(slotOf, i, slot);
  fill(slot, word(xs, i), word(ys, i), word(zs, i));
}

/** Sorts the particles into cells for finding pairs within `reach`, a fraction of the edge. */
export function buildCellList(reach: f64): void {
  perEdge = i32(min(0.5 / reach, 64));
  while (8 * perEdge * perEdge * perEdge > particles) perEdge--;
  if (perEdge < 3) perEdge = 1;
  dropped = max(0, 30 - clz(perEdge));
  for (let cell = 0; cell < perEdge * perEdge * perEdge; cell++) setWord(sizes, cell, 0);
  for (let i = 0; i < particles; i++) enter(i, cellOf(word(xs, i), word(ys, i), word(zs, i)));
}

/** The length of the edge in the units of the sieve, whose distances are within 2 of the true ones. */
export function sieveEdge(): f64 {
  return (WHOLE / 65536) * f64(1 << dropped);
}

/** Takes particle i out of sight until `show`. */
// @inline
export function conceal(i: i32): void {
  vacate(word(slotOf, i));
}

// @inline
export function show(i: i32): void {
  fill(word(slotOf, i), word(xs, i), word(ys, i), word(zs, i));
}

/** As `show`, for a particle that has moved. */
// @inline
export function showMoved(i: i32): void {
  const slot = word(slotOf, i);
  const from = perEdge === 1 ? 0 : slot / CAPACITY;
  const to = cellOf(word(xs, i), word(ys, i), word(zs, i));
  show(i);
  if (to === from) return;
  const last = from * CAPACITY + word(sizes, from) - 1;
  const other = word(members, last);
  setWord(members, slot, other);
  setWord(slotOf, other, slot);
  show(other);
  vacate(last);
  setWord(sizes, from, word(sizes, from) - 1);
  enter(i, to);
}

const NEAR_CELLS: usize = memory.data(32, 16);
let nearCount: i32 = 1;

/** The cell at or below a coordinate's nearest cell face. */
// @inline
function lowerCell(x: i32): i32 {
  const index = i32((i64(u32(x)) * i64(perEdge) - i64(WHOLE / 2)) >> 32);
  return index + (perEdge & (index >> 31));
}

// @inline
function nextCell(index: i32): i32 {
  return (index + 1) & ((index + 1 - perEdge) >> 31);
}

// @inline
function listNearCells(x: i32, y: i32, z: i32): void {
  const m = perEdge;
  nearCount = m === 1 ? 1 : 8;
  if (m === 1) {
    setWord(NEAR_CELLS, 0, 0);
    return;
  }
  const a = lowerCell(x);
  const b = lowerCell(y);
  const c = lowerCell(z);
  for (let k = 0; k < 4; k++) {
    const column = ((k & 1 ? nextCell(a) : a) * m + (k & 2 ? nextCell(b) : b)) * m;
    setWord(NEAR_CELLS, 2 * k, column + c);
    setWord(NEAR_CELLS, 2 * k + 1, column + nextCell(c));
  }
}

// @inline
function sieve(xy: v128, z: v128, at: usize): v128 {
  const across = i16x8.sub(xy, v128.load(at));
  const along = i16x8.sub(z, v128.load(at, 16));
  return i32x4.add(i32x4.dot_i16x8_s(across, across), i32x4.dot_i16x8_s(along, along));
}

/** The least squared distance from a point to a particle in sight, in the units of the sieve, if within reach. */
// @inline
export function nearest(x: i32, y: i32, z: i32): u32 {
  listNearCells(x, y, z);
  const xy = i32x4.splat(coarse(x) | (coarse(y) << 16));
  const zz = i32x4.splat(coarse(z));
  let least = i32x4.splat(-1);
  for (let k = 0; k < nearCount; k++) {
    const cell = word(NEAR_CELLS, k);
    let at = slots + usize(cell * CAPACITY * 8);
    for (const end = at + usize(word(sizes, cell) << 3); at < end; at += 32)
      least = i32x4.min_u(least, sieve(xy, zz, at));
  }
  least = i32x4.min_u(least, v128.shuffle<i32>(least, least, 2, 3, 0, 1));
  return min(u32(i32x4.extract_lane(least, 0)), u32(i32x4.extract_lane(least, 1)));
}

/** Writes to `found` the particles in sight that the sieve puts within the squared distance `limit`, and counts them. */
export function collect(x: i32, y: i32, z: i32, limit: u32, found: usize): i32 {
  listNearCells(x, y, z);
  const xy = i32x4.splat(coarse(x) | (coarse(y) << 16));
  const zz = i32x4.splat(coarse(z));
  const limits = i32x4.splat(limit);
  let count = 0;
  for (let k = 0; k < nearCount; k++) {
    const first = word(NEAR_CELLS, k) * CAPACITY;
    const end = first + word(sizes, word(NEAR_CELLS, k));
    for (let slot = first; slot < end; slot += 4) {
      let lanes = i32x4.bitmask(i32x4.le_u(sieve(xy, zz, slots + usize(slot << 3)), limits));
      for (; lanes; lanes &= lanes - 1) setWord(found, count++, word(members, slot + ctz(lanes)));
    }
  }
  return count;
}
