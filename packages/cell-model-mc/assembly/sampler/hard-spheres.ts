// Hard spheres of unit diameter. The few pairs that are nearly in contact are watched, and a volume move looks at them
// alone. The lists only speed up exact tests, so a run does not depend on when they were made.
import { edge, particles, place, setWord, WHOLE, word, xs, ys, zs } from "./box";
import { buildCellList, collect, conceal, nearest, setCellList, show, showMoved, sieveEdge } from "./cell-list";

/** Pairs closer than this fraction of the edge are watched. */
let reach: f64 = 0;
let margin: f64 = 0;
let sieveReach: u32 = 0;
let watched: i32 = 0;
let pairs: usize = 0;
let watchCounts: usize = 0;
let found: usize = 0;

/** `memory` holds 88 N words. */
export function setHardSpheres(memory: usize): void {
  pairs = memory + 4 * 54 * particles;
  watchCounts = pairs + 4 * 32 * particles;
  found = watchCounts + 4 * particles;
  setCellList(memory);
}

/** As a fraction of the squared edge. */
// @inline
function squaredDistance(x: i32, y: i32, z: i32, j: i32): f64 {
  const dx = f64(x - word(xs, j));
  const dy = f64(y - word(ys, j));
  const dz = f64(z - word(zs, j));
  return (dx * dx + dy * dy + dz * dz) * (1 / (WHOLE * WHOLE));
}

function watch(i: i32, j: i32): void {
  setWord(pairs, 2 * watched, i);
  setWord(pairs, 2 * watched + 1, j);
  watched++;
  setWord(watchCounts, i, word(watchCounts, i) + 1);
  setWord(watchCounts, j, word(watchCounts, j) + 1);
}

function forget(i: i32): void {
  for (let k = watched - 1; word(watchCounts, i) > 0; k--) {
    const a = word(pairs, 2 * k);
    const b = word(pairs, 2 * k + 1);
    if (a !== i && b !== i) continue;
    setWord(watchCounts, a, word(watchCounts, a) - 1);
    setWord(watchCounts, b, word(watchCounts, b) - 1);
    watched--;
    store<u64>(pairs + 8 * k, load<u64>(pairs + 8 * watched));
  }
}

/** Makes the lists for boxes about `length` long, with a margin of a few volume steps. */
export function watchContacts(length: f64, volumeStep: f64): void {
  margin = min(volumeStep, 0.05);
  reach = (1 + margin) / length;
  buildCellList(reach);
  const sieved = reach * sieveEdge() + 2;
  sieveReach = u32(sieved * sieved) + 1;
  watched = 0;
  for (let i = 0; i < particles; i++) setWord(watchCounts, i, 0);
  for (let i = 0; i < particles; i++) {
    const x = word(xs, i);
    const y = word(ys, i);
    const z = word(zs, i);
    for (let k = collect(x, y, z, sieveReach, found) - 1; k >= 0; k--) {
      const j = word(found, k);
      if (j < i && squaredDistance(x, y, z, j) < reach * reach) watch(i, j);
    }
  }
}

function watchedPairsFit(length: f64): bool {
  const core = 1 / (length * length);
  for (let k = 0; k < watched; k++) {
    const i = word(pairs, 2 * k);
    if (squaredDistance(word(xs, i), word(ys, i), word(zs, i), word(pairs, 2 * k + 1)) < core) return false;
  }
  return true;
}

/** Whether no spheres overlap in a box of this edge. */
export function spheresFit(length: f64, volumeStep: f64): bool {
  if (!watchedPairsFit(length)) return false;
  const slack = reach * length - 1;
  if (slack > 1e-12 && slack < 2 * margin) return true;
  watchContacts(length, volumeStep);
  if (watchedPairsFit(length)) return true;
  watchContacts(edge, volumeStep);
  return false;
}

/** The squared distance of the sieve below which two spheres surely overlap. */
export function sieveCore(): u32 {
  const sieved = max(0, sieveEdge() / edge - 2);
  return u32(sieved * sieved);
}

/** How many spheres are near enough to the point to be watched, or -1 if particle i would overlap one there. */
// @inline
export function contactsAt(i: i32, x: i32, y: i32, z: i32, core: u32): i32 {
  conceal(i);
  const least = nearest(x, y, z);
  if (least < core) return -1;
  if (least > sieveReach) return 0;
  const count = collect(x, y, z, sieveReach, found);
  for (let k = 0; k < count; k++) if (squaredDistance(x, y, z, word(found, k)) < 1 / (edge * edge)) return -1;
  return count;
}

/** Follows `contactsAt` for a move that is accepted. */
// @inline
export function moveSphere(i: i32, x: i32, y: i32, z: i32, contacts: i32): void {
  if (word(watchCounts, i) > 0) forget(i);
  for (let k = 0; k < contacts; k++) {
    if (squaredDistance(x, y, z, word(found, k)) < reach * reach) watch(i, word(found, k));
  }
  place(i, x, y, z);
  showMoved(i);
}

/** Follows `contactsAt` for a move that is refused. */
// @inline
export function keepSphere(i: i32): void {
  show(i);
}
