import type { Crystallizer, Feed, Jacket } from "@ostwald/crystallizer";
import { type FieldPath, InputError } from "@ostwald/numerics";
import type { z } from "zod";
import { buildDistribution } from "../../population/build-distribution";
import type { SizeFiles } from "../../population/size-files";
import { type Dimension, dimension, MASS, PURE, RATE, TIME, times } from "../../quantity/dimension";
import type { Scope } from "../../quantity/scope";
import { perBasis } from "../../quantity/unit-system";
import type { Value } from "../../schema/value";
import type { OperationData, programmeSchema } from "./operation-schema";

const ENERGY = dimension({ kg: 1, m: 2, s: -2 });
const HEAT_CAPACITY = dimension({ kg: 1, m: 2, s: -2, K: -1 });

/** What is needed to read the keys of a vessel. */
export interface VesselSetting {
  readonly scope: Scope;
  readonly files: SizeFiles;
  /** The names that a law without a size may use. */
  readonly scalars: readonly string[];
  readonly concentration: Dimension;
}

export function buildProgramme(
  data: z.output<typeof programmeSchema>,
  path: FieldPath,
  scope: Scope,
): Jacket["temperature"] {
  if (typeof data !== "object") return scope.temperature(data, path);
  if (!Array.isArray(data)) {
    const detail =
      "this kind of study reads no programme from a file here. List its points; in a fit, use data.temperature.";
    throw new InputError("unsupported", detail, [...path, "file"]);
  }
  return data.map(([t, T], i) => [scope.number(t, [...path, i, 0], TIME), scope.temperature(T, [...path, i, 1])]);
}

function buildFlow(value: Value, path: FieldPath, { scope, scalars }: VesselSetting): Feed["flow"] {
  return scope.law(value, path, scalars, { dimension: RATE, basisPower: 1 });
}

function buildTimes(
  data: { from?: Value; until?: Value },
  path: FieldPath,
  scope: Scope,
): Pick<Feed, "from" | "until"> {
  return {
    from: scope.optionalNumber(data.from, [...path, "from"], TIME),
    until: scope.optionalNumber(data.until, [...path, "until"], TIME),
  };
}

function buildFeed(data: NonNullable<OperationData["feeds"]>[number], path: FieldPath, setting: VesselSetting): Feed {
  const { scope, files, concentration } = setting;
  const { crystals, temperature } = data;
  return {
    flow: buildFlow(data.flow, [...path, "flow"], setting),
    ...buildTimes(data, path, scope),
    concentration: scope.optionalNumber(data.concentration, [...path, "concentration"], concentration),
    antisolvent: scope.optionalNumber(data.antisolvent, [...path, "antisolvent"], PURE),
    temperature: temperature === undefined ? undefined : scope.temperature(temperature, [...path, "temperature"]),
    crystals: crystals && {
      loading: scope.number(crystals.loading, [...path, "crystals", "loading"], perBasis(MASS)),
      shape: buildDistribution(
        crystals.shape,
        [...path, "crystals", "shape"],
        { scope, coordinate: "length", files },
        "set",
      ),
    },
  };
}

function buildEvaporation(
  data: OperationData["evaporation"],
  path: FieldPath,
  setting: VesselSetting,
): Crystallizer["evaporation"] {
  if (typeof data !== "object") return data === undefined ? undefined : buildFlow(data, path, setting);
  const { scope, scalars } = setting;
  return {
    flow: buildFlow(data.flow, [...path, "flow"], setting),
    ...buildTimes(data, path, scope),
    antisolvent: scope.optionalLaw(data.antisolvent, [...path, "antisolvent"], scalars, PURE),
  };
}

function buildProduct(
  data: OperationData["product"],
  path: FieldPath,
  setting: VesselSetting,
): Crystallizer["product"] {
  if (typeof data !== "object") return data;
  const { scope, scalars } = setting;
  const { flow = "overflow" } = data;
  return {
    flow: flow === "overflow" ? undefined : buildFlow(flow, [...path, "flow"], setting),
    ...buildTimes(data, path, scope),
    classification: scope.optionalLaw(data.classification, [...path, "classification"], ["x", ...scalars], PURE),
  };
}

function buildJacket(data: NonNullable<OperationData["jacket"]>, path: FieldPath, scope: Scope): Jacket {
  const perMass = times(ENERGY, MASS, -1);
  return {
    temperature: buildProgramme(data.temperature, [...path, "temperature"], scope),
    UA: scope.number(data.UA, [...path, "UA"], times(HEAT_CAPACITY, RATE)),
    heatCapacity: scope.number(data.heatCapacity, [...path, "heatCapacity"], perBasis(HEAT_CAPACITY)),
    heatOfCrystallization: scope.optionalNumber(
      data.heatOfCrystallization,
      [...path, "heatOfCrystallization"],
      perMass,
    ),
    heatOfEvaporation: scope.optionalNumber(data.heatOfEvaporation, [...path, "heatOfEvaporation"], perBasis(ENERGY)),
  };
}

export function buildOperation(
  data: OperationData,
  path: FieldPath,
  setting: VesselSetting,
): Pick<Crystallizer, keyof OperationData> {
  return {
    feeds: data.feeds?.map((feed, i) => buildFeed(feed, [...path, "feeds", i], setting)),
    evaporation: buildEvaporation(data.evaporation, [...path, "evaporation"], setting),
    product: buildProduct(data.product, [...path, "product"], setting),
    jacket: data.jacket && buildJacket(data.jacket, [...path, "jacket"], setting.scope),
  };
}
