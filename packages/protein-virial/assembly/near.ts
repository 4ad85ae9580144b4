// The eight double integrals of src/electrostatics/near-integrals.ts. The target panel takes its three points, one in
// each of three lanes, and the source panel is quartered until its parts are small beside their distance from them.
// Places are measured from the source's first corner, which makes single precision enough.
import { CONSTANTS, dot, KAPPA, KAPPA_SQUARED, mulAdd, ONE, screening, THREE } from "./shared/screening";

export { setKappa } from "./shared/screening";

/** A side is cut into at most this many. */
const CUTS = 16;
/** A part is quartered for a point within this many of its radii. */
const REACH: f32 = 1.5;

/** For each axis, the source's coefficients of 1, u, v, u², uv and v². */
const TERMS: usize = memory.data(72, 16);
const CORNER: usize = memory.data(24, 16);
/** Points are seven vectors: the places, the vector areas and the areas. */
const TARGET: usize = memory.data(112, 16);
const AREA = 96;
/** A part has its three points and, in the fourth lane, its centre. The quarters of part k are 4k + 1 to 4k + 4. */
const PARTS: usize = memory.data(341 * 128, 16);
const STAMP = 112;
const SUMS: usize = memory.data(128, 16);

/** Parts are worked out when first needed, and marked with this count of the sources. */
let stamp = 0;
let reachPerCut: f32 = 0;

export function setSource(terms: usize, radius: f32): void {
  stamp++;
  reachPerCut = (REACH * radius) / <f32>CUTS;
  for (let k: usize = 0; k < 18; k++) store<f32>(TERMS + 4 * k, <f32>load<f64>(terms + 8 * k));
  for (let axis: usize = 0; axis < 3; axis++) store<f64>(CORNER + 8 * axis, load<f64>(terms + 48 * axis));
}

// @inline
function alongU(terms: usize, u: v128, v: v128): v128 {
  return mulAdd(
    f32x4.add(u, u),
    v128.load32_splat(terms, 12),
    mulAdd(v, v128.load32_splat(terms, 16), v128.load32_splat(terms, 4)),
  );
}

// @inline
function alongV(terms: usize, u: v128, v: v128): v128 {
  return mulAdd(
    f32x4.add(v, v),
    v128.load32_splat(terms, 20),
    mulAdd(u, v128.load32_splat(terms, 16), v128.load32_splat(terms, 8)),
  );
}

function makePart(part: usize, cornerU: i32, cornerV: i32, side: i32): void {
  const sixth = f32x4.splat(<f32>side / <f32>(CUTS * 6));
  const u = mulAdd(f32x4(1, 4, 1, 2), sixth, f32x4.splat(<f32>cornerU / <f32>CUTS));
  const v = mulAdd(f32x4(1, 1, 4, 2), sixth, f32x4.splat(<f32>cornerV / <f32>CUTS));
  const weight = f32x4.splat(<f32>(side * side) / <f32>(CUTS * CUTS * 6));
  let squared = f32x4.splat(0);
  for (let axis: usize = 0; axis < 3; axis++) {
    const c = TERMS + 24 * axis;
    const byU = mulAdd(u, v128.load32_splat(c, 12), mulAdd(v, v128.load32_splat(c, 16), v128.load32_splat(c, 4)));
    v128.store(
      part + 16 * axis,
      mulAdd(u, byU, f32x4.mul(v, mulAdd(v, v128.load32_splat(c, 20), v128.load32_splat(c, 8)))),
    );
    const a = TERMS + 24 * ((axis + 1) % 3);
    const b = TERMS + 24 * ((axis + 2) % 3);
    const cross = f32x4.sub(f32x4.mul(alongU(a, u, v), alongV(b, u, v)), f32x4.mul(alongU(b, u, v), alongV(a, u, v)));
    v128.store(part + 16 * axis, f32x4.mul(cross, weight), 48);
    squared = mulAdd(cross, cross, squared);
  }
  v128.store(part, f32x4.mul(f32x4.sqrt(squared), weight), AREA);
  store<i32>(part, stamp, STAMP);
}

// @inline
function addTo(sum: usize, a: v128, b: v128): void {
  v128.store(sum, mulAdd(a, b, v128.load(sum)));
}

// @inline
function addRule(part: usize, target: usize, constants: usize, sums: usize): void {
  for (let y = part; y < part + 12; y += 4) {
    const dx = f32x4.sub(v128.load(target), v128.load32_splat(y));
    const dy = f32x4.sub(v128.load(target, 16), v128.load32_splat(y, 16));
    const dz = f32x4.sub(v128.load(target, 32), v128.load32_splat(y, 32));
    const mx = v128.load32_splat(y, 48);
    const my = v128.load32_splat(y, 64);
    const mz = v128.load32_splat(y, 80);
    const squared = dot(dx, dy, dz, dx, dy, dz);
    const alongTarget = dot(dx, dy, dz, v128.load(target, 48), v128.load(target, 64), v128.load(target, 80));
    const normals = dot(mx, my, mz, v128.load(target, 48), v128.load(target, 64), v128.load(target, 80));
    const r = f32x4.sqrt(squared);
    const g = v128.andnot(f32x4.div(v128.load(constants, ONE), r), f32x4.eq(squared, f32x4.splat(0)));
    const inverseSquared = f32x4.mul(g, g);
    const cubed = f32x4.mul(g, inverseSquared);
    const fromSource = f32x4.mul(cubed, dot(dx, dy, dz, mx, my, mz));
    const both = f32x4.mul(fromSource, alongTarget);
    const single = f32x4.mul(g, v128.load32_splat(y, AREA));
    const adjoint = f32x4.neg(f32x4.mul(f32x4.mul(cubed, alongTarget), v128.load32_splat(y, AREA)));
    const hyper = f32x4.sub(
      f32x4.mul(cubed, normals),
      f32x4.mul(f32x4.mul(both, inverseSquared), v128.load(constants, THREE)),
    );
    const decay = screening(r, constants);
    const once = f32x4.mul(decay, mulAdd(r, v128.load(constants, KAPPA), v128.load(constants, ONE)));
    addTo(sums, single, v128.load(target, AREA));
    addTo(sums + 16, fromSource, v128.load(target, AREA));
    addTo(sums + 32, adjoint, v128.load(constants, ONE));
    addTo(sums + 48, hyper, v128.load(constants, ONE));
    addTo(sums + 64, f32x4.mul(single, decay), v128.load(target, AREA));
    addTo(sums + 80, f32x4.mul(fromSource, once), v128.load(target, AREA));
    addTo(sums + 96, adjoint, once);
    addTo(sums + 112, hyper, once);
    addTo(sums + 112, f32x4.neg(both), f32x4.mul(decay, v128.load(constants, KAPPA_SQUARED)));
  }
}

/** The part has the corners (u, v), (u + side, v) and (u, v + side), in units of the smallest side. */
function addPart(index: usize, u: i32, v: i32, side: i32): void {
  const part = PARTS + 128 * index;
  if (load<i32>(part, STAMP) !== stamp) makePart(part, u, v, side);
  const dx = f32x4.sub(v128.load(TARGET), v128.load32_splat(part, 12));
  const dy = f32x4.sub(v128.load(TARGET, 16), v128.load32_splat(part, 28));
  const dz = f32x4.sub(v128.load(TARGET, 32), v128.load32_splat(part, 44));
  const reach = reachPerCut * <f32>side;
  if (side * side === 1 || !v128.any_true(f32x4.lt(dot(dx, dy, dz, dx, dy, dz), f32x4.splat(reach * reach)))) {
    addRule(part, TARGET, CONSTANTS, SUMS);
    return;
  }
  const half = side >> 1;
  addPart(4 * index + 1, u, v, half);
  addPart(4 * index + 2, u + half, v, half);
  addPart(4 * index + 3, u, v + half, half);
  addPart(4 * index + 4, u + half, v + half, -half);
}

/** `rule` holds the target's three points, one after another. The fourth lane repeats the last, and is not counted. */
export function integrate(rule: usize, sums: usize): void {
  for (let k: usize = 0; k < 7; k++) {
    const at = rule + 8 * k;
    const origin = k < 3 ? load<f64>(CORNER + 8 * k) : 0;
    const last = <f32>(load<f64>(at, 112) - origin);
    v128.store(TARGET + 16 * k, f32x4(<f32>(load<f64>(at) - origin), <f32>(load<f64>(at, 56) - origin), last, last));
  }
  for (let k: usize = 0; k < 8; k++) v128.store(SUMS + 16 * k, f32x4.splat(0));
  addPart(0, 0, 0, CUTS);
  for (let k: usize = 0; k < 8; k++) {
    const at = SUMS + 16 * k;
    store<f64>(sums + 8 * k, (<f64>load<f32>(at) + <f64>load<f32>(at, 4) + <f64>load<f32>(at, 8)) / (4 * Math.PI));
  }
}
