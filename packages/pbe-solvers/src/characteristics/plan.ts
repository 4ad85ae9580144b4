import { type Expression, InputError, type RunControl } from "@ostwald/numerics";
import { momentOf, type Population, sizeOf } from "../population/population";
import { fedPopulations } from "../problem/feed-course";
import { distinct, landmarksOf } from "../problem/landmarks";
import type { CompiledLaw, Model } from "../problem/model";
import { type Profile, totalMass } from "./cubics";
import { integrandFormulas, integratingLaws, momentLaw } from "./integrands";
import { commonMass, reachableSizes } from "./lattice";
import { profileOf, thinned } from "./profile-of";

export interface CharacteristicsSettings extends RunControl {
  /** The error that one cell may have, relative to the whole distribution. The error of the result is of this order. */
  readonly accuracy: number;
  /** The error that one step may make. Default: 0.3 times `accuracy`. */
  readonly stepAccuracy?: number;
  /** The share of the particles that removal or dissolution may leave, so that tails this thin matter. Default 1. */
  readonly tailDepth?: number;
  /** Fewer particles than this, as before nucleation takes off, are followed only to the accuracy of this many. Default 0. */
  readonly fewest?: number;
  /** How many single sizes are followed exactly, where they merge or break into others. Default 64. */
  readonly singleSizes?: number;
  /** The moments that are wanted are those of this power of the size. Default 1. */
  readonly momentStride?: number;
  /** The run is given up past this much work, in units of about a nanosecond. */
  readonly workLimit?: number;
}

/** What stays the same through a run. */
export interface Plan {
  readonly model: Model;
  readonly accuracy: number;
  readonly stepAccuracy: number;
  readonly tailDepth: number;
  readonly fewest: number;
  readonly maxCells: number;
  /** One for each of the feed's populations. */
  readonly feeds: readonly Profile[];
  readonly feedMasses: readonly number[];
  /** The fragments of a parent of size 1. */
  readonly fragments?: Profile;
  /** The sizes at which an edge stays put: zero, point sources, the top of the feed, and features of the laws. */
  readonly pins: Float64Array;
  /** Without growth, every size that is followed as an atom. */
  readonly singleSizes: number[];
  /** If every particle is a whole number of primary ones, their mass; else 0. */
  readonly primaryMass: number;
  /** The laws whose integrals over the distribution the mesh must resolve. */
  readonly integrating: CompiledLaw[];
}

const MAX_CELLS = 4000;
/** Aggregation and breakage cost the square of the number of cells. */
const MAX_COUPLED_CELLS = 500;
/** A law with more features than this, such as a long table, is left to the mesh's own refinement. */
const MAX_LAW_PINS = 24;
/** A peak this close to a jump is that jump. A pin for each would leave a sliver of a cell, which is very stiff. */
const SAME_FEATURE = 1e-6;

export function makePlan(model: Model, settings: CharacteristicsSettings): Plan {
  const { accuracy, stepAccuracy = 0.3 * accuracy, tailDepth = 1, fewest = 0 } = settings;
  const { massPower, initial, growth, nucleation, aggregation, breakage } = model;
  const fed = model.feed ? fedPopulations(model.feed) : [];
  const feeds = fed.map((population) => profileOf(population, massPower, accuracy / 10, tailDepth));
  if (growth && model.feed?.course) requireSpread(fed);
  const fragments = breakage?.spread && thinned(profileOf(breakage.spread, massPower, accuracy / 10), accuracy / 10);
  const chips = (breakage?.pieces ?? [])
    .filter((piece) => piece.fraction === 0)
    .map(({ offset }) => sizeOf(offset, massPower));
  const sites = [...(nucleation ? [nucleation.size] : []), ...(model.feed?.population.atoms.sizes ?? []), ...chips];
  const singleSizes = growth
    ? []
    : reachableSizes(model, [...initial.atoms.sizes, ...sites], settings.singleSizes ?? 64);
  const allSingle = !growth && !fragments && initial.panels.length === 0 && !model.feed?.population.panels.length;
  return {
    model,
    accuracy,
    stepAccuracy,
    tailDepth,
    fewest,
    maxCells: aggregation || breakage ? MAX_COUPLED_CELLS : MAX_CELLS,
    feeds,
    feedMasses: feeds.map((feed) => totalMass(feed, massPower) + momentOf(feed.atoms, massPower)),
    fragments,
    pins: distinct([
      0,
      ...(growth ? sites : []),
      feeds.reduce((top, { edges }) => Math.max(top, edges[edges.length - 1]), 0),
      (breakage?.smallestParent ?? 0) * (1 + 1e-9),
      ...lawFeatures(model),
      ...featuresOf(integrandFormulas(model), "narrow peaks"),
    ]),
    singleSizes,
    primaryMass: allSingle && aggregation ? commonMass(singleSizes, massPower) : 0,
    integrating: [...integratingLaws(model), ...(settings.momentStride ? [momentLaw(5 * settings.momentStride)] : [])],
  };
}

/** A source of one size needs an edge that stays put, which a feed's course cannot have. */
function requireSpread(fed: readonly Population[]): void {
  if (fed.every(({ atoms, points }) => momentOf(atoms, 0) <= 1e-9 * Math.abs(momentOf(points, 0)))) return;
  const detail =
    "auto cannot follow growing particles of a single size from one vessel to the next. Give them a spread, or use " +
    "finite-volume or qmom.";
  throw new InputError("unsupported", detail, ["method"]);
}

export function lawFeatures({ growth, removal, breakage }: Model): number[] {
  const laws = [growth, removal, breakage?.rate];
  return featuresOf(laws.flatMap((law) => (law?.expression && law.dependsOnSize ? [law.expression] : [])));
}

function featuresOf(formulas: readonly Expression[], wanted?: "narrow peaks"): number[] {
  let samples: Float64Array | undefined;
  // Four a decade, from 1e-30 to 1e12.
  const grid = (): Float64Array => (samples ??= new Float64Array(169).map((_, i) => 10 ** (i / 4 - 29.91)));
  const features = formulas.flatMap((formula) => {
    const { switches, peaks } = landmarksOf(formula, "x", grid, wanted);
    const apart = peaks.filter((peak) => switches.every((size) => Math.abs(size - peak) > SAME_FEATURE * peak));
    return switches.length + apart.length <= MAX_LAW_PINS ? [...switches, ...apart] : [];
  });
  return features.filter((size) => size > 0);
}
