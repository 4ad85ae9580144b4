import {
  type OperatingLimits,
  type ShapeBatch,
  type ShapeController,
  type ShapeMaterial,
  type ShearAggregation,
  type Stirrer,
  stirring,
  type Turbulence,
} from "@ostwald/crystallizer";
import { type FieldPath, InputError, OstwaldError } from "@ostwald/numerics";
import { withPath } from "../../document/place";
import { type Dimension, dimension, LENGTH, MASS, PURE, RATE, TIME, VOLUME } from "../../quantity/dimension";
import type { Scope } from "../../quantity/scope";
import { outputTimes } from "../../schema/outputs";
import type { Value } from "../../schema/value";
import { concentrationOf, ENERGY } from "./build-material";
import type { ControllerData, ShapeControlData } from "./schema";

/** Reads those keys of `data` that are there, each in its dimension. */
function numbers<Key extends string>(
  data: { readonly [K in NoInfer<Key>]?: Value },
  path: FieldPath,
  scope: Scope,
  dimensions: Record<Key, Dimension>,
): Record<Key, number> {
  const entries = (Object.keys(dimensions) as Key[]).flatMap((key) => {
    const value = scope.optionalNumber(data[key], [...path, key], dimensions[key]);
    return value === undefined ? [] : [[key, value]];
  });
  return Object.fromEntries(entries);
}

export function buildController(given: ControllerData, path: FieldPath, scope: Scope): ShapeController {
  if (typeof given === "string") return buildController({ name: given }, path, scope);
  const { name, temperature, jacket, minimumSizes } = given;
  const pure = { aspectRatio: PURE, horizon: PURE, nucleationLimit: PURE, supersaturation: PURE, gain: PURE };
  return {
    name,
    ...numbers(given, path, scope, { ...pure, interval: TIME }),
    temperature: temperature === undefined ? undefined : scope.temperature(temperature, [...path, "temperature"]),
    minimumSizes: minimumSizes?.map((size, f) => scope.number(size, [...path, "minimumSizes", f], LENGTH)),
    jacket: jacket?.map(([t, T], i) => [
      scope.number(t, [...path, "jacket", i, 0], TIME),
      scope.temperature(T, [...path, "jacket", i, 1]),
    ]),
  } as ShapeController;
}

export function buildTurbulence({ aggregation }: ShapeControlData, scope: Scope): Turbulence | undefined {
  if (!aggregation) return undefined;
  const path = ["aggregation", "stirring"];
  if ((aggregation.shearRate === undefined) === (aggregation.stirring === undefined)) {
    throw new InputError("invalid-value", "give one of shearRate and stirring", ["aggregation"]);
  }
  if (!aggregation.stirring) return undefined;
  const { impeller } = aggregation.stirring;
  const lengths = { diameter: LENGTH, bladeHeight: LENGTH, tankDiameter: LENGTH, fillHeight: LENGTH };
  const pure = { blades: PURE, bladeAngle: PURE, count: PURE, vesselConstant: PURE };
  const fluid = { power: dimension({ m: 2, s: -3 }), kinematicViscosity: dimension({ m: 2, s: -1 }) };
  const stirrer: Stirrer = {
    ...numbers(aggregation.stirring, path, scope, fluid),
    impeller: impeller && numbers(impeller, [...path, "impeller"], scope, { ...lengths, ...pure }),
  };
  try {
    return stirring(stirrer);
  } catch (error) {
    throw error instanceof OstwaldError ? withPath(error, [...path, ...error.path]) : error;
  }
}

function buildLimits({ limits = {} }: ShapeControlData, scope: Scope): OperatingLimits {
  const { jacket, supersaturation } = limits;
  const pair = (values: readonly Value[], read: (value: Value, i: number) => number): [number, number] => [
    read(values[0], 0),
    read(values[1], 1),
  ];
  return {
    jacket: jacket && pair(jacket, (T, i) => scope.temperature(T, ["limits", "jacket", i])),
    ...numbers(limits, ["limits"], scope, { jacketRate: dimension({ K: 1, s: -1 }) }),
    supersaturation:
      supersaturation &&
      pair(supersaturation, (sigma, i) => scope.number(sigma, ["limits", "supersaturation", i], PURE)),
  };
}

/** The batch, without its controller. */
export function buildBatch(
  data: ShapeControlData,
  material: ShapeMaterial,
  turbulence: Turbulence | undefined,
  scope: Scope,
): ShapeBatch & { limits: OperatingLimits } {
  const { vessel, seeds, noise, nucleation } = data;
  const contents = {
    volume: VOLUME,
    solvent: MASS,
    concentration: concentrationOf(material),
    jacketTimeConstant: TIME,
  };
  const collisions = {
    shearRate: RATE,
    cutoff: LENGTH,
    efficiency: PURE,
    viscosity: dimension({ kg: 1, m: -1, s: -1 }),
    hamaker: ENERGY,
  };
  const aggregation: ShearAggregation | undefined = data.aggregation && {
    ...numbers(data.aggregation, ["aggregation"], scope, collisions),
    ...(turbulence && { shearRate: turbulence.shearRate }),
  };
  const time = numbers(data.time, ["time"], scope, { end: TIME, meanVolume: VOLUME, sample: TIME });
  return {
    material,
    vessel: {
      ...numbers(vessel, ["vessel"], scope, contents),
      temperature: scope.temperature(vessel.temperature, ["vessel", "temperature"]),
    },
    seeds: seeds && {
      ...numbers(seeds, ["seeds"], scope, { count: PURE, geometricSd: PURE }),
      sizes: seeds.sizes.map((size, f) => scope.number(size, ["seeds", "sizes", f], LENGTH)),
    },
    nucleation,
    aggregation,
    limits: buildLimits(data, scope),
    noise: noise && numbers(noise, ["noise"], scope, { measurement: PURE, solution: PURE }),
    time: { ...time, outputs: outputTimes(data.time, time.end, scope) },
  };
}
