import type { Crystallizer, Kinetics, Stage } from "@ostwald/crystallizer";
import { type FieldPath, InputError } from "@ostwald/numerics";
import { requirePositive } from "@ostwald/numerics/internal";
import type { LawSetting } from "../../laws/named-law";
import { buildAggregation, buildBreakage, buildDispersion, buildGrowth } from "../../laws/process-keys";
import { buildDistribution } from "../../population/build-distribution";
import { MOMENT_NAMES } from "../../population/distribution-schema";
import { RESULT_NAMES } from "../../population/population-findings";
import { buildRun, type Run } from "../../population/run-keys";
import type { SizeFiles } from "../../population/size-files";
import { DENSITY, dimension, LENGTH, MASS, PURE, RATE, TIME, VOLUME } from "../../quantity/dimension";
import { Scope } from "../../quantity/scope";
import { type Expectation, perBasis, UnitSystem } from "../../quantity/unit-system";
import type { Value } from "../../schema/value";
import { buildOperation, buildProgramme, type VesselSetting } from "./build-operation";
import type { CrystallizerData, StageData } from "./schema";

const SCALARS = ["t", "T", "TC", "c", "csat", "S", ...MOMENT_NAMES];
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
    sizeFactor: scope.optionalLaw(sizeFactor, [...path, "sizeFactor"], ["x", ...setting.scalars], PURE),
  };
}

function nucleation(
  data: KineticsData["nucleation"],
  path: FieldPath,
  { scope, scalars }: LawSetting,
): Kinetics["nucleation"] {
  if (typeof data !== "object") return scope.optionalLaw(data, path, scalars, perBasis(RATE));
  return {
    rate: scope.optionalLaw(data.rate, [...path, "rate"], scalars, perBasis(RATE)),
    powerLaw: data.powerLaw && powerLaw(data.powerLaw, [...path, "powerLaw"], scope, perBasis(RATE)),
    // The basis cancels against that of m3.
    secondary: data.secondary && powerLaw(data.secondary, [...path, "secondary"], scope, dimension({ m: -3, s: -1 })),
    size: scope.number(data.size, [...path, "size"], LENGTH),
  };
}

function buildKinetics(data: KineticsData, path: FieldPath, laws: LawSetting): Kinetics {
  return {
    growth: speed(data.growth, [...path, "growth"], laws),
    dissolution: speed(data.dissolution, [...path, "dissolution"], laws),
    dispersion: buildDispersion(data.dispersion, ["kinetics", "dispersion"], laws),
    nucleation: nucleation(data.nucleation, [...path, "nucleation"], laws),
    aggregation:
      data.aggregation === undefined ? undefined : buildAggregation(data.aggregation, [...path, "aggregation"], laws),
    breakage: data.breakage && buildBreakage(data.breakage, [...path, "breakage"], laws),
  };
}

function buildSolute(
  data: CrystallizerData["solute"],
  { scope, scalars, concentration }: VesselSetting,
): Crystallizer["solute"] {
  const names = ["T", "TC", "antisolvent"].filter((name) => scalars.includes(name));
  return {
    measure: data.measure,
    initial: scope.number(data.initial, ["solute", "initial"], concentration),
    solubility: scope.law(data.solubility, ["solute", "solubility"], names, concentration),
    solutionDensity: scope.optionalNumber(data.solutionDensity, ["solute", "solutionDensity"], DENSITY),
  };
}

function buildFinesLoop(
  data: NonNullable<StageData["finesLoop"]>,
  path: FieldPath,
  { scope, scalars }: VesselSetting,
): Crystallizer["finesLoop"] {
  return {
    flow: scope.number(data.flow, [...path, "flow"], dimension({ m: 3, s: -1 })),
    classification: scope.law(data.classification, [...path, "classification"], ["x", ...scalars], PURE),
    deadTime: scope.optionalNumber(data.deadTime, [...path, "deadTime"], TIME),
    pipeVolume: scope.optionalNumber(data.pipeVolume, [...path, "pipeVolume"], VOLUME),
    vesselVolume: scope.optionalNumber(data.vesselVolume, [...path, "vesselVolume"], VOLUME),
    solutionDensity: scope.optionalNumber(data.solutionDensity, [...path, "solutionDensity"], DENSITY),
  };
}

function buildSize(data: CrystallizerData["vessel"], path: FieldPath, scope: Scope): Crystallizer["vessel"] {
  // The crystallizer refuses both or neither.
  return {
    volume: scope.optionalNumber(data.volume, [...path, "volume"], VOLUME),
    solvent: scope.optionalNumber(data.solvent, [...path, "solvent"], MASS),
    capacity: scope.optionalNumber(data.capacity, [...path, "capacity"], data.volume === undefined ? MASS : VOLUME),
    antisolvent: scope.optionalNumber(data.antisolvent, [...path, "antisolvent"], PURE),
  } as Crystallizer["vessel"];
}

/** The keys of one vessel: the study's own, or a stage's. */
function buildVessel(data: StageData, path: FieldPath, setting: VesselSetting & LawSetting): Stage {
  const { scope, concentration } = setting;
  const { vessel, solute, temperature, seeds, kinetics, finesLoop } = data;
  const amount = seeds?.mass === undefined ? "required" : "set";
  return {
    vessel: vessel && buildSize(vessel, [...path, "vessel"], scope),
    solute: solute && { initial: scope.number(solute.initial, [...path, "solute", "initial"], concentration) },
    temperature: temperature === undefined ? undefined : buildProgramme(temperature, [...path, "temperature"], scope),
    seeds: seeds && {
      mass: scope.optionalNumber(seeds.mass, [...path, "seeds", "mass"], MASS),
      shape: buildDistribution(seeds.shape, [...path, "seeds", "shape"], setting, amount),
    },
    kinetics: kinetics && buildKinetics(kinetics, [...path, "kinetics"], setting),
    finesLoop: finesLoop && buildFinesLoop(finesLoop, [...path, "finesLoop"], setting),
    ...buildOperation(data, path, setting),
  };
}

/** A closed batch leaves the names of what streams change free for its parameters. */
function scalarsOf(data: CrystallizerData): string[] {
  const vessels: StageData[] = [data, ...(data.stages ?? [])];
  const isOpen = vessels.some(({ feeds, evaporation, product }) => (feeds ?? evaporation ?? product) !== undefined);
  const parts = vessels.flatMap(({ vessel, feeds = [] }) => [vessel, ...feeds]);
  const isMixed = parts.some((part) => part?.antisolvent !== undefined);
  const contents = data.vessel.volume === undefined ? "solvent" : "volume";
  return [...SCALARS, ...(isOpen ? [contents] : []), ...(isMixed ? ["antisolvent"] : [])];
}

export function build(
  data: CrystallizerData,
  files: SizeFiles,
  parameters?: Readonly<Record<string, number>>,
): BuiltCrystallizer {
  const { ripening, stages } = data;
  const units = new UnitSystem(data.vessel.volume === undefined ? "kg" : "m3");
  units.lengthIsSI = true;
  units.timeIsSI = true;
  const scalars = scalarsOf(data);
  const variables = ["x", "y", "z", ...scalars];
  const scope = new Scope(
    data,
    { variables, reserved: [...variables, ...RESULT_NAMES, "crystalMass"] },
    units,
    parameters,
  );
  const shapePath = ["crystal", "shapeFactor"];
  const crystal = {
    density: scope.number(data.crystal.density, ["crystal", "density"], DENSITY),
    shapeFactor: requirePositive(scope.number(data.crystal.shapeFactor, shapePath, PURE), shapePath),
  };
  const concentration = data.solute.measure === "kg/m3" ? DENSITY : PURE;
  const setting = {
    scope,
    files,
    scalars,
    concentration,
    coordinate: "length",
    shapeFactor: crystal.shapeFactor,
  } as const;
  const parts = {
    // The schema has required the vessel and the kinetics.
    ...(buildVessel(data, [], setting) as Stage & Pick<Crystallizer, "vessel" | "kinetics">),
    crystal,
    solute: buildSolute(data.solute, setting),
    ripening: ripening && {
      capillaryLength: scope.number(ripening.capillaryLength, ["ripening", "capillaryLength"], LENGTH),
      smallestSize: scope.optionalNumber(ripening.smallestSize, ["ripening", "smallestSize"], LENGTH),
    },
    stages: stages?.map((stage, i) => buildVessel(stage, ["stages", i], setting)),
  };
  const { time, method, options } = buildRun(data, scope, scalars, LENGTH);
  return { crystallizer: { ...parts, time }, method, options, scope };
}
