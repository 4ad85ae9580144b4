import { type Expression, InputError } from "@ostwald/numerics";
import { compileOnPoints, switchingFunctions } from "@ostwald/numerics/internal";
import { closeAround, logGrid } from "../../population/from-density";
import { NO_POINTS } from "../../population/population";
import { formulaOf } from "../../problem/formula";
import { distinct, landmarksOf } from "../../problem/landmarks";
import type { Point } from "../problem/problem";
import { badJointDensity, HIGHEST_POWER, integrated, MOST_DENSITY_COORDINATES } from "./nested-integral";
import type { JointPopulation, JointSetting } from "./population";

/** The logarithm of a share of a moment that may be left out. */
const NEGLIGIBLE = Math.log(1e-13);
/** Moments up to this power are reported, and so must exist. */
const NEEDED_POWER = 3;
const MOST_SAMPLES = 3e7;

type Density = (x: Point) => number;

/** For each sample of one coordinate, the logarithm of the most particles per unit of log size at any value of the others. */
type Profile = Float64Array;

/** Finds the extent and the features of a number density, at whatever scale each coordinate lives. */
export function fromJointDensity(law: unknown, setting: JointSetting): JointPopulation {
  const { coordinates, path } = setting;
  if (coordinates.length > MOST_DENSITY_COORDINATES) {
    const detail = `a density can be integrated in ${MOST_DENSITY_COORDINATES} coordinates at most. Use product or lognormal.`;
    throw new InputError("unsupported", detail, path);
  }
  const formula = formulaOf(law, path, { names: coordinates });
  if (formula?.kind === "number" && formula.value === 0)
    return { error: 0, moment: () => 0, marginal: () => NO_POINTS, parts: [] };
  const functionOf = (tree: Expression): Density =>
    compileOnPoints(tree, coordinates, []).bind(NO_POINTS.sizes) as Density;
  const density = formula ? functionOf(formula) : (law as Density);
  // A formula shows where its narrow features are. A bare function has to be combed for them.
  const marks = coordinates.map((name) => {
    const { switches = [], peaks = [] } = formula ? landmarksOf(formula, name, () => logGrid(8)) : {};
    return Array.from(distinct([...switches, ...peaks].filter((x) => x > 0)));
  });

  for (const perDecade of formula ? [4, 48] : [48]) {
    const samples = marks.map((places) => distinct([...logGrid(perDecade), ...places.flatMap(closeAround)]));
    if (samples.reduce((count, { length }) => count * length, 1) > MOST_SAMPLES) break;
    const { profiles, centre } = scan(density, samples, setting);
    if (!centre) continue;
    const extents = profiles.map((profile, d) =>
      extentOf(profile, samples[d], marks[d], centre[d], coordinates[d], setting),
    );
    // A thin part of the region may lie between the samples, so the integral reaches well beyond them.
    const edges = extents.map(({ edges: [lower, upper, ...others] }) => [0, lower, upper, 10 * upper, ...others]);
    const lenient = (x: Point): number => {
      const value = density(x);
      if (value >= 0 && value < Infinity) return value;
      return extents.every(({ edges: [lower, upper] }, d) => x[d] >= lower && x[d] <= upper) ? value : 0;
    };
    const switches = formula ? switchingFunctions(formula).map(functionOf) : [];
    return integrated(
      { density: lenient, edges, switches, centre, powers: extents.map(({ power }) => power) },
      setting,
    );
  }
  const detail =
    "no particles were found. A narrow density shows where it lies if it is a formula with terms such as " +
    `(${coordinates[0]} - 50)^2 for each coordinate. For an empty vessel, leave the distribution out.`;
  throw new InputError("invalid-density", detail, path);
}

/** Samples every combination of `samples`. `centre` is where the particles are thickest, if there are any. */
function scan(
  density: Density,
  samples: readonly Float64Array[],
  setting: JointSetting,
): { profiles: Profile[]; centre?: Float64Array } {
  const x = new Float64Array(samples.length);
  const most = samples.map(({ length }) => new Float64Array(length));
  let thickest = 0;
  let centre: Float64Array | undefined;
  const sweep = (d: number, volume: number): number => {
    const [places, profile] = [samples[d], most[d]];
    let top = 0;
    for (let i = 0; i < places.length; i++) {
      x[d] = places[i];
      const number = d + 1 < x.length ? sweep(d + 1, volume * x[d]) : Math.abs(density(x)) * volume * x[d];
      // Far from the particles a formula may overflow without meaning anything by it.
      if (!(number > 0 && number < Infinity)) continue;
      if (number > profile[i]) profile[i] = number;
      if (number > top) top = number;
      if (number > thickest) [thickest, centre] = [number, x.slice()];
    }
    return top;
  };
  sweep(0, 1);
  const value = density(centre ?? x.fill(1));
  if (!(value >= 0 && value < Infinity)) throw badJointDensity(value, centre ?? x, setting);
  return { profiles: most.map((profile) => profile.map(Math.log)), centre };
}

/** The first two `edges` enclose the particles that the scan found. */
function extentOf(
  profile: Profile,
  samples: Float64Array,
  marks: readonly number[],
  centre: number,
  name: string,
  { path }: JointSetting,
): { edges: number[]; power: number } {
  const logSizes = samples.map(Math.log);
  const range = (power: number, logShare: number): [number, number] => {
    const weighted = profile.map((value, i) => value + power * logSizes[i]);
    const least = weighted.reduce((top, value) => Math.max(top, value)) + logShare;
    return [weighted.findIndex((value) => value > least), weighted.findLastIndex((value) => value > least)];
  };
  const last = samples.length - 1;
  // Mixed moments reach further out than pure ones, so the range is found for a higher power than is integrated.
  let reach = 2 * HIGHEST_POWER;
  while (reach >= NEEDED_POWER && range(reach, NEGLIGIBLE)[1] === last) reach--;
  if (reach < NEEDED_POWER) {
    const detail = `the density falls too slowly at large ${name} for its moments to exist. Cut it off with if(${name} < ..., ..., 0).`;
    throw new InputError("invalid-density", detail, path);
  }
  if (range(0, Math.log(1e-9))[0] === 0) {
    throw new InputError(
      "invalid-density",
      `the density rises so fast towards ${name} = 0 that the number is infinite`,
      path,
    );
  }
  const [from] = range(0, NEGLIGIBLE);
  const bulkStart = samples[Math.max(range(0, Math.log(0.1))[0] - 1, 0)];
  const lower = samples[from] < 1e-3 * bulkStart || from === 0 ? 0 : samples[from - 1];
  const upper = samples[range(reach, NEGLIGIBLE)[1] + 1];
  const edges = [lower, upper, centre, ...marks.filter((x) => x < 10 * upper)];
  for (let x = Math.max(bulkStart, lower); x < upper; x *= 4) edges.push(x);
  return { edges, power: Math.min(reach, HIGHEST_POWER) };
}
