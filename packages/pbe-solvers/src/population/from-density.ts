import { type FieldPath, InputError } from "@ostwald/numerics";
import { formulaOf, functionOf } from "../problem/formula";
import { distinct, landmarksOf, peaksOf } from "../problem/landmarks";
import { badDensity, fitPanels } from "./panels";
import { continuous, discrete, NO_POINTS, type Population } from "./population";

/** The decades in which a density is looked for. They hold every physical length and volume, in any usual unit. */
const LOWEST_DECADE = -45;
const HIGHEST_DECADE = 30;
const HIGHEST_ORDER = 25;
/** Moments up to this order are reported, and so must exist. */
const NEEDED_ORDER = 5;
/** The logarithm of a share of a moment that may be left out. */
const NEGLIGIBLE = Math.log(1e-15);

const grids = new Map<number, Float64Array>();

export function logGrid(perDecade: number): Float64Array {
  let grid = grids.get(perDecade);
  if (!grid) {
    grid = new Float64Array((HIGHEST_DECADE - LOWEST_DECADE) * perDecade + 1);
    // The offset keeps the samples off round numbers, where a formula may be 0/0.
    grid = grid.map((_, i) => Math.exp(Math.LN10 * (LOWEST_DECADE + (i + 0.37) / perDecade)));
    grids.set(perDecade, grid);
  }
  return grid;
}

/** Finds the extent and the features of a number density, at whatever scale it lives. */
export function fromDensity(law: unknown, path: FieldPath): Population {
  const formula = formulaOf(law, path, { names: ["x"] });
  if (formula?.kind === "number" && formula.value === 0) return discrete(NO_POINTS);
  const raw = formula ? functionOf(formula, "x") : (law as (x: number) => number);
  // A formula shows where its narrow features are. A bare function has to be combed for them.
  const grid = logGrid(formula ? 8 : 512);
  const { switches, peaks } = formula
    ? landmarksOf(formula, "x", () => grid)
    : { switches: [], peaks: peaksOf(raw, grid) };
  const marks = distinct([...switches, ...peaks].filter((x) => x > 0));
  const samples = merged(grid, Array.from(marks).flatMap(closeAround));

  const extent = findExtent(raw, samples, path);
  const onSwitch = (end: number): number => switches.find((x) => Math.abs(x - end) < 1e-10 * end) ?? end;
  const [lower, upper] = [onSwitch(extent.lower), onSwitch(extent.upper)];
  const within = (x: number): boolean => x > lower && x < upper;
  const seeds = [lower, upper, ...marks.filter(within)];
  for (let x = 2 * extent.bulkStart; x < upper; x *= 2) seeds.push(x);
  for (const peak of peaks.filter(within)) seeds.push(...flanks(raw, peak).filter(within));
  const density = (x: number): number => (x >= lower && x <= upper ? raw(x) : 0);
  const { panels, jumps } = fitPanels(density, distinct(seeds), extent.highestOrder, path);
  return continuous(density, panels, [...jumps, ...switches.filter(within)]);
}

function merged(grid: Float64Array, extra: readonly number[]): Float64Array {
  const all = new Float64Array(grid.length + extra.length);
  all.set(grid);
  all.set(extra, grid.length);
  return distinct(all);
}

export function closeAround(x: number): number[] {
  return [1e-11, 1e-7, 1e-5, 1e-3, 1e-2, 0.1].flatMap((step) => [x * (1 - step), x * (1 + step)]);
}

/** Edges at a few widths from the top of a narrow peak, without which no Gauss point might fall on it. */
function flanks(density: (x: number) => number, peak: number): number[] {
  const top = density(peak);
  const edges: number[] = [];
  for (let step = 1e-9; step < 0.3; step *= 4) {
    for (const x of [peak * (1 - step), peak * (1 + step)]) {
      if (step < 0.02 && Math.abs(density(x) - top) > 0.5 * top) edges.push(x);
    }
  }
  return edges;
}

interface Extent {
  lower: number;
  upper: number;
  /** Below this lies so little that one panel may do. */
  bulkStart: number;
  highestOrder: number;
}

/** The first and last sample that come within a share of the largest in the moment of an order; -1 if none does. */
function spanOf(logNumbers: Float64Array, logSizes: Float64Array, order: number, logShare: number): [number, number] {
  let top = -Infinity;
  for (let i = 0; i < logSizes.length; i++) {
    const part = logNumbers[i] + order * logSizes[i];
    if (part > top) top = part;
  }
  let from = 0;
  let to = logSizes.length - 1;
  while (to >= 0 && !(logNumbers[to] + order * logSizes[to] > top + logShare)) to--;
  while (from < to && !(logNumbers[from] + order * logSizes[from] > top + logShare)) from++;
  return [Math.min(from, to), to];
}

function findExtent(density: (x: number) => number, samples: Float64Array, path: FieldPath): Extent {
  const values = new Float64Array(samples.length);
  const logSizes = new Float64Array(samples.length);
  const logNumbers = new Float64Array(samples.length);
  // Far from the particles a formula may overflow, or cancel to a tiny negative value, without meaning anything by it.
  let [first, last] = [-1, -1];
  for (let i = 0; i < samples.length; i++) {
    values[i] = density(samples[i]);
    logSizes[i] = Math.log(samples[i]);
    const finite = Number.isFinite(values[i]);
    logNumbers[i] = finite && values[i] !== 0 ? Math.log(Math.abs(values[i])) + logSizes[i] : -Infinity;
    if (finite && first < 0) first = i;
    if (finite) last = i;
  }
  if (first < 0) throw badDensity(values[values.length >> 1], samples[values.length >> 1], path);
  const range = (order: number, logShare: number): [number, number] => spanOf(logNumbers, logSizes, order, logShare);

  const [from] = range(0, NEGLIGIBLE);
  if (from < 0) {
    const detail = "the density is zero at every size that was tried. For an empty vessel, leave the distribution out.";
    throw new InputError("invalid-density", detail, path);
  }
  let highestOrder = HIGHEST_ORDER;
  let [, to] = range(highestOrder, NEGLIGIBLE);
  while (to === last && highestOrder > NEEDED_ORDER) [, to] = range(--highestOrder, NEGLIGIBLE);
  for (let i = from; i <= to; i++)
    if (!(values[i] >= 0 && values[i] < Infinity)) throw badDensity(values[i], samples[i], path);
  if (to === last) {
    if (last + 1 < samples.length) throw badDensity(values[last + 1], samples[last + 1], path);
    const detail = `the density falls too slowly at large sizes for m0 to m${NEEDED_ORDER} to exist. Cut it off with if(x < ..., ..., 0).`;
    throw new InputError("invalid-density", detail, path);
  }
  if (range(0, Math.log(1e-9))[0] === first) {
    if (first > 0) throw badDensity(values[first - 1], samples[first - 1], path);
    throw new InputError(
      "invalid-density",
      "the density rises so fast towards size zero that the number is infinite",
      path,
    );
  }
  const bulkStart = samples[Math.max(range(0, Math.log(0.1))[0] - 1, 0)];
  const lower = samples[from] < 1e-3 * bulkStart || from === first ? 0 : samples[from - 1];
  return { lower, upper: samples[to + 1], bulkStart: Math.max(bulkStart, lower), highestOrder };
}
