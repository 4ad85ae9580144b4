import type { Crystallizer, Kinetics } from "@ostwald/crystallizer";
import { type FieldPath, InputError } from "@ostwald/numerics";
import { requirePositive } from "@ostwald/numerics/internal";
import type { LawSetting } from "../../laws/named-law";
import { buildAggregation, buildBreakage, buildGrowth } from "../../laws/process-keys";
import { buildDistribution } from "../../population/build-distribution";
import { MOMENT_NAMES } from "../../population/distribution-schema";
import { RESULT_NAMES } from "../../population/population-findings";
import { buildRun, type Run } from "../../population/run-keys";
import type { SizeFiles } from "../../population/size-files";
import { DENSITY, dimension, LENGTH, MASS, PURE, RATE, TIME, VOLUME } from "../../quantity/dimension";
import { Scope } from "../../quantity/scope";
import { type Expectation, perBasis, UnitSystem } from "../../quantity/unit-system";
import type { Value } from "../../schema/value";
import type { CrystallizerData } from "./schema";

const SCALARS = ["t", "T", "TC", "c", "csat", "S", ...MOMENT_NAMES];
const VARIABLES = ["x", "y", "z", ...SCALARS];
const VOCABULARY = { variables: VARIABLES, reserved: [...VARIABLES, ...RESULT_NAMES, "crystalMass"] };
const SPEED = dimension({ m: 1, s: -1 });

type KineticsData = CrystallizerData["kinetics"];

export interface BuiltCrystallizer extends Pick<Run, "method" | "options"> {
  readonly crystallizer: Crystallizer;
  readonly scope: Scope;
}

function powerLaw(
  data: { k: Value; order: Value },
  path: FieldPath,
  scope: Scope,
  of: Expectation,
): { k: number; order: number } {
  return { k: scope.number(data.k, [...path, "k"], of), order: scope.number(data.order, [...path, "order"], PURE) };
}

function speed(data: KineticsData["growth"], path: FieldPath, setting: LawSetting): Kinetics["growth"] {
  if (typeof data !== "object") return data === undefined ? undefined : buildGrowth(data, path, setting);
  const { scope } = setting;
  const { powerLaw: power, sizeFactor, ...named } = data;
  const isNamed = Object.keys(named).length > 0;
  if (isNamed && !power && sizeFactor === undefined) return buildGrowth(named, path, setting);
  if (isNamed || !power) {
    const detail = "expected one of powerLaw (with sizeFactor, if any), abeggStevensLarson and diffusion";
    throw new InputError("invalid-value", detail, path);
  }
  return {
    powerLaw: powerLaw(power, [...path, "powerLaw"], scope, SPEED),
    sizeFactor: scope.optionalLaw(sizeFactor, [...path, "sizeFactor"], ["x", ...SCALARS], PURE),
  };
}

function nucleation(data: KineticsData["nucleation"], path: FieldPath, scope: Scope): Kinetics["nucleation"] {
  if (typeof data !== "object") return scope.optionalLaw(data, path, SCALARS, perBasis(RATE));
  return {
    rate: scope.optionalLaw(data.rate, [...path, "rate"], SCALARS, perBasis(RATE)),
    powerLaw: data.powerLaw && powerLaw(data.powerLaw, [...path, "powerLaw"], scope, perBasis(RATE)),
    // The basis cancels against that of m3.
    secondary: data.secondary && powerLaw(data.secondary, [...path, "secondary"], scope, dimension({ m: -3, s: -1 })),
    size: scope.number(data.size, [...path, "size"], LENGTH),
  };
}

function buildKinetics({ kinetics: data, crystal }: CrystallizerData, scope: Scope): Kinetics {
  const shapePath = ["crystal", "shapeFactor"];
  const shapeFactor = requirePositive(scope.number(crystal.shapeFactor, shapePath, PURE), shapePath);
  const laws: LawSetting = { scope, coordinate: "length", scalars: SCALARS, shapeFactor };
  return {
    growth: speed(data.growth, ["kinetics", "growth"], laws),
    dissolution: speed(data.dissolution, ["kinetics", "dissolution"], laws),
    nucleation: nucleation(data.nucleation, ["kinetics", "nucleation"], scope),
    aggregation:
      data.aggregation === undefined
        ? undefined
        : buildAggregation(data.aggregation, ["kinetics", "aggregation"], laws),
    breakage: data.breakage && buildBreakage(data.breakage, ["kinetics", "breakage"], laws),
  };
}

function buildSolute(data: CrystallizerData["solute"], scope: Scope): Crystallizer["solute"] {
  const concentration = data.measure === "kg/m3" ? DENSITY : PURE;
  return {
    measure: data.measure,
    initial: scope.number(data.initial, ["solute", "initial"], concentration),
    solubility: scope.law(data.solubility, ["solute", "solubility"], ["T", "TC"], concentration),
    solutionDensity: scope.optionalNumber(data.solutionDensity, ["solute", "solutionDensity"], DENSITY),
  };
}

function buildTemperature(data: CrystallizerData["temperature"], scope: Scope): Crystallizer["temperature"] {
  if (data === undefined) return undefined;
  if (!Array.isArray(data)) return scope.temperature(data, ["temperature"]);
  return data.map(([t, T], i) => [
    scope.number(t, ["temperature", i, 0], TIME),
    scope.temperature(T, ["temperature", i, 1]),
  ]);
}

function buildFinesLoop(data: NonNullable<CrystallizerData["finesLoop"]>, scope: Scope): Crystallizer["finesLoop"] {
  return {
    flow: scope.number(data.flow, ["finesLoop", "flow"], dimension({ m: 3, s: -1 })),
    classification: scope.law(data.classification, ["finesLoop", "classification"], ["x", ...SCALARS], PURE),
    deadTime: scope.optionalNumber(data.deadTime, ["finesLoop", "deadTime"], TIME),
    pipeVolume: scope.optionalNumber(data.pipeVolume, ["finesLoop", "pipeVolume"], VOLUME),
    vesselVolume: scope.optionalNumber(data.vesselVolume, ["finesLoop", "vesselVolume"], VOLUME),
    solutionDensity: scope.optionalNumber(data.solutionDensity, ["finesLoop", "solutionDensity"], DENSITY),
  };
}

export function build(
  data: CrystallizerData,
  files: SizeFiles,
  parameters?: Readonly<Record<string, number>>,
): BuiltCrystallizer {
  const { vessel, crystal, seeds } = data;
  const units = new UnitSystem(vessel.volume === undefined ? "kg" : "m3");
  units.lengthIsSI = true;
  units.timeIsSI = true;
  const scope = new Scope(data, VOCABULARY, units, parameters);
  const setting = { scope, coordinate: "length", files } as const;
  const batch = {
    // The crystallizer refuses both or neither.
    vessel: {
      volume: scope.optionalNumber(vessel.volume, ["vessel", "volume"], VOLUME),
      solvent: scope.optionalNumber(vessel.solvent, ["vessel", "solvent"], MASS),
    } as Crystallizer["vessel"],
    crystal: {
      density: scope.number(crystal.density, ["crystal", "density"], DENSITY),
      shapeFactor: scope.number(crystal.shapeFactor, ["crystal", "shapeFactor"], PURE),
    },
    solute: buildSolute(data.solute, scope),
    temperature: buildTemperature(data.temperature, scope),
    seeds: seeds && {
      mass: scope.optionalNumber(seeds.mass, ["seeds", "mass"], MASS),
      shape: buildDistribution(seeds.shape, ["seeds", "shape"], setting, seeds.mass === undefined ? "required" : "set"),
    },
    kinetics: buildKinetics(data, scope),
    finesLoop: data.finesLoop && buildFinesLoop(data.finesLoop, scope),
  };
  const { time, method, options } = buildRun(data, scope, SCALARS, LENGTH);
  return { crystallizer: { ...batch, time }, method, options, scope };
}
