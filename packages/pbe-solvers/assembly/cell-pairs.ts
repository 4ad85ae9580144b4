// Aggregation between cells that hold cubic densities, for any kernel.
//
// The kernel times the two densities is interpolated through the 4 x 4 Gauss points of a pair of cells. The pair's
// rectangle is then cut along the curves on which the merged mass equals an edge, and each part is integrated by Gauss
// quadrature into the cell that it lands in. The quadrature is exact for number and mass, so births equal deaths.
// Vectors run over the points of the narrower cell.

const NODE_0: f64 = -0.8611363115940526;
const NODE_1: f64 = -0.33998104358485626;
const WEIGHT_0: f64 = 0.34785484513745385;
const WEIGHT_1: f64 = 0.6521451548625461;

/** Ignoring the corners of the cuts misplaces about 1% of a pair's births. Below this strength that is of no account. */
const WEAK: f64 = 3000;

/** The pair's rates, 4 for each point of the wider cell. */
const RATES: usize = memory.data(128, 16);
const HALF_FITTED: usize = memory.data(128, 16);
/** The interpolant's coefficients, 4 in the narrow cell's coordinate for each power of the wide cell's. */
const FITTED: usize = memory.data(128, 16);
/** For each Gauss point, the coefficients of its Lagrange cubic divided by its weight. */
const LAGRANGE: usize = memory.data(128, 16);

/** A source: its edges, their masses, its importance, then the masses, numbers and rates of its points. */
const SOURCE_BYTES: usize = 144;
const UPPER = 8;
const LOWER_MASS = 16;
const UPPER_MASS = 24;
const IMPORTANCE = 32;
const MASSES = 48;
const NUMBERS = 80;
const CHANGES = 112;
/** A target: the mass at its upper edge, its middle, the inverse of its half width, then 4 vector sums of s^k. */
const TARGET_BYTES: usize = 96;
const MIDDLE = 8;
const PER_HALF = 16;
const SUMS = 32;

// @inline
function node(q: i32): f64 {
  return q === 0 ? NODE_0 : q === 1 ? NODE_1 : q === 2 ? -NODE_1 : -NODE_0;
}

// @inline
function weight(q: i32): f64 {
  return q === 0 || q === 3 ? WEIGHT_0 : WEIGHT_1;
}

// @inline
function mulAdd(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), c);
}

// @inline
function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

// @inline
function halley(root: v128, value: v128): v128 {
  const cube = f64x2.mul(f64x2.mul(root, root), root);
  const sum = f64x2.add(cube, value);
  return f64x2.mul(root, f64x2.div(f64x2.add(sum, value), f64x2.add(sum, cube)));
}

/** A third of the bits is the cube root to 3%, and two Halley steps bring that to round-off. */
// @inline
function sizeOf(mass: v128, cubed: bool): v128 {
  if (!cubed) return mass;
  let third = i64x2.add(i64x2.shr_u(mass, 2), i64x2.shr_u(mass, 4));
  third = i64x2.add(third, i64x2.shr_u(third, 4));
  third = i64x2.add(third, i64x2.shr_u(third, 8));
  third = i64x2.add(third, i64x2.shr_u(third, 16));
  const guess = i64x2.add(third, i64x2.splat((<i64>0x2a9f7893) << 32));
  return halley(halley(guess, mass), mass);
}

// @inline
function massOf(size: v128, cubed: bool): v128 {
  return cubed ? f64x2.mul(f64x2.mul(size, size), size) : size;
}

// @inline
function cubic(at: usize, s: v128): v128 {
  const high = mulAdd(v128.load64_splat(at, 24), s, v128.load64_splat(at, 16));
  return mulAdd(mulAdd(high, s, v128.load64_splat(at, 8)), s, v128.load64_splat(at));
}

/** Adds four vectors of births, given by their masses and rates, to a target's sums. */
// @inline
function deposit(
  target: usize,
  cubed: bool,
  m0: v128,
  m1: v128,
  m2: v128,
  m3: v128,
  r0: v128,
  r1: v128,
  r2: v128,
  r3: v128,
): void {
  const middle = v128.load64_splat(target, MIDDLE);
  const perHalf = v128.load64_splat(target, PER_HALF);
  const s0 = f64x2.mul(f64x2.sub(sizeOf(m0, cubed), middle), perHalf);
  const s1 = f64x2.mul(f64x2.sub(sizeOf(m1, cubed), middle), perHalf);
  const s2 = f64x2.mul(f64x2.sub(sizeOf(m2, cubed), middle), perHalf);
  const s3 = f64x2.mul(f64x2.sub(sizeOf(m3, cubed), middle), perHalf);
  let t0 = r0;
  let t1 = r1;
  let t2 = r2;
  let t3 = r3;
  for (let at = target + SUMS; at < target + TARGET_BYTES; at += 16) {
    v128.store(at, f64x2.add(v128.load(at), f64x2.add(f64x2.add(t0, t1), f64x2.add(t2, t3))));
    t0 = f64x2.mul(t0, s0);
    t1 = f64x2.mul(t1, s1);
    t2 = f64x2.mul(t2, s2);
    t3 = f64x2.mul(t3, s3);
  }
}

export function initialize(): void {
  for (let q = 0; q < 4; q++) {
    // The cubic that vanishes at the other three points is (s^2 - far^2)(s + own).
    const own = node(q);
    const far = q === 0 || q === 3 ? NODE_1 : NODE_0;
    const scale = 1 / (weight(q) * (own * own - far * far) * 2 * own);
    const at = LAGRANGE + 32 * q;
    store<f64>(at, -far * far * own * scale);
    store<f64>(at, -far * far * scale, 8);
    store<f64>(at, own * scale, 16);
    store<f64>(at, scale, 24);
  }
}

/** out[k] = sum over q of rows[q] * factors[q][k] for rows of 4, or of factors[k][q] if the strides are swapped. */
// @inline
function combine(out: usize, rows: usize, factors: usize, strideQ: usize, strideK: usize): void {
  for (let k: usize = 0; k < 4; k++) {
    const at = factors + k * strideK;
    const f0 = v128.load64_splat(at);
    const f1 = v128.load64_splat(at + strideQ);
    const f2 = v128.load64_splat(at + 2 * strideQ);
    const f3 = v128.load64_splat(at + 3 * strideQ);
    for (let half: usize = 0; half < 32; half += 16) {
      const row = rows + half;
      const low = mulAdd(v128.load(row), f0, f64x2.mul(v128.load(row, 32), f1));
      const high = mulAdd(v128.load(row, 64), f2, f64x2.mul(v128.load(row, 96), f3));
      v128.store(out + 32 * k + half, f64x2.add(low, high));
    }
  }
}

/** The births of the part `from` to `to` of the narrow cell, over which the targets hit stay `first` to `last`. */
// @inline
function depositStrip(narrow: usize, wide: usize, from: f64, to: f64, first: usize, last: usize, cubed: bool): void {
  const one = f64x2.splat(1);
  const narrowHalf = f64x2.splat(0.5 * (load<f64>(narrow, UPPER) - load<f64>(narrow)));
  const wideLower = v128.load64_splat(wide);
  const wideHalf = f64x2.splat(0.5 * (load<f64>(wide, UPPER) - load<f64>(wide)));
  const perWideHalf = f64x2.div(one, wideHalf);
  const stripHalf = f64x2.splat(0.5 * (to - from));
  for (let side: f64 = -1; side < 2; side += 2) {
    const place = mulAdd(f64x2(NODE_0, NODE_1), f64x2.splat(side * 0.5 * (to - from)), f64x2.splat(0.5 * (to + from)));
    const share = f64x2.mul(f64x2(WEIGHT_0, WEIGHT_1), stripHalf);
    const mass = massOf(mulAdd(f64x2.add(place, one), narrowHalf, v128.load64_splat(narrow)), cubed);
    const c0 = f64x2.mul(cubic(FITTED, place), share);
    const c1 = f64x2.mul(cubic(FITTED + 32, place), share);
    const c2 = f64x2.mul(cubic(FITTED + 64, place), share);
    const c3 = f64x2.mul(cubic(FITTED + 96, place), share);
    let start = f64x2.neg(one);
    for (let target = first; target <= last; target += TARGET_BYTES) {
      let end = one;
      if (target < last) {
        const partner = sizeOf(f64x2.pmax(f64x2.sub(v128.load64_splat(target), mass), f64x2.splat(0)), cubed);
        end = f64x2.pmin(f64x2.pmax(f64x2.sub(f64x2.mul(f64x2.sub(partner, wideLower), perWideHalf), one), start), one);
      }
      const half = f64x2.mul(f64x2.sub(end, start), f64x2.splat(0.5));
      const middle = f64x2.add(start, half);
      const far = f64x2.mul(half, f64x2.splat(NODE_0));
      const near = f64x2.mul(half, f64x2.splat(NODE_1));
      const farShare = f64x2.mul(half, f64x2.splat(WEIGHT_0));
      const nearShare = f64x2.mul(half, f64x2.splat(WEIGHT_1));
      const s0 = f64x2.add(middle, far);
      const s1 = f64x2.add(middle, near);
      const s2 = f64x2.sub(middle, near);
      const s3 = f64x2.sub(middle, far);
      const wideMiddle = f64x2.add(wideLower, wideHalf);
      deposit(
        target,
        cubed,
        f64x2.add(mass, massOf(mulAdd(s0, wideHalf, wideMiddle), cubed)),
        f64x2.add(mass, massOf(mulAdd(s1, wideHalf, wideMiddle), cubed)),
        f64x2.add(mass, massOf(mulAdd(s2, wideHalf, wideMiddle), cubed)),
        f64x2.add(mass, massOf(mulAdd(s3, wideHalf, wideMiddle), cubed)),
        f64x2.mul(mulAdd(mulAdd(mulAdd(c3, s0, c2), s0, c1), s0, c0), farShare),
        f64x2.mul(mulAdd(mulAdd(mulAdd(c3, s1, c2), s1, c1), s1, c0), nearShare),
        f64x2.mul(mulAdd(mulAdd(mulAdd(c3, s2, c2), s2, c1), s2, c0), nearShare),
        f64x2.mul(mulAdd(mulAdd(mulAdd(c3, s3, c2), s3, c1), s3, c0), farShare),
      );
      start = end;
    }
  }
}

/** The births of a pair whose rates are in RATES and whose lightest product lands in `firstTarget`. */
// @inline
function depositPair(
  narrow: usize,
  wide: usize,
  firstTarget: usize,
  topTarget: usize,
  isWeak: bool,
  cubed: bool,
): void {
  const wideLeast = load<f64>(wide, LOWER_MASS);
  const wideMost = load<f64>(wide, UPPER_MASS);
  const narrowMost = load<f64>(narrow, UPPER_MASS);
  let first = firstTarget;
  if (first === topTarget || narrowMost + wideMost <= load<f64>(first)) {
    for (let half: usize = 0; half < 32; half += 16) {
      const mass = v128.load(narrow + half, MASSES);
      deposit(
        first,
        cubed,
        f64x2.add(mass, v128.load64_splat(wide, MASSES)),
        f64x2.add(mass, v128.load64_splat(wide, MASSES + 8)),
        f64x2.add(mass, v128.load64_splat(wide, MASSES + 16)),
        f64x2.add(mass, v128.load64_splat(wide, MASSES + 24)),
        v128.load(RATES + half),
        v128.load(RATES + half, 32),
        v128.load(RATES + half, 64),
        v128.load(RATES + half, 96),
      );
    }
    return;
  }
  combine(HALF_FITTED, RATES, LAGRANGE, 32, 8);
  combine(FITTED, LAGRANGE, HALF_FITTED, 8, 32);
  const narrowLower = load<f64>(narrow);
  const narrowWidth = load<f64>(narrow, UPPER) - narrowLower;
  let last = first;
  const stripReach = isWeak ? narrowMost : load<f64>(narrow, LOWER_MASS);
  while (last < topTarget && load<f64>(last) - wideMost <= stripReach) last += TARGET_BYTES;
  // A strip ends where the lightest or the heaviest product crosses an edge, so the integrand is smooth within it.
  // A weak pair makes do with one strip.
  for (let from: f64 = -1; ; ) {
    const firstEnds = first < last ? load<f64>(first) - wideLeast : Infinity;
    const lastEnds = last < topTarget ? load<f64>(last) - wideMost : Infinity;
    const ends = min(firstEnds, lastEnds);
    const isFinal = isWeak || ends >= narrowMost || narrowWidth === 0;
    let to: f64 = 1;
    if (!isFinal) {
      const size = f64x2.extract_lane(sizeOf(f64x2.splat(max(ends, 0)), cubed), 0);
      to = min(max((2 * (size - narrowLower)) / narrowWidth - 1, from), 1);
    }
    if (to > from) depositStrip(narrow, wide, from, to, first, last, cubed);
    if (isFinal) return;
    if (firstEnds < lastEnds) first += TARGET_BYTES;
    else last += TARGET_BYTES;
    from = to;
  }
}

/** Writes the pair's rates to RATES, and returns the sum of their magnitudes. `kernel` holds a row for each wide point. */
// @inline
function pairRates(narrow: usize, wide: usize, kernel: usize, factor: f64): f64 {
  const low = f64x2.mul(v128.load(narrow, NUMBERS), f64x2.splat(factor));
  const high = f64x2.mul(v128.load(narrow, NUMBERS + 16), f64x2.splat(factor));
  let sum = f64x2.splat(0);
  for (let q: usize = 0; q < 4; q++) {
    const number = v128.load64_splat(wide + 8 * q, NUMBERS);
    const lowRate = f64x2.mul(f64x2.mul(low, v128.load(kernel + 32 * q)), number);
    const highRate = f64x2.mul(f64x2.mul(high, v128.load(kernel + 32 * q, 16)), number);
    v128.store(RATES + 32 * q, lowRate);
    v128.store(RATES + 32 * q, highRate, 16);
    sum = f64x2.add(sum, f64x2.add(f64x2.abs(lowRate), f64x2.abs(highRate)));
  }
  return total(sum);
}

// @inline
function bookDeaths(narrow: usize, wide: usize): void {
  let low = f64x2.splat(0);
  let high = f64x2.splat(0);
  for (let q: usize = 0; q < 4; q++) {
    const lowRate = v128.load(RATES + 32 * q);
    const highRate = v128.load(RATES + 32 * q, 16);
    low = f64x2.add(low, lowRate);
    high = f64x2.add(high, highRate);
    store<f64>(wide + 8 * q, load<f64>(wide + 8 * q, CHANGES) - total(f64x2.add(lowRate, highRate)), CHANGES);
  }
  v128.store(narrow, f64x2.sub(v128.load(narrow, CHANGES), low), CHANGES);
  v128.store(narrow, f64x2.sub(v128.load(narrow, CHANGES + 16), high), CHANGES + 16);
}

/**
 * Pairs each source from `firstWide` on with itself and with all before it; they are sorted by width in mass.
 * The 16 kernel values of the pairs follow each other at intervals of `kernelStride`, which is 0 for a constant kernel.
 * A pair is left out, births and deaths alike, if it reaches past the top edge or its rate times its importance is below 1.
 */
export function aggregate(
  sources: usize,
  firstWide: i32,
  sourceCount: i32,
  targets: usize,
  targetCount: i32,
  kernels: usize,
  kernelStride: usize,
  cubed: bool,
): void {
  const topTarget = targets + <usize>(targetCount - 1) * TARGET_BYTES;
  const topMass = load<f64>(topTarget) * (1 + 1e-9);
  const end = sources + <usize>sourceCount * SOURCE_BYTES;
  let kernel = kernels;
  let target = targets;
  for (let wide = sources + <usize>firstWide * SOURCE_BYTES; wide < end; wide += SOURCE_BYTES) {
    for (let narrow = sources; narrow <= wide; narrow += SOURCE_BYTES, kernel += kernelStride) {
      if (load<f64>(wide, UPPER_MASS) + load<f64>(narrow, UPPER_MASS) > topMass) continue;
      const rate = pairRates(narrow, wide, kernel, narrow === wide ? 0.5 : 1);
      const strength = rate * max(load<f64>(wide, IMPORTANCE), load<f64>(narrow, IMPORTANCE));
      if (strength < 1) continue;
      bookDeaths(narrow, wide);
      const least = load<f64>(wide, LOWER_MASS) + load<f64>(narrow, LOWER_MASS);
      while (target > targets && load<f64>(target - TARGET_BYTES) > least) target -= TARGET_BYTES;
      while (target < topTarget && load<f64>(target) <= least) target += TARGET_BYTES;
      if (cubed) depositPair(narrow, wide, target, topTarget, strength < WEAK, true);
      else depositPair(narrow, wide, target, topTarget, strength < WEAK, false);
    }
  }
}
