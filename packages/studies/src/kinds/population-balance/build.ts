import type { Expression } from "@ostwald/numerics";
import type { Problem, State } from "@ostwald/pbe-solvers";
import { buildAggregation, buildBreakage, buildDispersion, buildGrowth } from "../../laws/process-keys";
import { buildDistribution, type DistributionSetting } from "../../population/build-distribution";
import { SIZE_DIMENSIONS } from "../../population/coordinate";
import { MOMENT_NAMES } from "../../population/distribution-schema";
import { RESULT_NAMES } from "../../population/population-findings";
import { buildRun, type Run } from "../../population/run-keys";
import type { SizeFiles } from "../../population/size-files";
import { RATE, sameDimension, siUnit, times } from "../../quantity/dimension";
import { requireFreeName, Scope } from "../../quantity/scope";
import { perBasis, UnitSystem } from "../../quantity/unit-system";
import type { Value } from "../../schema/value";
import type { PopulationBalanceData } from "./schema";

const OWN_NAMES = ["x", "y", "t", ...MOMENT_NAMES];

export interface BuiltBalance extends Pick<Run, "method" | "options"> {
  readonly problem: Problem;
  readonly scope: Scope;
  /** Of the states whose initial value carries one. */
  readonly stateUnits: ReadonlyMap<string, string>;
}

export function buildStates(
  { states = {} }: Pick<PopulationBalanceData, "states">,
  scope: Scope,
  scalars: readonly string[],
): { states: Record<string, State>; stateUnits: Map<string, string> } {
  const stateUnits = new Map<string, string>();
  const entries = Object.entries(states).map(([name, { initial, rate, perMassFormed }]): [string, State] => {
    const path = ["states", name];
    const dimension = scope.dimensionOf(initial, [...path, "initial"]);
    if (dimension) stateUnits.set(name, siUnit(dimension));
    const state = {
      initial: scope.number(initial, [...path, "initial"]),
      rate: scope.law(rate, [...path, "rate"], scalars, dimension && times(dimension, RATE)),
      perMassFormed: scope.optionalNumber(perMassFormed, [...path, "perMassFormed"]),
    };
    return [name, state];
  });
  return { states: Object.fromEntries(entries), stateUnits };
}

function buildNucleation(data: PopulationBalanceData, scope: Scope, scalars: readonly string[]): Problem["nucleation"] {
  if (data.nucleation === undefined) return undefined;
  const { rate, size } = typeof data.nucleation === "object" ? data.nucleation : { rate: data.nucleation, size: 0 };
  return {
    rate: scope.law(rate, ["nucleation", "rate"], scalars, perBasis(RATE)),
    size: scope.number(size, ["nucleation", "size"], SIZE_DIMENSIONS[data.coordinate]),
  };
}

/** Either the rate or the distribution may carry the basis. */
export function buildFeedRate(rate: Value, scope: Scope, scalars: readonly string[]): Expression {
  const path = ["feed", "rate"];
  const given = scope.dimensionOf(rate, path);
  return scope.law(rate, path, scalars, given && !sameDimension(given, RATE) ? perBasis(RATE) : RATE);
}

function buildFeed({ feed }: PopulationBalanceData, setting: DistributionSetting, scalars: string[]): Problem["feed"] {
  if (feed === undefined) return undefined;
  return {
    rate: buildFeedRate(feed.rate, setting.scope, scalars),
    distribution: buildDistribution(feed.distribution, ["feed", "distribution"], setting),
  };
}

export function build(
  data: PopulationBalanceData,
  files: SizeFiles,
  parameters?: Readonly<Record<string, number>>,
): BuiltBalance {
  const { coordinate } = data;
  const stateNames = Object.keys(data.states ?? {});
  for (const name of stateNames) requireFreeName(name, [...OWN_NAMES, ...RESULT_NAMES], ["states", name]);
  const variables = [...OWN_NAMES, ...stateNames, "z"];
  const scope = new Scope(data, { variables, reserved: [...variables, ...RESULT_NAMES] }, new UnitSystem(), parameters);
  const scalars = ["t", ...MOMENT_NAMES, ...stateNames];
  const size = SIZE_DIMENSIONS[coordinate];
  const setting = { scope, coordinate, files };
  const laws = { scope, coordinate, scalars };

  const particles = {
    initial: data.initial && buildDistribution(data.initial, ["initial"], setting),
    growth: data.growth === undefined ? undefined : buildGrowth(data.growth, ["growth"], laws),
    dispersion: buildDispersion(data.dispersion, ["dispersion"], laws),
    nucleation: buildNucleation(data, scope, scalars),
    breakage: data.breakage && buildBreakage(data.breakage, ["breakage"], laws),
    removal: scope.optionalLaw(data.removal, ["removal"], ["x", ...scalars], RATE),
    feed: buildFeed(data, setting, scalars),
    aggregation: data.aggregation === undefined ? undefined : buildAggregation(data.aggregation, ["aggregation"], laws),
  };
  const { states, stateUnits } = buildStates(data, scope, scalars);
  const { time, method, options } = buildRun(data, scope, scalars, size);
  return { problem: { coordinate, ...particles, states, time }, method, options, scope, stateUnits };
}
