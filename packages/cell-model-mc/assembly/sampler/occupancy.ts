// The Wigner-Seitz cells of the fcc lattice, and how many particles each holds.
import { particles, setWord, word, xs, ys, zs } from "./box";

/** K, the number of cells that hold exactly one particle. */
export let singles: i32 = 0;
/** Half lattice constants along an edge. */
let side: i32 = 0;
let homes: usize = 0;
let counts: usize = 0;

/** `memory` holds 3 N words. */
export function setOccupancy(halfConstants: i32, memory: usize): void {
  side = halfConstants;
  homes = memory;
  counts = memory + 4 * particles;
  for (let cell = 0; cell < 2 * particles; cell++) setWord(counts, cell, 0);
  singles = 0;
  for (let i = 0; i < particles; i++) {
    const cell = cellAt(word(xs, i), word(ys, i), word(zs, i));
    const count = word(counts, cell);
    singles += i32(count === 0) - i32(count === 1);
    setWord(homes, i, cell);
    setWord(counts, cell, count + 1);
  }
}

// @inline
function wrapped(index: i32): i32 {
  return index + (side & (index >> 31)) - (side & ((side - 1 - index) >> 31));
}

/** Sites are the whole points with an even sum: round, and if the sum is odd, round the worst coordinate the other way. */
// @inline
export function cellAt(x: i32, y: i32, z: i32): i32 {
  const u = u64(u32(x)) * u64(side);
  const v = u64(u32(y)) * u64(side);
  const w = u64(u32(z)) * u64(side);
  const offU = i32(u) >> 1;
  const offV = i32(v) >> 1;
  const offW = i32(w) >> 1;
  let a = i32(u >> 32) - (offU >> 31);
  let b = i32(v >> 32) - (offV >> 31);
  let c = i32(w >> 32) - (offW >> 31);
  const odd = (a + b + c) & 1;
  const inU = odd & i32(abs(offU) >= abs(offV)) & i32(abs(offU) >= abs(offW));
  const inV = (odd ^ inU) & i32(abs(offV) >= abs(offW));
  a += inU * ((offU >> 31) | 1);
  b += inV * ((offV >> 31) | 1);
  c += (odd ^ inU ^ inV) * ((offW >> 31) | 1);
  return (wrapped(a) * side + wrapped(b)) * side + wrapped(c);
}

/** The change of K if particle i went to `cell`. */
// @inline
export function gainOf(i: i32, cell: i32): i32 {
  const home = word(homes, i);
  const left = word(counts, home);
  const met = word(counts, cell);
  return i32(home !== cell) * (i32(left === 2) - i32(left === 1) + i32(met === 0) - i32(met === 1));
}

// @inline
export function rehouse(i: i32, cell: i32, gain: i32): void {
  const home = word(homes, i);
  setWord(counts, home, word(counts, home) - 1);
  setWord(counts, cell, word(counts, cell) + 1);
  setWord(homes, i, cell);
  singles += gain;
}
