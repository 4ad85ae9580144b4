// Aggregation of one cell with itself and all smaller cells. Pointers are byte offsets of arrays of doubles.
// `row` holds the kernel for the partners 0 to `cell`, the last one halved so that equal pairs count once.
// @shared

function total(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
}

function add(pointer: usize, value: f64): void {
  store<f64>(pointer, load<f64>(pointer) + value);
}

/** For pivots evenly spaced in mass: adds the mergers of cells i and j to `mergers[i + j]`. */
export function sumEvenRow(cell: usize, row: usize, counts: usize, lossRates: usize, mergers: usize): void {
  const own = cell << 3;
  const count = load<f64>(counts + own);
  const counted = f64x2.splat(count);
  const targets = mergers + own;
  let even = f64x2.splat(0);
  let odd = f64x2.splat(0);
  let at: usize = 0;
  for (; at + 24 <= own; at += 32) {
    const kernelA = v128.load(row + at);
    const kernelB = v128.load(row + at, 16);
    const meetingsA = f64x2.mul(kernelA, v128.load(counts + at));
    const meetingsB = f64x2.mul(kernelB, v128.load(counts + at, 16));
    even = f64x2.add(even, meetingsA);
    odd = f64x2.add(odd, meetingsB);
    const loss = lossRates + at;
    v128.store(loss, f64x2.add(v128.load(loss), f64x2.mul(kernelA, counted)));
    v128.store(loss, f64x2.add(v128.load(loss, 16), f64x2.mul(kernelB, counted)), 16);
    const target = targets + at;
    v128.store(target, f64x2.add(v128.load(target), f64x2.mul(meetingsA, counted)));
    v128.store(target, f64x2.add(v128.load(target, 16), f64x2.mul(meetingsB, counted)), 16);
  }
  let ownLoss = total(f64x2.add(even, odd));
  for (; at <= own; at += 8) {
    const kernel = load<f64>(row + at);
    const meetings = kernel * load<f64>(counts + at);
    ownLoss += meetings;
    add(lossRates + at, kernel * count);
    add(targets + at, meetings * count);
  }
  add(lossRates + own, ownLoss);
}

/**
 * For any pivots. `runs` holds pairs of 32-bit integers: where a run of partners ends, and the pivot just below their
 * products. Each run is reduced to a number and a mass, which two pivots share. `births[cells]` is the pivot past the
 * grid. Returns the mass of the products beyond even that.
 */
export function sumRunsRow(
  cell: usize,
  row: usize,
  runs: usize,
  counts: usize,
  pivots: usize,
  cells: usize,
  lossRates: usize,
  births: usize,
): f64 {
  const own = cell << 3;
  const count = load<f64>(counts + own);
  const counted = f64x2.splat(count);
  const ownMass = load<f64>(pivots + own);
  let ownLoss: f64 = 0;
  let lostMass: f64 = 0;
  for (let at: usize = 0; at <= own; runs += 8) {
    const end = (load<u32>(runs) as usize) << 3;
    const target = (load<u32>(runs, 4) as usize) << 3;
    let number: f64 = 0;
    let mass: f64 = 0;
    if (at + 32 <= end) {
      let numbers = f64x2.splat(0);
      let masses = f64x2.splat(0);
      for (; at + 32 <= end; at += 32) {
        const kernelA = v128.load(row + at);
        const kernelB = v128.load(row + at, 16);
        const meetingsA = f64x2.mul(kernelA, v128.load(counts + at));
        const meetingsB = f64x2.mul(kernelB, v128.load(counts + at, 16));
        const massesA = f64x2.mul(meetingsA, v128.load(pivots + at));
        const massesB = f64x2.mul(meetingsB, v128.load(pivots + at, 16));
        numbers = f64x2.add(numbers, f64x2.add(meetingsA, meetingsB));
        masses = f64x2.add(masses, f64x2.add(massesA, massesB));
        const loss = lossRates + at;
        v128.store(loss, f64x2.add(v128.load(loss), f64x2.mul(kernelA, counted)));
        v128.store(loss, f64x2.add(v128.load(loss, 16), f64x2.mul(kernelB, counted)), 16);
      }
      number = total(numbers);
      mass = total(masses);
    }
    for (; at < end; at += 8) {
      const kernel = load<f64>(row + at);
      const meetings = kernel * load<f64>(counts + at);
      number += meetings;
      mass += meetings * load<f64>(pivots + at);
      add(lossRates + at, kernel * count);
    }
    if (target === cells << 3) {
      ownLoss += number;
      lostMass += number * ownMass + mass;
      continue;
    }
    const below = load<f64>(pivots + target);
    let raised = (mass - number * (below - ownMass)) / (load<f64>(pivots + target, 8) - below);
    if (raised < 0) raised = 0;
    add(births + target + 8, raised * count);
    // A particle that sweeps up small ones mostly stays in its cell, and only the rest counts as lost to it.
    if (target === own) ownLoss += raised;
    else {
      ownLoss += number;
      if (raised < number) add(births + target, (number - raised) * count);
    }
  }
  add(lossRates + own, ownLoss);
  return lostMass * count;
}

export function addRange(target: usize, values: usize, bytes: usize): void {
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) v128.store(target + at, f64x2.add(v128.load(target + at), v128.load(values + at)));
  if (at < bytes) add(target + at, load<f64>(values + at));
}
