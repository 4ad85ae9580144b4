import type { FieldPath } from "@ostwald/numerics";
import { invalidValue, requireKnownKeys, requireNonNegative, requirePositive } from "@ostwald/numerics/internal";
import { continuous, type Population, scaled } from "./population";

/** Deviations beyond which a bell curve holds less than 1e-15 of anything. */
const REACH = 8.2;
const HIGHEST_ORDER = 25;
/** Narrower than this share of the size, a curve drowns in the round-off of the sizes. */
const NARROWEST = 1e-9;

function bell(deviations: number): number {
  return Math.exp(-0.5 * deviations * deviations) / Math.sqrt(2 * Math.PI);
}

function evenEdges(from: number, to: number, widest: number): number[] {
  const count = Math.ceil((to - from) / widest);
  return Array.from({ length: count + 1 }, (_, i) => from + ((to - from) * i) / count);
}

export function normal(given: { number?: number; mean: number; sd: number }, path: FieldPath): Population {
  requireKnownKeys(given, path, ["number", "mean", "sd"]);
  const mean = requireNonNegative(given.mean, [...path, "mean"]);
  const sd = requirePositive(given.sd, [...path, "sd"]);
  if (sd < NARROWEST * mean) throw invalidValue([...path, "sd"], "a wider curve (or use monodisperse)", sd);
  // The integrand of the highest moment peaks here.
  const peak = (mean + Math.sqrt(mean * mean + 4 * HIGHEST_ORDER * sd * sd)) / 2;
  const edges = evenEdges(Math.max(mean - REACH * sd, 0), Math.max(peak + REACH * sd, mean + 12 * sd), 2.5 * sd);
  const shape = continuous((x) => bell((x - mean) / sd) / sd, edges, []);
  return scaled(shape, requireNonNegative(given.number ?? 1, [...path, "number"]));
}

export function lognormal(
  given: { number?: number; median: number; geometricSd: number },
  path: FieldPath,
): Population {
  requireKnownKeys(given, path, ["number", "median", "geometricSd"]);
  const median = requirePositive(given.median, [...path, "median"]);
  const sigma = Math.log(requirePositive(given.geometricSd, [...path, "geometricSd"]));
  if (!(sigma >= NARROWEST && given.geometricSd <= 100)) {
    throw invalidValue([...path, "geometricSd"], "a factor above 1 and up to 100", given.geometricSd);
  }
  // Past 36 deviations the density underflows, and past e^120 medians the fifth power of the size overflows.
  const top = Math.min(Math.max(HIGHEST_ORDER * sigma + REACH, 12), 36, 120 / sigma);
  const edges = evenEdges(-REACH, top, Math.min(2.5, 1 / sigma)).map((z) => median * Math.exp(sigma * z));
  const shape = continuous((x) => (x > 0 ? bell(Math.log(x / median) / sigma) / (sigma * x) : 0), edges, []);
  return scaled(shape, requireNonNegative(given.number ?? 1, [...path, "number"]));
}
