// The event loop of a solid-on-solid lattice. Pointers are byte offsets.
//
// A site is a pair of words at (y << shift | x) << 3: its height, and its place in the list of its class times 8 plus
// that class, the number of side neighbours as high or higher. The five lists hold the offsets of their sites.
// Null events change nothing, so they are never drawn: they enter only the clock and the count of events.
// Heights may wrap around, since only their differences are used.

const COUNTS: usize = memory.data(32, 16);
const NEIGHBOURS: usize = memory.data(16, 16);
/** For each set of four directions, twelve members of it, each as often as the others. */
const CHOICES: usize = memory.data(256, 16);

// Places in `registers`, as in src/lattice/engine.ts. The first 80 bytes hold desorption and migration for each class.
const ADSORPTION: usize = 80;
const REFUSED: usize = 88;
const BLOCKED: usize = 96;
const SECONDS: usize = 104;
const EVENTS: usize = 112;
const EXECUTED: usize = 120;
const NET: usize = 128;
const DRIFT: usize = 136;
const HAZARD: usize = 144;
const RANDOM: usize = 152;

/** Events rarer than this, per second, never happen. */
const FROZEN: f64 = 1e-150;

export function countsOffset(): usize {
  return COUNTS;
}

export function prepare(): void {
  for (let set: usize = 1; set < 16; set++) {
    let direction: usize = 0;
    for (let k: usize = 0; k < 12; k++) {
      do direction = (direction + 1) & 3;
      while (((set >> direction) & 1) === 0);
      store<u8>(CHOICES + (set << 4) + k, u8(direction << 2));
    }
  }
}

// @inline
function reclassify(sites: usize, lists: usize, capacity: u32, site: u32, place: u32, bonds: u32): void {
  const old = place & 7;
  const left = load<u32>(old << 2, COUNTS) - 1;
  store<u32>(old << 2, left, COUNTS);
  const last = load<u32>(lists + ((old * capacity + left) << 2));
  store<u32>(lists + ((old * capacity + (place >> 3)) << 2), last);
  store<u32>(sites + last, place, 4);
  const count = load<u32>(bonds << 2, COUNTS);
  store<u32>(bonds << 2, count + 1, COUNTS);
  store<u32>(lists + ((bonds * capacity + count) << 2), site);
  store<u32>(sites + site, (count << 3) | bonds, 4);
}

// @inline
function signs(lanes: v128): u32 {
  return u32(i32x4.bitmask(lanes));
}

/** Adds or removes the top molecule. Leaves the neighbours in NEIGHBOURS, and gives the set of those that were lower. */
// @inline
function change(sites: usize, lists: usize, size: u32, row: u32, site: u32, by: i32): u32 {
  const width = (size - 1) << 3;
  const depth = (size - 1) * row;
  const x = site & (row - 1);
  const east = select<u32>(site - width, site + 8, x === width);
  const west = select<u32>(site + width, site - 8, x === 0);
  const north = select<u32>(x, site + row, site >= depth);
  const south = select<u32>(site + depth, site - row, site < row);
  store<u32>(NEIGHBOURS, east);
  store<u32>(NEIGHBOURS, west, 4);
  store<u32>(NEIGHBOURS, north, 8);
  store<u32>(NEIGHBOURS, south, 12);
  let around = v128.load32_zero(sites + east);
  around = v128.load32_lane(sites + west, around, 1);
  around = v128.load32_lane(sites + north, around, 2);
  around = v128.load32_lane(sites + south, around, 3);
  const height = load<i32>(sites + site);
  store<i32>(sites + site, height + by);
  const above = i32x4.sub(around, i32x4.splat(height));
  // Only the neighbours level with the molecule gain or lose a bond.
  let level = signs(i32x4.eq(above, i32x4.splat((by + 1) >> 1)));
  const bonds = 4 - popcnt<u32>(signs(i32x4.sub(above, i32x4.splat(by))));
  reclassify(sites, lists, size * size, site, load<u32>(sites + site, 4), bonds);
  for (; level !== 0; level &= level - 1) {
    const other = load<u32>(ctz<u32>(level) << 2, NEIGHBOURS);
    const place = load<u32>(sites + other, 4);
    reclassify(sites, lists, size * size, other, place, (place & 7) + by);
  }
  return signs(above);
}

/** The output of xoroshiro128++, whose state lies at `state`. */
// @inline
function draw(state: usize): u64 {
  const a = load<u64>(state, RANDOM);
  const b = load<u64>(state, RANDOM + 8);
  const mixed = a ^ b;
  store<u64>(state, rotl<u64>(a, 49) ^ mixed ^ (mixed << 21), RANDOM);
  store<u64>(state, rotl<u64>(mixed, 28), RANDOM + 8);
  return rotl<u64>(a + b, 17) + a;
}

/** In [0, 1). */
// @inline
function uniform(state: usize): f64 {
  return reinterpret<f64>((draw(state) >> 12) | 0x3ff0000000000000) - 1;
}

// @inline
function classRates(registers: usize, bonds: usize): v128 {
  const count = f64x2.convert_low_i32x4_s(v128.load32_splat(COUNTS + (bonds << 2)));
  return f64x2.mul(v128.load(registers + (bonds << 4)), count);
}

// @inline
function run(
  registers: usize,
  sites: usize,
  lists: usize,
  size: u32,
  row: u32,
  nullsTakeTime: bool,
  most: i32,
  limit: f64,
  isTimed: bool,
): bool {
  let seconds: f64 = 0;
  let events: f64 = 0;
  let drift: f64 = 0;
  let net = 0;
  let done = 0;
  let isFrozen = false;
  for (; done < most && (isTimed || events < limit); done++) {
    const upTo0 = classRates(registers, 0);
    const upTo1 = f64x2.add(upTo0, classRates(registers, 1));
    const upTo2 = f64x2.add(upTo1, classRates(registers, 2));
    const upTo3 = f64x2.add(upTo2, classRates(registers, 3));
    const upTo4 = f64x2.add(upTo3, classRates(registers, 4));
    const adsorption = load<f64>(registers, ADSORPTION);
    const desorption = f64x2.extract_lane(upTo4, 0);
    const exchange = adsorption + desorption;
    const total = exchange + f64x2.extract_lane(upTo4, 1);
    if (total < FROZEN) {
      isFrozen = true;
      break;
    }
    const all = total + load<f64>(registers, REFUSED) + load<f64>(registers, BLOCKED) * f64(load<i32>(COUNTS, 16));
    const inverse = 1 / total;
    const meanWait = nullsTakeTime ? inverse : 1 / all;
    if (isTimed) {
      // The wait that is left is kept in units of its mean, so it stays right when the rates change.
      const wait = load<f64>(registers, HAZARD) * meanWait;
      if (seconds + wait > limit) {
        store<f64>(registers, Math.max(seconds + wait - limit, 0) / meanWait, HAZARD);
        break;
      }
      seconds += wait;
      store<f64>(registers, -Math.log(1 - uniform(registers)), HAZARD);
    } else seconds += meanWait;
    events += all * inverse;
    drift += (adsorption - desorption) * inverse;

    const x = uniform(registers) * total;
    const point = f64x2.splat(x);
    const starts = f64x2.replace_lane(f64x2.splat(adsorption), 1, exchange);
    const passed = i64x2.add(
      i64x2.add(f64x2.ge(point, f64x2.add(starts, upTo0)), f64x2.ge(point, f64x2.add(starts, upTo1))),
      i64x2.add(f64x2.ge(point, f64x2.add(starts, upTo2)), f64x2.ge(point, f64x2.add(starts, upTo3))),
    );
    const bits = draw(registers);
    if (x < adsorption) {
      const column = u32(((bits & 0xffffffff) * u64(size)) >> 32);
      change(sites, lists, size, row, u32(((bits >> 32) * u64(size)) >> 32) * row + (column << 3), 1);
      net++;
      continue;
    }
    const migrates = x >= exchange;
    const bonds = u32(-select<i32>(i32x4.extract_lane(passed, 2), i32x4.extract_lane(passed, 0), migrates));
    const member = u32(((bits >> 24) * u64(load<u32>(bonds << 2, COUNTS))) >> 40);
    const lower = change(sites, lists, size, row, load<u32>(lists + ((bonds * size * size + member) << 2)), -1);
    if (migrates) {
      const direction = load<u8>((lower << 4) + (((u32(bits) & 0xffffff) * 12) >> 24), CHOICES);
      change(sites, lists, size, row, load<u32>(direction, NEIGHBOURS), 1);
    } else net--;
  }
  store<f64>(registers, seconds, SECONDS);
  store<f64>(registers, events, EVENTS);
  store<f64>(registers, f64(done), EXECUTED);
  store<f64>(registers, f64(net), NET);
  store<f64>(registers, drift, DRIFT);
  return isFrozen;
}

/** Runs for `events`, null ones included, or `most` executed ones. Each takes its mean time. True if none can happen. */
export function runEvents(
  registers: usize,
  sites: usize,
  lists: usize,
  size: u32,
  row: u32,
  nullsTakeTime: bool,
  most: i32,
  events: f64,
): bool {
  return run(registers, sites, lists, size, row, nullsTakeTime, most, events, false);
}

/** Runs for `seconds` with exponential waits, or for `most` executed events. True if none can happen. */
export function runSeconds(
  registers: usize,
  sites: usize,
  lists: usize,
  size: u32,
  row: u32,
  nullsTakeTime: bool,
  most: i32,
  seconds: f64,
): bool {
  return run(registers, sites, lists, size, row, nullsTakeTime, most, seconds, true);
}
