// Interpolation on a cube's 5 x 5 x 5 Chebyshev nodes, which serves any smooth kernel. Sources are spread onto the nodes
// by its transpose. Vectors run over four points. The nodes of cube c are the 125 sources or targets from
// `firstNode` + 125 c on, and a cube's 32 bytes are described in src/multipole/chebyshev.ts.
import { mulAdd } from "./screening";

export const SOURCE_BYTES: usize = 32;
export const CHARGE = 24;
const ORDER: usize = 5;
const NODES: usize = 125;
const CUBE_BYTES: usize = 32;
const SCALE = 12;
const FROM = 16;
const TO = 20;
const PARENT = 24;
const OCTANT = 28;

/** The coefficients of each node's Lagrange polynomial, from the highest power down. */
const LAGRANGE: usize = memory.data(100, 16);
/** For the lower and the upper half of a cube: the parent's polynomial n at the child's node m, in entry 5m + n. */
const HALVES: usize = memory.data(200, 16);
/** For each axis and node: the polynomial at the points, then its derivative along their vectors. */
const BASIS: usize = memory.data(480, 16);
const AXIS_BYTES: usize = 160;
const SLOPE = 16;
const SUMS: usize = memory.data(2000, 16);
const STAGES: usize = memory.data(1024, 16);

function abscissa(k: usize): f64 {
  return -Math.cos((Math.PI * (<f64>k + 0.5)) / 5);
}

function setBasis(axis: usize, t: v128, rate: v128): void {
  for (let node: usize = 0; node < ORDER; node++) {
    let value = v128.load32_splat(LAGRANGE + 20 * node);
    let slope = f32x4.splat(0);
    for (let k: usize = 1; k < ORDER; k++) {
      slope = mulAdd(slope, t, value);
      value = mulAdd(value, t, v128.load32_splat(LAGRANGE + 20 * node + 4 * k));
    }
    v128.store(BASIS + AXIS_BYTES * axis + 32 * node, value);
    v128.store(BASIS + AXIS_BYTES * axis + 32 * node, f32x4.mul(slope, rate), SLOPE);
  }
}

function makeTables(): void {
  for (let node: usize = 0; node < ORDER; node++) {
    // The Chebyshev polynomial 16t⁵ - 20t³ + 5t, divided by t - own and by its derivative there.
    const own = abscissa(node);
    const slope = 5 + own * own * (80 * own * own - 60);
    let term: f64 = 0;
    for (let k: usize = 0; k < ORDER; k++) {
      term = term * own + (k === 0 ? 16.0 : k === 2 ? -20.0 : k === 4 ? 5.0 : 0.0);
      store<f32>(LAGRANGE + 20 * node + 4 * k, <f32>(term / slope));
    }
  }
  for (let row: usize = 0; row < 2 * ORDER; row++) {
    setBasis(0, f32x4.splat(<f32>(abscissa(row % ORDER) / 2 + (row < ORDER ? -0.5 : 0.5))), f32x4.splat(0));
    for (let n: usize = 0; n < ORDER; n++) store<f32>(HALVES + 20 * row + 4 * n, load<f32>(BASIS + 32 * n));
  }
}
makeTables();

/** Adds a child's charges to its parent's, or a parent's values to its child's. `step` is from node to node. */
// @inline
function transfer(from: usize, to: usize, step: usize, octant: i32, isUp: bool): void {
  for (let k: usize = 0; k < NODES; k++) store<f32>(STAGES + 4 * k, load<f32>(from + step * k));
  // Each pass transforms the slowest index and makes it the fastest, so three restore the order.
  for (let axis = 0; axis < 3; axis++) {
    const matrix = HALVES + ((octant >> axis) & 1 ? 100 : 0);
    const input = STAGES + (axis & 1 ? 512 : 0);
    const output = STAGES + (axis & 1 ? 0 : 512);
    for (let out: usize = 0; out < ORDER; out++) {
      const row = matrix + out * (isUp ? 4 : 20);
      const m0 = load<f32>(row);
      const m1 = load<f32>(row + (isUp ? 20 : 4));
      const m2 = load<f32>(row + (isUp ? 40 : 8));
      const m3 = load<f32>(row + (isUp ? 60 : 12));
      const m4 = load<f32>(row + (isUp ? 80 : 16));
      for (let rest: usize = 0; rest < 25; rest++) {
        const at = input + 4 * rest;
        const sum = m0 * load<f32>(at) + m1 * load<f32>(at, 100) + m2 * load<f32>(at, 200);
        store<f32>(output + 20 * rest + 4 * out, sum + m3 * load<f32>(at, 300) + m4 * load<f32>(at, 400));
      }
    }
  }
  for (let k: usize = 0; k < NODES; k++)
    store<f32>(to + step * k, load<f32>(to + step * k) + load<f32>(STAGES + 512 + 4 * k));
}

/** The lanes that hold one of the leaf's points. */
// @inline
function liveLanes(leaf: usize, slot: i32): v128 {
  return i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(load<i32>(leaf, TO) - slot));
}

// @inline
function setAxis(leaf: usize, axis: usize, place: v128, vector: v128, live: v128): void {
  const scale = v128.and(v128.load32_splat(leaf, SCALE), live);
  setBasis(axis, f32x4.mul(f32x4.sub(place, v128.load32_splat(leaf + 4 * axis)), scale), f32x4.mul(vector, scale));
}

// @inline
function ofFourSources(at: usize): v128 {
  return f32x4(load<f32>(at), load<f32>(at, 32), load<f32>(at, 64), load<f32>(at, 96));
}

function spread(leaf: usize, sources: usize, charges: usize): void {
  memory.fill(SUMS, 0, 16 * NODES);
  for (let slot = load<i32>(leaf, FROM); slot < load<i32>(leaf, TO); slot += 4) {
    const source = sources + SOURCE_BYTES * <usize>slot;
    const live = liveLanes(leaf, slot);
    for (let axis: usize = 0; axis < 3; axis++) {
      setAxis(leaf, axis, ofFourSources(source + 4 * axis), ofFourSources(source + 12 + 4 * axis), live);
    }
    const charge = v128.and(ofFourSources(source + CHARGE), live);
    let sum = SUMS;
    for (let i = BASIS; i < BASIS + AXIS_BYTES; i += 32) {
      const plain = mulAdd(charge, v128.load(i), v128.load(i, SLOPE));
      for (let j = BASIS + AXIS_BYTES; j < BASIS + 2 * AXIS_BYTES; j += 32) {
        const a = mulAdd(plain, v128.load(j), f32x4.mul(v128.load(i), v128.load(j, SLOPE)));
        const b = f32x4.mul(v128.load(i), v128.load(j));
        for (let k = BASIS + 2 * AXIS_BYTES; k < BASIS + 3 * AXIS_BYTES; k += 32, sum += 16) {
          v128.store(sum, mulAdd(a, v128.load(k), mulAdd(b, v128.load(k, SLOPE), v128.load(sum))));
        }
      }
    }
  }
  for (let k: usize = 0; k < NODES; k++) {
    const at = SUMS + 16 * k;
    store<f32>(charges + SOURCE_BYTES * k, load<f32>(at) + load<f32>(at, 4) + load<f32>(at, 8) + load<f32>(at, 12));
  }
}

function interpolate(leaf: usize, targets: usize, stride: usize, values: usize): void {
  for (let slot = load<i32>(leaf, FROM); slot < load<i32>(leaf, TO); slot += 4) {
    const target = targets + 4 * <usize>slot;
    const live = liveLanes(leaf, slot);
    for (let axis: usize = 0; axis < 3; axis++) {
      setAxis(leaf, axis, v128.load(target + axis * stride), v128.load(target + (3 + axis) * stride), live);
    }
    let value = f32x4.splat(0);
    let slope = value;
    let node = values;
    for (let i = BASIS; i < BASIS + AXIS_BYTES; i += 32) {
      for (let j = BASIS + AXIS_BYTES; j < BASIS + 2 * AXIS_BYTES; j += 32) {
        let a = f32x4.splat(0);
        let b = a;
        for (let k = BASIS + 2 * AXIS_BYTES; k < BASIS + 3 * AXIS_BYTES; k += 32, node += 4) {
          a = mulAdd(v128.load32_splat(node), v128.load(k), a);
          b = mulAdd(v128.load32_splat(node), v128.load(k, SLOPE), b);
        }
        const both = f32x4.mul(v128.load(i), v128.load(j));
        const either = mulAdd(v128.load(i, SLOPE), v128.load(j), f32x4.mul(v128.load(i), v128.load(j, SLOPE)));
        value = mulAdd(a, both, value);
        slope = mulAdd(a, either, mulAdd(b, both, slope));
      }
    }
    v128.store(target + 6 * stride, f32x4.add(v128.load(target + 6 * stride), v128.and(value, live)));
    v128.store(target + 7 * stride, f32x4.add(v128.load(target + 7 * stride), v128.and(slope, live)));
  }
}

/** Gives the nodes of every cube the charges that stand for the sources in it. Parents come before their children. */
export function passUp(cubes: usize, count: i32, sources: usize, firstNode: usize): void {
  const charges = sources + SOURCE_BYTES * firstNode + CHARGE;
  for (let index = count - 1; index >= 0; index--) {
    const cube = cubes + CUBE_BYTES * <usize>index;
    const own = charges + SOURCE_BYTES * NODES * <usize>index;
    if (load<i32>(cube, TO) > 0) spread(cube, sources, own);
    const parent = charges + SOURCE_BYTES * NODES * <usize>load<i32>(cube, PARENT);
    if (index > 0) transfer(own, parent, SOURCE_BYTES, load<i32>(cube, OCTANT), true);
  }
}

/** Carries the values at the nodes of every cube down to its targets. */
export function passDown(cubes: usize, count: i32, targets: usize, stride: usize, firstNode: usize): void {
  const values = targets + 6 * stride + 4 * firstNode;
  for (let index = 0; index < count; index++) {
    const cube = cubes + CUBE_BYTES * <usize>index;
    const own = values + NODES * 4 * <usize>index;
    const parent = values + NODES * 4 * <usize>load<i32>(cube, PARENT);
    if (index > 0) transfer(parent, own, 4, load<i32>(cube, OCTANT), false);
    interpolate(cube, targets, stride, own);
  }
}
