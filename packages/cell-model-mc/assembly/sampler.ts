// Constant-pressure Monte Carlo with the weight V^N exp(-U/T - pV + bK) dV ds^N, times any bias on the volume.
import {
  accepts,
  edge,
  particles,
  place,
  randomBits,
  randomState,
  setEdge,
  uniform,
  WHOLE,
  word,
  xs,
  ys,
  zs,
} from "./sampler/box";
import { contactsAt, keepSphere, moveSphere, sieveCore, spheresFit, watchContacts } from "./sampler/hard-spheres";
import {
  attraction,
  followEdge,
  lennardJonesEnergy,
  moveLennardJones,
  recomputeSums,
  reference,
  repulsion,
} from "./sampler/lennard-jones";
import { cellAt, gainOf, rehouse, singles } from "./sampler/occupancy";
import { moveInTable, pairEnergy, setPairEnergy, sumPairs, tableTail } from "./sampler/table";

export { setBox, setEdge, setRandom, uniform } from "./sampler/box";
export { setHardSpheres } from "./sampler/hard-spheres";
export { setLennardJones, setSums } from "./sampler/lennard-jones";
export { setOccupancy } from "./sampler/occupancy";
export { setPairEnergy, setTable } from "./sampler/table";

const IDEAL = 0;
const HARD = 1;
const LENNARD_JONES = 2;
const TABLE = 3;

let kind: i32 = IDEAL;
let beta: f64 = 0;
let pressure: f64 = 1;
let field: f64 = 0;
let spring: f64 = 0;
let centre: f64 = 0;
let leastLogVolume: f64 = 0;
let mostLogVolume: f64 = 0;
/** Below this volume no move may empty a cell. */
let driftLogVolume: f64 = 0;
let weights: usize = 0;
let weightCount: i32 = 0;
let weightsFrom: f64 = 0;
let weightSpacing: f64 = 1;
let step: i64 = 1;
let shortStep: f64 = 0;
let volumeStep: f64 = 0;
let logVolume: f64 = 0;
let displaced: f64 = 0;
let resized: f64 = 0;

/** `length` is a displacement, in σ, that a dense phase often accepts. */
export function setKind(potential: i32, length: f64): void {
  kind = potential;
  shortStep = length;
}

export function setState(
  inverseTemperature: f64,
  p: f64,
  b: f64,
  k: f64,
  logCentre: f64,
  least: f64,
  most: f64,
  drift: f64,
): void {
  beta = inverseTemperature;
  pressure = p;
  // Finite, so that a move that keeps K gains nothing.
  field = min(b, 1e30);
  spring = k;
  centre = logCentre;
  leastLogVolume = least;
  mostLogVolume = most;
  driftLogVolume = drift;
}

/** Logarithms of weights at even steps of ln V. */
export function setWeights(values: usize, count: i32, from: f64, spacing: f64): void {
  weights = values;
  weightCount = count;
  weightsFrom = from;
  weightSpacing = spacing;
}

/** `displacement` is in 2^-32 of the edge. An odd one rounds alike in both directions. */
export function setSteps(displacement: f64, logVolumeStep: f64): void {
  step = i64(displacement) | 1;
  volumeStep = logVolumeStep;
}

/** One of the running numbers, by its place in the list `READING` of the package's source. */
export function read(which: i32): f64 {
  if (which === 0) return edge;
  if (which === 1) return energyAt(edge, pairEnergy);
  if (which === 2) return f64(singles);
  if (which === 3) return displaced;
  if (which === 4) return resized;
  if (which === 5) return f64(u32(randomState));
  if (which === 6) return f64(u32(randomState >> 32));
  if (which === 7) return reference;
  if (which === 8) return repulsion;
  return which === 9 ? attraction : pairEnergy;
}

// @inline
function energyAt(length: f64, pairs: f64): f64 {
  return kind === LENNARD_JONES ? lennardJonesEnergy(length) : kind === TABLE ? pairs + tableTail(length) : 0;
}

/** Makes the sums and lists afresh. Returns false if particles overlap. */
export function recompute(): bool {
  if (kind === HARD) {
    watchContacts(edge, volumeStep);
    return spheresFit(edge, volumeStep);
  }
  if (kind === LENNARD_JONES) recomputeSums();
  if (kind === TABLE) setPairEnergy(sumPairs(edge));
  return abs(energyAt(edge, pairEnergy)) < Infinity;
}

/** A step from 21 random bits. */
// @inline
function jitter(bits: u64, size: i64): i32 {
  return i32(((i64(bits & 0x1fffff) * 2 - 0x1fffff) * size + 0x100000) >> 21);
}

/** Tries to displace the particles from `first` up to `end` in turn. `potential` is a constant. */
// @inline
function displace(potential: i32, first: i32, end: i32): void {
  const b = logVolume < driftLogVolume ? 1e30 : field;
  const most = b < 1e30 ? Infinity : 0;
  const core = potential === HARD ? sieveCore() : 0;
  // A long step suits the vapour but leaves a drop frozen, so half of the tries are then short. Only the long are counted.
  const short = i64(min(shortStep / edge, 1) * WHOLE) | 1;
  let accepted = 0;
  for (let i = first; i < end; i++) {
    const bits = randomBits();
    const isShort = i32(bits >> 63) & i32(short < step);
    const size = select<i64>(short, step, isShort);
    const x = word(xs, i) + jitter(bits, size);
    const y = word(ys, i) + jitter(bits >> 21, size);
    const z = word(zs, i) + jitter(bits >> 42, size);
    const contacts = potential === HARD ? contactsAt(i, x, y, z, core) : 0;
    if (contacts < 0) {
      keepSphere(i);
      continue;
    }
    const cell = cellAt(x, y, z);
    const gain = gainOf(i, cell);
    // An infinite field forbids emptying a cell, but must not reward filling one above any energy.
    const logRatio = min(b * f64(gain), most);
    if (potential === LENNARD_JONES) {
      if (logRatio < -1e29 || !moveLennardJones(i, x, y, z, beta, logRatio)) continue;
    } else if (potential === TABLE) {
      if (logRatio < -1e29 || !moveInTable(i, x, y, z, beta, logRatio)) continue;
    } else if (!accepts(logRatio)) {
      if (potential === HARD) keepSphere(i);
      continue;
    } else if (potential === HARD) moveSphere(i, x, y, z, contacts);
    else place(i, x, y, z);
    rehouse(i, cell, gain);
    accepted += 1 - isShort;
  }
  displaced += f64(short < step ? 2 * accepted : accepted);
}

function displaceSpheres(first: i32, end: i32): void {
  displace(HARD, first, end);
}

function displaceLennardJones(first: i32, end: i32): void {
  displace(LENNARD_JONES, first, end);
}

function displaceSome(first: i32, end: i32): void {
  if (kind === HARD) displaceSpheres(first, end);
  else if (kind === LENNARD_JONES) displaceLennardJones(first, end);
  else if (kind === TABLE) displace(TABLE, first, end);
  else displace(IDEAL, first, end);
}

function logBias(x: f64): f64 {
  const umbrella = -0.5 * spring * (x - centre) * (x - centre);
  if (weightCount === 0) return umbrella;
  const at = min(max((x - weightsFrom) / weightSpacing, 0), f64(weightCount - 1));
  const index = min(i32(at), weightCount - 2);
  const below = load<f64>(weights + 8 * index);
  return umbrella + below + (at - f64(index)) * (load<f64>(weights + 8 * index, 8) - below);
}

/** Steps are even in ln V, hence N + 1. The cells scale with the box, so K stays. */
function changeVolume(): void {
  const change = (2 * uniform() - 1) * volumeStep;
  const x = logVolume + change;
  // A box outside the allowed range may still move towards it.
  if (change > 0 ? x > mostLogVolume : x < leastLogVolume) return;
  if (singles < particles && change < 0 && x < driftLogVolume) return;
  const length = edge * Math.exp(change / 3);
  const pairs = kind === TABLE ? sumPairs(length) : 0;
  const work = pressure * (length * length * length - edge * edge * edge);
  const heat = beta * (energyAt(length, pairs) - energyAt(edge, pairEnergy));
  if (!accepts(f64(particles + 1) * change - work - heat + logBias(x) - logBias(logVolume))) return;
  if (kind === HARD && !spheresFit(length, volumeStep)) return;
  setEdge(length);
  setPairEnergy(pairs);
  logVolume = x;
  resized++;
  if (kind === LENNARD_JONES) followEdge();
}

/** A sweep tries to displace each particle once, with `volumeMoves` tries of the volume spread among them. */
export function sweep(sweeps: i32, volumeMoves: i32): void {
  const parts = max(volumeMoves, 1);
  for (let done = 0; done < sweeps; done++) {
    logVolume = 3 * Math.log(edge);
    for (let part = 0; part < parts; part++) {
      displaceSome((part * particles) / parts, ((part + 1) * particles) / parts);
      if (volumeMoves > 0) changeVolume();
    }
  }
}
