import { type Expression, type FieldPath, InputError, type Warning } from "@ostwald/numerics";
import { invalidValue, requireKnownKeys, requirePositive, show } from "@ostwald/numerics/internal";
import type { Conditions, Face } from "../face/face";
import { evaluate, ZERO_CELSIUS } from "../face/formula";
import { checkConditions, describeConditions } from "../face/rates";
import type { Clock, LatticeOptions } from "../lattice/state";

export type Interval = readonly [low: number, high: number];

export interface ConditionRange {
  /** In kelvin. */
  readonly temperature: Interval;
  readonly saturationRatio: Interval;
}

/** The faces of a crystal, and what they share. */
export interface SurfaceMaterial {
  /** By name, such as "110". Mind that an object lists keys like "101" and "110" in ascending order. */
  readonly faces: Readonly<Record<string, Face>>;
  /** A constant, a formula of `T` or `TC`, or a function of kelvin. It sets the unit of the concentration. */
  readonly solubility?: number | string | Expression | ((temperature: number) => number);
  /** What one layer adds to the crystal's length, in metres. */
  readonly layerThickness?: number;
  /** The clock with which the parameters were fitted. Default `all`. */
  readonly clock?: Clock;
  /** Sites a side. Default 50. */
  readonly lattice?: number;
  /** Each crystal sees a saturation ratio that is off by its own constant, uniform within plus and minus this. */
  readonly dispersion?: number;
  /** Where the parameters are known to hold. Results outside it carry a warning. */
  readonly range?: ConditionRange;
}

const KEYS = ["faces", "solubility", "layerThickness", "clock", "lattice", "dispersion", "range"];

/** Checks what the faces share, and gives their names. */
export function faceNames(material: SurfaceMaterial): string[] {
  requireKnownKeys(material, ["material"], KEYS);
  const { faces, range, layerThickness } = material;
  const names = typeof faces === "object" && faces !== null && !Array.isArray(faces) ? Object.keys(faces) : [];
  if (names.length === 0) throw invalidValue(["material", "faces"], "one or more faces by name", faces);
  if (layerThickness !== undefined) requirePositive(layerThickness, ["material", "layerThickness"]);
  if (range !== undefined) {
    requireKnownKeys(range, ["material", "range"], ["temperature", "saturationRatio"]);
    requireInterval(range.temperature, ["material", "range", "temperature"]);
    requireInterval(range.saturationRatio, ["material", "range", "saturationRatio"]);
  }
  return names;
}

export function requireInterval(interval: Interval | undefined, path: FieldPath): Interval {
  if (interval?.length !== 2) throw invalidValue(path, "a lowest and a highest value", interval);
  const low = requirePositive(interval[0], [...path, 0]);
  if (requirePositive(interval[1], [...path, 1]) <= low) {
    throw invalidValue([...path, 1], `more than the lowest value, ${show(low)}`, interval[1]);
  }
  return [low, interval[1]];
}

/** The caller's options, with the material's lattice and clock where they are silent. */
export function withMaterial<Options extends LatticeOptions>(material: SurfaceMaterial, options: Options): Options {
  return { ...options, lattice: options.lattice ?? material.lattice, clock: options.clock ?? material.clock };
}

/** The solubility at a temperature in kelvin. */
export function solubilityOf(material: SurfaceMaterial, temperature: number): number {
  const path = ["material", "solubility"];
  const { solubility } = material;
  requirePositive(temperature, ["temperature"]);
  const values = new Map([
    ["T", temperature],
    ["TC", temperature - ZERO_CELSIUS],
  ]);
  const value = typeof solubility === "function" ? solubility(temperature) : evaluate(solubility, values, path);
  if (value > 0 && value < Infinity) return value;
  const detail = `expected a positive solubility, got ${show(value)} at ${show(temperature)} K.`;
  throw new InputError("invalid-value", `${detail} Its law does not hold at that temperature.`, path);
}

/** The conditions with both concentration and saturation ratio, if one is given and the material has a solubility. */
export function completeConditions(material: SurfaceMaterial, conditions: Conditions): Conditions {
  return conditionsAt(material, conditions, []);
}

/** The same, for conditions that errors know by `path`. */
export function conditionsAt(material: SurfaceMaterial, conditions: Conditions, path: FieldPath): Conditions {
  const { temperature, concentration, saturationRatio } = checkConditions(conditions, path);
  if (material.solubility === undefined || (concentration ?? saturationRatio) === undefined) return conditions;
  const solubility = solubilityOf(material, temperature);
  const ratio = saturationRatio ?? (concentration as number) / solubility;
  if (concentration !== undefined && Math.abs(ratio * solubility - concentration) > 1e-9 * concentration) {
    const expected = `${show(concentration / solubility)}, as the concentration gives, or nothing`;
    throw invalidValue([...path, "saturationRatio"], expected, saturationRatio);
  }
  return { temperature, saturationRatio: ratio, concentration: concentration ?? ratio * solubility };
}

export function isWithin(range: ConditionRange, temperature: number, saturationRatio: number): boolean {
  const slack = 1 + 1e-12;
  return (
    temperature * slack >= range.temperature[0] &&
    temperature <= range.temperature[1] * slack &&
    saturationRatio * slack >= range.saturationRatio[0] &&
    saturationRatio <= range.saturationRatio[1] * slack
  );
}

export function describeRange({ temperature, saturationRatio }: ConditionRange): string {
  return `${temperature.map(show).join(" to ")} K, S from ${saturationRatio.map(show).join(" to ")}`;
}

/** A warning about the first of the conditions that lies outside the material's range. */
export function rangeWarnings({ range }: SurfaceMaterial, visited: readonly Conditions[]): Warning[] {
  if (!range) return [];
  const outside = visited.find(
    (at) => !isWithin(range, at.temperature, at.saturationRatio ?? range.saturationRatio[0]),
  );
  if (!outside) return [];
  const message = `${describeConditions(outside)} lie outside the range of the material's parameters (${describeRange(range)}). The model is simulated as it stands, but may not describe the material there.`;
  return [{ code: "outside-material-range", message }];
}
