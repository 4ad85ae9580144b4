// Sums of G = exp(-κr)/r over charges and dipoles, with the value and one directional derivative at each target.
// They run in single precision, four targets at a time: rounding stays far below the error of any mesh.
//
// A source is 8 numbers: x, y, z, the dipole, the charge and a spare. Targets are 8 columns, `stride` bytes apart:
// x, y, z, the direction, then the sums of the value and of the derivative.

import { CHARGE, SOURCE_BYTES } from "./shared/interpolation";
import { CONSTANTS, dot, KAPPA, KAPPA_SQUARED, mulAdd, ONE, screening, setKappa, THREE } from "./shared/screening";

export { passDown, passUp } from "./shared/interpolation";

/** A translation's charges in the matrix's order, and one band of its result. */
const GATHERED: usize = memory.data(2048, 16);
const RESULT: usize = memory.data(128, 16);

// @inline
function addSources(
  target: usize,
  stride: usize,
  live: v128,
  first: usize,
  end: usize,
  constants: usize,
  salty: bool,
): void {
  const x = v128.load(target);
  const y = v128.load(target + stride);
  const z = v128.load(target + 2 * stride);
  const nx = v128.load(target + 3 * stride);
  const ny = v128.load(target + 4 * stride);
  const nz = v128.load(target + 5 * stride);
  let value = f32x4.splat(0);
  let slope = f32x4.splat(0);
  for (let source = first; source < end; source += SOURCE_BYTES) {
    const dx = f32x4.sub(x, v128.load32_splat(source));
    const dy = f32x4.sub(y, v128.load32_splat(source, 4));
    const dz = f32x4.sub(z, v128.load32_splat(source, 8));
    const squared = dot(dx, dy, dz, dx, dy, dz);
    const dn = dot(dx, dy, dz, nx, ny, nz);
    const mx = v128.load32_splat(source, 12);
    const my = v128.load32_splat(source, 16);
    const mz = v128.load32_splat(source, 20);
    const dm = dot(dx, dy, dz, mx, my, mz);
    const charge = v128.load32_splat(source, CHARGE);
    const bare = f32x4.sub(dot(nx, ny, nz, mx, my, mz), f32x4.mul(dn, charge));
    const r = f32x4.sqrt(squared);
    // A point does not act on itself.
    const inverse = v128.andnot(f32x4.div(v128.load(constants, ONE), r), f32x4.eq(squared, f32x4.splat(0)));
    const inverseSquared = f32x4.mul(inverse, inverse);
    const g = salty ? f32x4.mul(inverse, screening(r, constants)) : inverse;
    const once = salty ? mulAdd(inverse, v128.load(constants, KAPPA), inverseSquared) : inverseSquared;
    let twice = f32x4.mul(once, v128.load(constants, THREE));
    if (salty) twice = f32x4.add(twice, v128.load(constants, KAPPA_SQUARED));
    value = mulAdd(g, mulAdd(once, dm, charge), value);
    const bent = f32x4.mul(twice, f32x4.mul(f32x4.mul(dn, dm), inverseSquared));
    slope = mulAdd(g, f32x4.sub(f32x4.mul(once, bare), bent), slope);
  }
  v128.store(target + 6 * stride, f32x4.add(v128.load(target + 6 * stride), v128.and(value, live)));
  v128.store(target + 7 * stride, f32x4.add(v128.load(target + 7 * stride), v128.and(slope, live)));
}

/** Each block is four indices: the first target and the end of the targets, then the same of the sources. */
export function addBlocks(blocks: usize, count: i32, targets: usize, stride: usize, sources: usize, kappa: f32): void {
  setKappa(kappa);
  for (let block = blocks; block < blocks + 16 * <usize>count; block += 16) {
    const last = load<i32>(block, 4);
    const first = sources + SOURCE_BYTES * <usize>load<i32>(block, 8);
    const end = sources + SOURCE_BYTES * <usize>load<i32>(block, 12);
    for (let i = load<i32>(block); i < last; i += 4) {
      const live = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(last - i));
      if (kappa > 0) addSources(targets + 4 * <usize>i, stride, live, first, end, CONSTANTS, true);
      else addSources(targets + 4 * <usize>i, stride, live, first, end, CONSTANTS, false);
    }
  }
}

/**
 * Adds the field of one cube's `nodes` charges to another cube's values, for pairs of cubes that one matrix serves.
 * A pair is three indices: of the first target, of the first source, and of the renumbering of the nodes in `orders`.
 * The matrix comes in bands of 32 rows, each column after column.
 */
export function translate(
  pairs: usize,
  count: i32,
  matrix: usize,
  orders: usize,
  nodes: i32,
  values: usize,
  sources: usize,
): void {
  const bytes: usize = 4 * <usize>nodes;
  for (let pair = pairs; pair < pairs + 12 * <usize>count; pair += 12) {
    const target = values + 4 * <usize>load<i32>(pair);
    const source = sources + SOURCE_BYTES * <usize>load<i32>(pair, 4);
    const order = orders + bytes * <usize>load<i32>(pair, 8);
    for (let k: usize = 0; k < bytes; k += 4) {
      store<f32>(GATHERED + k, load<f32>(source + SOURCE_BYTES * <usize>load<i32>(order + k), CHARGE));
    }
    let column = matrix;
    for (let band: usize = 0; band < bytes; band += 128) {
      let s0 = f32x4.splat(0);
      let s1 = s0;
      let s2 = s0;
      let s3 = s0;
      let s4 = s0;
      let s5 = s0;
      let s6 = s0;
      let s7 = s0;
      for (let at = GATHERED; at < GATHERED + bytes; at += 4, column += 128) {
        const charge = v128.load32_splat(at);
        s0 = mulAdd(v128.load(column), charge, s0);
        s1 = mulAdd(v128.load(column, 16), charge, s1);
        s2 = mulAdd(v128.load(column, 32), charge, s2);
        s3 = mulAdd(v128.load(column, 48), charge, s3);
        s4 = mulAdd(v128.load(column, 64), charge, s4);
        s5 = mulAdd(v128.load(column, 80), charge, s5);
        s6 = mulAdd(v128.load(column, 96), charge, s6);
        s7 = mulAdd(v128.load(column, 112), charge, s7);
      }
      v128.store(RESULT, s0);
      v128.store(RESULT, s1, 16);
      v128.store(RESULT, s2, 32);
      v128.store(RESULT, s3, 48);
      v128.store(RESULT, s4, 64);
      v128.store(RESULT, s5, 80);
      v128.store(RESULT, s6, 96);
      v128.store(RESULT, s7, 112);
      for (let k: usize = 0; k < 128 && band + k < bytes; k += 4) {
        const at = target + 4 * <usize>load<i32>(order + band + k);
        store<f32>(at, load<f32>(at) + load<f32>(RESULT + k));
      }
    }
  }
}
