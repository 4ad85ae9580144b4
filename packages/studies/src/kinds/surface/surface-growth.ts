import {
  completeConditions,
  growthDispersion,
  growthHistory,
  growthRate,
  type SurfaceMaterial,
} from "@ostwald/kmc-growth";
import { type FieldPath, InputError } from "@ostwald/numerics";
import { invalidValue, requirePositive, show } from "@ostwald/numerics/internal";
import { Findings } from "../../findings";
import { PURE, TIME } from "../../quantity/dimension";
import type { Scope } from "../../quantity/scope";
import { outputTimes } from "../../schema/outputs";
import type { RunOptions, StudyKind } from "../kind";
import { type Blame, buildOptions, buildSurface, refuseKeys, simulate, surfaceScope } from "./build";
import { buildConditions } from "./conditions";
import { describeDispersion, describeHistory, describeSteady } from "./growth-findings";
import { type SurfaceGrowthData, schema } from "./growth-schema";

function dispersionOf({ dispersion }: SurfaceGrowthData, material: SurfaceMaterial, scope: Scope): number | undefined {
  if (dispersion === false) return undefined;
  if (dispersion !== true) return scope.optionalNumber(dispersion, ["dispersion"], PURE);
  if (material.dispersion) return material.dispersion;
  throw new InputError("missing-value", "this face has no dispersion of its own. Give a number.", ["dispersion"]);
}

/** The outputs, and after them the end. */
function timesOf(time: NonNullable<SurfaceGrowthData["time"]>, scope: Scope): number[] {
  const end = requirePositive(scope.number(time.end, ["time", "end"], TIME), ["time", "end"]);
  const outputs = outputTimes(time, end, scope);
  const late = outputs.findIndex((output) => output > end);
  if (late >= 0) throw invalidValue(["time", "outputs", late], `a time up to the end, ${show(end)} s`, outputs[late]);
  return [...outputs, end];
}

async function run(data: SurfaceGrowthData, runOptions: RunOptions): Promise<Findings> {
  const findings = new Findings();
  const scope = surfaceScope(data);
  const built = buildSurface(data, scope);
  const { material, face } = built;
  const surface = { material, face };
  const thickness = material.layerThickness;
  const { at, breaks } = buildConditions(data, built, scope);
  const options = buildOptions(data, scope, runOptions);
  const dispersion = dispersionOf(data, material, scope);
  const blame: Blame = {
    face: typeof data.face === "string" ? undefined : (): FieldPath => ["face"],
    conditions: [data.concentration === undefined ? "saturationRatio" : "concentration"],
    other: (path) => {
      if (path[0] === "maxEvents" && data.maxEvents === undefined) return ["time", "end"];
      return path[0] === "times" ? ["time", "outputs", ...path.slice(1)] : path;
    },
  };
  if (data.time) {
    const steadyKeys = ["tolerance", "absoluteTolerance", "events", "warmup", "dispersion"];
    refuseKeys({ ...data, dispersion }, steadyKeys, "in a run with a time, whose precision is set by replicas");
    const times = timesOf(data.time, scope);
    const replicas = scope.optionalNumber(data.replicas, ["replicas"], PURE);
    const temperatures = times.slice(0, -1).map((time) => at(time).temperature);
    await simulate(
      findings,
      blame,
      () => growthHistory(surface, at, { ...options, times, breaks, replicas }),
      (result) => describeHistory(findings, result, temperatures, thickness),
    );
  } else {
    refuseKeys(data, ["replicas"], "without a time");
    if (dispersion === undefined) {
      const action = (): ReturnType<typeof growthRate> => growthRate(surface, at(0), options);
      await simulate(findings, blame, action, (result) => describeSteady(findings, result, thickness));
    } else {
      const action = (): ReturnType<typeof growthDispersion> =>
        growthDispersion(surface, at(0), { ...options, dispersion });
      await simulate(findings, blame, action, (result) => describeDispersion(findings, result, thickness));
    }
    const { saturationRatio } = completeConditions(material, at(0));
    if (saturationRatio !== undefined) findings.value("S", saturationRatio, "1");
  }
  findings.warnings.push(...scope.warnings);
  return findings;
}

export const surfaceGrowthStudy: StudyKind<SurfaceGrowthData> = { schema, run };
