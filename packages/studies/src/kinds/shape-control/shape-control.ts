import {
  createShapeStepper,
  type ShapeBatch,
  type ShapeSimulation,
  shearCollision,
  simulateShape,
  simulateShapeOnLattices,
} from "@ostwald/crystallizer";
import { type FieldPath, InputError, OstwaldError, type RunControl } from "@ostwald/numerics";
import { partOfRun } from "@ostwald/numerics/internal";
import { withPath } from "../../document/place";
import { Findings } from "../../findings";
import { PURE } from "../../quantity/dimension";
import type { RunOptions, StudyKind } from "../kind";
import { buildBatch, buildController, buildTurbulence } from "./build";
import { buildMaterial, shapeScope, withTable } from "./build-material";
import { shapeFigures } from "./figures";
import { describeBatch, describePolicies, type PolicyRun } from "./findings";
import { describeRatios } from "./ratio-map";
import { type ControllerData, type ShapeControlData, schema } from "./schema";

function labelsOf(controllers: readonly ControllerData[]): string[] {
  const names = controllers.map((given) => (typeof given === "string" ? given : (given.label ?? given.name)));
  return names.map((name, k) => (names.indexOf(name) === names.lastIndexOf(name) ? name : `${name} (${k + 1})`));
}

function refuseUnused({ growth, lattice, verify }: ShapeControlData): void {
  if (growth === "tables" && lattice !== undefined) {
    throw new InputError("unused-key", "this key has no use without growth: lattices. Remove it.", ["lattice"]);
  }
  if (growth === "lattices" && verify) {
    throw new InputError("unused-key", "live lattices have no error estimate. Compare with growth: tables.", [
      "verify",
    ]);
  }
}

/** The library's error, under the keys of the study. */
function blamed(error: unknown, controller: FieldPath): unknown {
  if (!(error instanceof OstwaldError)) return error;
  const [first, second, ...rest] = error.path;
  if (first === "controller") return withPath(error, [...controller, ...error.path.slice(1)]);
  if (first !== "material" || second !== "surface") return error;
  return withPath(error, rest.length > 0 ? ["material", ...rest] : ["growth"]);
}

async function run(data: ShapeControlData, options: RunOptions): Promise<Findings> {
  refuseUnused(data);
  const scope = shapeScope(data);
  const given = [data.controller, ...(data.compare ?? [])];
  const paths = given.map((_, k): FieldPath => (k === 0 ? ["controller"] : ["compare", k - 1]));
  const controllers = given.map((each, k) => buildController(each, paths[k], scope));
  const turbulence = buildTurbulence(data, scope);
  const untabulated = buildMaterial(data, scope);
  const batch = buildBatch(data, untabulated, turbulence, scope);
  const seed = scope.number(data.seed, ["seed"], PURE);
  const [resolution, lattice] = (["resolution", "lattice"] as const).map((key) =>
    scope.optionalNumber(data[key], [key], PURE),
  );

  // Faults of any controller show before the table or the first batch is computed.
  const ungrown = { ...untabulated, faces: untabulated.faces.map(({ name }) => ({ name, growth: 0 })) };
  for (const [k, controller] of controllers.entries()) {
    try {
      createShapeStepper({ ...batch, material: ungrown, controller }, { seed, resolution });
    } catch (error) {
      throw blamed(error, paths[k]);
    }
  }

  const findings = new Findings();
  const began = performance.now();
  const tableShare = untabulated.surface && !untabulated.table ? 0.5 : 0;
  const start = { concentration: batch.vessel.concentration, limits: batch.limits };
  const { material, warnings } = await withTable(untabulated, data, scope, start, {
    ...options,
    ...partOfRun(options, 0, tableShare),
    seed,
  });
  findings.warnings.push(...scope.warnings, ...warnings.map(({ message }) => message));
  const { threads, store } = options;
  const simulate = async (own: ShapeBatch, isMain: boolean, control: RunControl): Promise<ShapeSimulation> => {
    const settings = { ...control, seed, resolution, momentModel: isMain && data.momentModel };
    if (data.growth === "tables")
      return simulateShape(own, { ...settings, verify: isMain && (data.verify ?? (resolution ?? 1) >= 0.2) });
    return simulateShapeOnLattices(own, { ...settings, lattice, threads, store });
  };
  const runs: PolicyRun[] = [];
  for (const [k, label] of labelsOf(given).entries()) {
    const [from, to] = [k, k + 1].map((done) => tableShare + ((1 - tableShare) * done) / given.length);
    const result = await simulate(
      { ...batch, material, controller: controllers[k] },
      k === 0,
      partOfRun(options, from, to),
    ).catch((error: unknown) => {
      throw blamed(error, paths[k]);
    });
    findings.warnings.push(
      ...result.warnings.map(({ message }) => (given.length > 1 ? `${label}: ${message}` : message)),
    );
    runs.push({ label, result });
  }
  findings.seconds = (performance.now() - began) / 1000;

  const [{ result }] = runs;
  const unit = material.measure;
  describeBatch(findings, result, unit);
  if (data.growth === "lattices") findings.value("events", result.cost.events, "1");
  if (turbulence) {
    findings.value("dissipation", turbulence.dissipation, "W/kg");
    findings.value("shearRate", turbulence.shearRate, "1/s");
    findings.value("kolmogorovLength", turbulence.kolmogorovLength, "m");
  }
  const median = result.distributions?.volume.p50;
  if (batch.aggregation && median)
    findings.value("collisionEfficiency", shearCollision(batch.aggregation, median, median).efficiency, "1");
  describeRatios(findings, batch, material, result, unit);
  if (runs.length > 1) describePolicies(findings, runs, unit);
  findings.figures = shapeFigures(result, runs.length > 1);
  return findings;
}

export const shapeControlStudy: StudyKind<ShapeControlData> = { schema, run };
