import { InputError, type Warning } from "@ostwald/numerics";
import {
  invalidValue,
  requireInteger,
  requireKnownKeys,
  requireNonNegative,
  requireOneOf,
  requirePositive,
  show,
} from "@ostwald/numerics/internal";
import { classEdgesFor, classesOf } from "../characteristics/classes";
import { profileOf } from "../characteristics/profile-of";
import { continuous } from "../population/population";
import type { SizeClasses } from "../solution";
import { checkOptions } from "../solve";
import { collocate } from "./collocation";
import { alphaOf, type Curve, errorAgainst, sizeAtOversize } from "./curve";
import { padeCurve } from "./pade";
import { weightedResidualCurve } from "./weighted-residuals";

/**
 * A continuous mixed precipitator with a clear feed, nuclei of size zero, a constant growth rate and a constant kernel,
 * in any consistent units. With the other three at 1, `kernel` is phi and the results are dimensionless.
 */
export interface Precipitator {
  /** Per unit volume and time. */
  readonly nucleationRate: number;
  /** Length per unit time. */
  readonly growthRate: number;
  /** Volume per unit time. */
  readonly kernel: number;
  readonly residenceTime: number;
}

export interface PrecipitatorOptions {
  /** Default `collocation`. The other two are those of Bhatia and Chakraborty (1992), good to some percent. */
  method?: (typeof METHODS)[number];
  /** For `collocation`: the relative error to reach, from 1e-12 to 0.5. Default 1e-6. */
  tolerance?: number;
  /** For `weighted-residuals`: the terms N of each of the two sums, from 2 to 8. Default 5. */
  terms?: number;
  /** For `weighted-residuals`: the order L of the highest moment to satisfy, from 1 to 10. Default 5. */
  highestMoment?: number;
}

export interface PrecipitatorSolution {
  method: string;
  /** The agglomeration parameter: kernel × nucleationRate × residenceTime². */
  phi: number;
  /** m0 to m5. The Padé fits give `null` for m1, m4 and m5. */
  moments: (number | null)[];
  /** The number density n at a size. */
  density(size: number): number;
  /** The number of particles above a size, per unit volume. */
  oversize(size: number): number;
  /** The size above which this fraction of the particles lies. */
  sizeAtOversize(fraction: number): number;
  /** The distribution in classes. `null` for the Padé fits, which end before the mass does. */
  classes(): SizeClasses | null;
  /** The relative gap between the mass that growth forms and the mass that leaves. */
  balanceError: number;
  /** The largest relative error of the moments, and of the density and the oversize down to a fraction of 1e-5. */
  errorEstimate: number;
  warnings: Warning[];
}

const METHODS = ["collocation", "weighted-residuals", "pade"] as const;
const OWN_OPTIONS = { collocation: ["tolerance"], "weighted-residuals": ["terms", "highestMoment"], pade: [] };
/** In units of G tau. Less than 1e-8 of the mass lies beyond. */
const CLASSES_END = 30;
const MOST_PHI = 1e12;
/** An error of the paper's methods beyond this is more than the paper would lead one to expect. */
const ROUGH = 0.25;

function solveCurve(phi: number, method: string, options: PrecipitatorOptions): { curve: Curve; error: number } {
  if (method === "collocation") return collocate(phi, options.tolerance ?? 1e-6);
  const terms = requireInteger(options.terms ?? 5, ["terms"], 2, 8);
  const highestMoment = requireInteger(options.highestMoment ?? 5, ["highestMoment"], 1, 10);
  const curve = method === "pade" ? padeCurve(phi) : weightedResidualCurve(phi, terms, highestMoment);
  return { curve, error: errorAgainst(curve, collocate(phi, 1e-6).curve) };
}

function classesFrom(density: (size: number) => number, smallest: number, largest: number): SizeClasses {
  const panels = [0];
  for (let edge = smallest; edge < largest; edge *= 1.5) panels.push(edge);
  panels.push(largest);
  const profile = profileOf(continuous(density, panels, []), 3, 1e-8);
  return classesOf(profile, classEdgesFor(profile, 3, 1e-6, 0), 3);
}

function beyondFits(field: string, value: number, limit: number): InputError {
  const detail = `the Padé fits end at ${show(limit)}, where the oversize is 1e-5; got ${show(value)}. Use collocation.`;
  return new InputError("out-of-range", detail, [field]);
}

/** The steady size distribution of an agglomerating precipitator. */
export function solvePrecipitator(precipitator: Precipitator, options: PrecipitatorOptions = {}): PrecipitatorSolution {
  requireKnownKeys(precipitator, [], ["nucleationRate", "growthRate", "kernel", "residenceTime"]);
  const residenceTime = requirePositive(precipitator.residenceTime, ["residenceTime"]);
  const number = requirePositive(precipitator.nucleationRate, ["nucleationRate"]) * residenceTime;
  const length = requirePositive(precipitator.growthRate, ["growthRate"]) * residenceTime;
  const phi = requireNonNegative(precipitator.kernel, ["kernel"]) * number * residenceTime;
  if (!(phi <= MOST_PHI)) {
    const detail = `phi = kernel × nucleationRate × residenceTime² is ${show(phi)}, above ${show(MOST_PHI)}. Check the units.`;
    throw new InputError("out-of-range", detail, ["kernel"]);
  }
  const method = requireOneOf(options?.method ?? "collocation", ["method"], METHODS);
  requireKnownKeys(options, [], ["method", ...OWN_OPTIONS[method]]);
  const { tolerance = method === "collocation" ? 1e-6 : ROUGH } = options;
  checkOptions({ tolerance });

  const { curve, error } = solveCurve(phi, method, options);
  const missed =
    method === "collocation"
      ? `The tolerance of ${show(tolerance)} is out of reach: the error is about ${show(error)}.`
      : `The method ${method} is off by up to ${Math.round(100 * error)}% at phi = ${show(phi)}. Use collocation.`;
  const scaled = (size: number): number => {
    const y = requireNonNegative(size, ["size"]) / length;
    if (y > curve.largest * (1 + 1e-12)) throw beyondFits("size", size, curve.largest * length);
    return y;
  };
  const density = (size: number): number => (curve.density(scaled(size)) * number) / length;
  return {
    method,
    phi,
    moments: curve.moments.map((moment, order) => (moment === null ? null : moment * number * length ** order)),
    density,
    oversize: (size) => curve.oversize(scaled(size)) * number,
    sizeAtOversize(fraction): number {
      if (requirePositive(fraction, ["fraction"]) > 1) throw invalidValue(["fraction"], "at most 1", fraction);
      if (method === "pade" && fraction < 1e-5) throw beyondFits("fraction", fraction, 1e-5);
      return sizeAtOversize(curve, fraction) * length;
    },
    classes: () => (method === "pade" ? null : classesFrom(density, alphaOf(phi) * length, CLASSES_END * length)),
    balanceError: Math.abs((3 * Number(curve.moments[2])) / Number(curve.moments[3]) - 1),
    errorEstimate: error,
    warnings: error <= tolerance ? [] : [{ code: "tolerance-not-met", message: missed }],
  };
}
