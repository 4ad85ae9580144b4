import { type OperatingLimits, type ShapeMaterial, shapeMaterial } from "@ostwald/crystallizer";
import { completeConditions, type SurfaceMaterial, tabulateGrowth } from "@ostwald/kmc-growth";
import { type FieldPath, InputError, OstwaldError, type Warning } from "@ostwald/numerics";
import { withPath } from "../../document/place";
import { DENSITY, type Dimension, dimension, LENGTH, MASS, PURE, RATE, times, VOLUME } from "../../quantity/dimension";
import { Scope } from "../../quantity/scope";
import { UnitSystem } from "../../quantity/unit-system";
import type { Value } from "../../schema/value";
import type { RunOptions } from "../kind";
import { buildFace } from "../surface/build";
import type { OwnMaterialData } from "./material-schema";
import type { ShapeControlData } from "./schema";

const SOLUTION = ["T", "TC", "c", "csat", "S", "sigma"];
export const ENERGY: Dimension = dimension({ kg: 1, m: 2, s: -2 });

function ownData({ material }: ShapeControlData): OwnMaterialData {
  return typeof material === "string" ? { preset: material } : material;
}

function sizeNames({ faces, preset }: OwnMaterialData): string[] {
  return (faces ?? (preset ? shapeMaterial(preset).faces : [])).map(({ name }) => `h${name}`);
}

export function shapeScope(data: ShapeControlData): Scope {
  const variables = [...SOLUTION, "bondEnergy", "i", ...sizeNames(ownData(data))];
  return new Scope(data, { variables, reserved: variables, sizes: [] }, new UnitSystem());
}

export function concentrationOf({ measure }: Pick<ShapeMaterial, "measure">): Dimension {
  return measure === "kg/m3" ? DENSITY : PURE;
}

/** The faces that grow by surface kinetics, if there are any. */
function buildSurface(own: OwnMaterialData, base: Partial<ShapeMaterial>, scope: Scope): SurfaceMaterial | undefined {
  const faces = (own.faces ?? base.faces ?? []).flatMap((face, f) => {
    const path = ["material", "faces", f];
    const surface = "surface" in face ? face.surface : undefined;
    if (face.growth !== undefined) {
      if (surface) throw new InputError("invalid-value", "give growth or surface, not both", [...path, "surface"]);
      return [];
    }
    const kinetics = surface ? buildFace(surface, [...path, "surface"], scope) : base.surface?.faces[face.name];
    if (kinetics) return [[String(face.name), kinetics]];
    throw new InputError("missing-value", `face ${face.name} needs growth or surface`, path);
  });
  if (faces.length === 0) {
    const unused = (["layerThickness", "clock", "table"] as const).find((key) => own[key] !== undefined);
    if (!unused) return undefined;
    throw new InputError("unused-key", "this key has no use, since every face has its growth. Remove it.", [
      "material",
      unused,
    ]);
  }
  const path = ["material", "layerThickness"];
  const layerThickness = scope.optionalNumber(own.layerThickness, path, LENGTH) ?? base.surface?.layerThickness;
  if (layerThickness === undefined)
    throw new InputError("missing-value", "this key is missing, but a surface needs it", path);
  const range = own.faces?.some(({ surface }) => surface) ? undefined : base.surface?.range;
  return { faces: Object.fromEntries(faces), layerThickness, clock: own.clock ?? base.surface?.clock, range };
}

/** The material. It has no table yet if it needs one of its own. */
export function buildMaterial(data: ShapeControlData, scope: Scope): ShapeMaterial {
  const own = ownData(data);
  const base: Partial<ShapeMaterial> = own.preset ? shapeMaterial(own.preset) : {};
  const at = (key: string): FieldPath => ["material", key];
  for (const key of ["faces", "volume", "density", "solubility"] as const) {
    if ((own[key] ?? base[key]) !== undefined) continue;
    throw new InputError("missing-value", "this key is missing, and there is no preset to give it", at(key));
  }
  if (base.measure && own.measure && own.measure !== base.measure) {
    throw new InputError(
      "invalid-value",
      `the preset is measured in ${base.measure}. Leave this key out.`,
      at("measure"),
    );
  }
  const measure = own.measure ?? base.measure ?? "kg/m3";
  const basis = measure === "kg/m3" ? VOLUME : MASS;
  const number = (key: keyof OwnMaterialData, of: Dimension): number | undefined =>
    scope.optionalNumber(own[key] as Value | undefined, at(key), of);
  const changes = {
    faces: own.faces?.map(({ name, growth }, f) => ({
      name: String(name),
      growth: scope.optionalLaw(growth, ["material", "faces", f, "growth"], SOLUTION, times(LENGTH, RATE)),
    })),
    volume: scope.optionalLaw(own.volume, at("volume"), sizeNames(own), VOLUME),
    density: number("density", DENSITY),
    solubility: scope.optionalLaw(own.solubility, at("solubility"), ["T", "TC"], concentrationOf({ measure })),
    supersaturation: own.supersaturation,
    nucleation: scope.optionalLaw(own.nucleation, at("nucleation"), SOLUTION, times(RATE, basis, -1)),
    dispersion: number("dispersion", PURE),
    heatOfCrystallization: number("heatOfCrystallization", times(ENERGY, MASS, -1)),
    heatCapacity: number("heatCapacity", times(times(ENERGY, basis, -1), dimension({ K: -1 }))),
  };
  const given = Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined));
  const needsTable = own.table || own.clock || own.faces?.some(({ surface }) => surface);
  const [surface, table] = [buildSurface(own, base, scope), needsTable ? undefined : base.table];
  return { supersaturation: "log", ...base, ...given, measure, surface, table } as ShapeMaterial;
}

interface Start {
  readonly concentration: number;
  readonly limits: OperatingLimits;
}

/** The material with a table of its surfaces, simulated over the conditions that the batch can meet. */
export async function withTable(
  material: ShapeMaterial,
  data: ShapeControlData,
  scope: Scope,
  { concentration, limits }: Start,
  options: RunOptions & { seed: number },
): Promise<{ material: ShapeMaterial; warnings: Warning[] }> {
  if (!material.surface || material.table) return { material, warnings: [] };
  const { table } = ownData(data);
  const at = (...keys: FieldPath): FieldPath => ["material", "table", ...keys];
  // The table is wider than the batch, which has its own warning for the range.
  const surface = { ...material.surface, solubility: material.solubility, range: undefined };
  const [cold, warm] =
    table?.temperature?.map((T, i) => scope.temperature(T, at("temperature", i))) ??
    limits.jacket ??
    material.limits?.jacket ??
    [];
  if (cold === undefined) {
    throw new InputError(
      "missing-value",
      "a growth table needs a range: give this key, or limits.jacket",
      at("temperature"),
    );
  }
  const given = table?.saturationRatio?.map((S, i) => scope.number(S, at("saturationRatio", i), PURE));
  const lattice = scope.number(table?.lattice ?? 20, at("lattice"), PURE);
  const tolerance = scope.number(table?.tolerance ?? 0.005, at("tolerance"), PURE);
  const { threads, store, signal, onProgress, seed } = options;
  try {
    const ratios = [cold, warm].map(
      (temperature) => completeConditions(surface, { temperature, concentration }).saturationRatio ?? 1,
    );
    const least = Math.max(Math.min(...ratios) / 2, 1);
    const [low, high] = given ?? [least, 1.1 * Math.max(...ratios, least)];
    const range = { temperature: [cold, warm], saturationRatio: [low, high] } as const;
    const made = await tabulateGrowth(surface, {
      ...range,
      lattice,
      tolerance,
      seed,
      threads,
      store,
      signal,
      onProgress,
    });
    return { material: { ...material, table: made.table.data }, warnings: made.warnings };
  } catch (error) {
    if (!(error instanceof OstwaldError) || error.path.length === 0 || error.path[0] === "seed") throw error;
    const [first, key, name, ...rest] = error.path;
    if (first === "concentration") throw withPath(error, ["vessel", first]);
    if (first !== "material") throw withPath(error, at(...error.path));
    const f = material.faces.findIndex((face) => face.name === name);
    throw key === "faces" && f >= 0 ? withPath(error, ["material", "faces", f, "surface", ...rest]) : error;
  }
}
