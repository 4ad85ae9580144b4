import {
  type EventCost,
  type Face,
  type PresetName,
  type RateLaw,
  type SteadyOptions,
  type SurfaceMaterial,
  surfacePreset,
} from "@ostwald/kmc-growth";
import { type FieldPath, InputError, OstwaldError, type Warning } from "@ostwald/numerics";
import { constantValue } from "@ostwald/numerics/internal";
import { withPath } from "../../document/place";
import type { Findings } from "../../findings";
import { DENSITY, type Dimension, LENGTH, PURE, RATE, TEMPERATURE } from "../../quantity/dimension";
import { Scope } from "../../quantity/scope";
import { UnitSystem } from "../../quantity/unit-system";
import type { RunOptions } from "../kind";
import type { FaceData, MaterialData, SimulationData } from "./keys";

export const LAYER_RATE = "layers/s";
const CONDITIONS = ["T", "TC", "S", "c", "bondEnergy"];

/** `free` names parameters that stay names in the laws of a face. */
export function surfaceScope({ parameters = {}, define }: MaterialData, free: readonly string[] = []): Scope {
  const fixed = Object.fromEntries(Object.entries(parameters).filter(([name]) => !free.includes(name)));
  const variables = [...CONDITIONS, "i", ...free];
  return new Scope({ parameters: fixed, define }, { variables, reserved: variables }, new UnitSystem());
}

export function buildFace(data: FaceData, path: FieldPath, scope: Scope, parameters: Face["parameters"] = {}): Face {
  const rate = (key: "adsorption" | "desorption" | "migration"): RateLaw => {
    const names = [...CONDITIONS, ...(key === "adsorption" ? [] : ["i"]), ...Object.keys(parameters)];
    const tree = scope.law(data[key], [...path, key], names, RATE);
    return constantValue(tree) ?? tree;
  };
  return {
    adsorption: rate("adsorption"),
    desorption: rate("desorption"),
    migration: rate("migration"),
    bondEnergy: scope.number(data.bondEnergy, [...path, "bondEnergy"], TEMPERATURE),
    sticking: scope.number(data.sticking, [...path, "sticking"], PURE),
    parameters,
  };
}

export interface BuiltMaterial {
  readonly material: SurfaceMaterial;
  /** Of the concentration, if it is known. */
  readonly concentration: Dimension | undefined;
}

/** A preset or the study's own faces, with the study's solubility and layer thickness. */
export function buildMaterial(
  source: PresetName | SurfaceMaterial["faces"],
  data: MaterialData,
  scope: Scope,
): BuiltMaterial {
  const base: SurfaceMaterial = typeof source === "string" ? surfacePreset(source) : { faces: source };
  const own = data.solubility === undefined ? undefined : scope.dimensionOf(data.solubility, ["solubility"]);
  const concentration = typeof source !== "string" ? own : source === "ibuprofen" ? PURE : DENSITY;
  const material = {
    ...base,
    solubility: scope.optionalLaw(data.solubility, ["solubility"], ["T", "TC"], concentration) ?? base.solubility,
    layerThickness: scope.optionalNumber(data.layerThickness, ["layerThickness"], LENGTH) ?? base.layerThickness,
  };
  return { material, concentration };
}

/** The material of a study's one `face`, and the name of that face in it. */
export function buildSurface(
  data: MaterialData & { face: string | FaceData },
  scope: Scope,
  parameters?: Face["parameters"],
): BuiltMaterial & { face: string } {
  const { face } = data;
  if (typeof face !== "string") {
    return { ...buildMaterial({ face: buildFace(face, ["face"], scope, parameters) }, data, scope), face: "face" };
  }
  const dash = face.lastIndexOf("-");
  return { ...buildMaterial(face.slice(0, dash) as PresetName, data, scope), face: face.slice(dash + 1) };
}

export function buildOptions(data: SimulationData, scope: Scope, run: RunOptions): SteadyOptions {
  const { threads, store, signal, onProgress } = run;
  const pure = ["lattice", "tolerance", "maxEvents", "events", "warmup", "seed"] as const;
  return {
    ...Object.fromEntries(pure.map((key) => [key, scope.optionalNumber(data[key], [key], PURE)])),
    absoluteTolerance: scope.optionalNumber(data.absoluteTolerance, ["absoluteTolerance"], RATE),
    clock: data.clock,
    threads,
    store,
    signal,
    onProgress,
  };
}

export function refuseKeys(data: object, keys: readonly string[], reason: string): void {
  const key = keys.find((name) => Reflect.get(data, name) !== undefined);
  if (key) throw new InputError("unused-key", `this key has no use ${reason}. Remove it.`, [key]);
}

/** Where the library's errors about a material belong in a study. */
export interface Blame {
  /** The key of the study's own faces, given the name of one. Without it they are a preset's. */
  readonly face?: (name: string) => FieldPath;
  /** The key at fault if a preset's law fails. */
  readonly conditions: FieldPath;
  /** The study's key for any other field. */
  readonly other?: (path: FieldPath) => FieldPath;
}

/** Runs a simulation, and notes its time, cost and warnings. */
export async function simulate<Result extends { status: string; cost: EventCost; warnings: Warning[] }>(
  findings: Findings,
  blame: Blame,
  action: () => Promise<Result>,
  describe: (result: Result) => void,
): Promise<void> {
  const began = performance.now();
  const result = await action().catch((error: unknown) => {
    if (!(error instanceof OstwaldError)) throw error;
    const [first, key, name, ...rest] = error.path;
    if (first !== "material") throw withPath(error, blame.other?.(error.path) ?? error.path);
    if (key !== "faces" || name === undefined) throw withPath(error, [key]);
    throw withPath(error, blame.face ? [...blame.face(String(name)), ...rest] : blame.conditions);
  });
  findings.seconds = (performance.now() - began) / 1000;
  describe(result);
  findings.value("status", result.status);
  findings.value("events", result.cost.events, "1");
  findings.warnings.push(...result.warnings.map(({ message }) => message));
}
