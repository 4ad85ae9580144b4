import {
  type Calibration,
  calibrateFace,
  completeConditions,
  type FaceUnknown,
  type GrowthMeasurement,
  type SurfaceMaterial,
} from "@ostwald/kmc-growth";
import { type FieldPath, InputError } from "@ostwald/numerics";
import { Findings } from "../../findings";
import { PURE } from "../../quantity/dimension";
import type { Scope } from "../../quantity/scope";
import { FITTED_STUDY, studyText } from "../fit/outcome/fitted-study";
import { addParameters } from "../fit/outcome/parameter-tables";
import type { RunOptions, StudyKind } from "../kind";
import { type Blame, buildOptions, buildSurface, LAYER_RATE, simulate, surfaceScope } from "./build";
import { type SurfaceFitData, schema } from "./fit-schema";
import { readMeasurements } from "./measurements";

const SUMMARY_NAMES = ["rmsResidual", "points", "iterations", "status", "events"];

function buildUnknowns({ fit }: SurfaceFitData, scope: Scope): Exclude<FaceUnknown, string>[] {
  return fit.map((entry, j) => {
    const unknown = typeof entry === "string" ? { name: entry } : entry;
    if (SUMMARY_NAMES.includes(unknown.name)) {
      throw new InputError("reserved-name", `the summary already has a ${unknown.name}. Choose another name.`, [
        "fit",
        j,
      ]);
    }
    const [start, min, max] = (["start", "min", "max"] as const).map((key) =>
      scope.optionalNumber(unknown[key], ["fit", j, key]),
    );
    return { ...unknown, start, min, max };
  });
}

/** A `surface-growth` study of the fitted face, in the conditions of the first measurement. */
function fittedStudy(
  data: SurfaceFitData,
  fit: Calibration,
  material: SurfaceMaterial,
  first: GrowthMeasurement,
): string {
  const { parameters, ...face } = fit.face;
  const numbers = Object.entries(face).filter(([, value]) => typeof value === "number");
  const isPreset = typeof data.face === "string";
  const study = {
    ostwald: 1,
    study: "surface-growth",
    face: typeof data.face === "string" ? face : { ...data.face, ...Object.fromEntries(numbers) },
    parameters: { ...data.parameters, ...parameters },
    define: data.define,
    solubility: data.solubility ?? (isPreset ? material.solubility : undefined),
    layerThickness: material.layerThickness && `${material.layerThickness} m`,
    lattice: data.lattice ?? material.lattice,
    clock: data.clock ?? material.clock,
    temperature: `${Number(first.temperature.toPrecision(12))} K`,
    concentration: first.concentration,
    saturationRatio:
      material.solubility !== undefined && first.concentration !== undefined ? undefined : first.saturationRatio,
  };
  return studyText(JSON.parse(JSON.stringify(study)), "The fitted face, in the conditions of the first measurement.");
}

function describe(
  findings: Findings,
  fit: Calibration,
  rows: readonly GrowthMeasurement[],
  material: SurfaceMaterial,
): void {
  addParameters(findings, fit.parameters, [], fit.correlation);
  for (const { name, value } of fit.parameters) findings.value(name, value);
  const residuals = rows.map(({ rate }, row) => rate - fit.predicted[row]);
  findings.value(
    "rmsResidual",
    Math.sqrt(residuals.reduce((sum, gap) => sum + gap * gap, 0) / rows.length),
    LAYER_RATE,
  );
  findings.value("points", rows.length, "1");
  findings.value("iterations", fit.iterations, "1");
  const ratios = rows.map(
    ({ rate: _rate, sd: _sd, ...at }) => completeConditions(material, at).saturationRatio ?? null,
  );
  findings.column(
    "fitted",
    "T",
    rows.map(({ temperature }) => temperature),
    "K",
  );
  findings.column("fitted", "S", ratios, "1");
  findings.column(
    "fitted",
    "measured",
    rows.map(({ rate }) => rate),
    LAYER_RATE,
  );
  findings.column("fitted", "model", fit.predicted, LAYER_RATE);
  findings.column("fitted", "modelError", fit.standardError, LAYER_RATE);
  findings.column("fitted", "residual", residuals, LAYER_RATE);
  const [x, label] = ratios.includes(null) ? ["T", "Temperature"] : ["S", "Saturation ratio"];
  findings.figures = [
    {
      title: "Growth rates",
      x: { label },
      y: { label: "Growth rate" },
      series: ["measured", "model"].map((y) => ({ mark: "points", table: "fitted", x, y, label: y })),
    },
    {
      title: "Residuals",
      x: { label },
      y: { label: "Measured less model" },
      series: [{ mark: "points", table: "fitted", x, y: "residual" }],
    },
  ];
}

async function run(data: SurfaceFitData, runOptions: RunOptions): Promise<Findings> {
  const findings = new Findings();
  const scope = surfaceScope(data);
  const fit = buildUnknowns(data, scope);
  // The study's parameters that are to be fitted stay names in the laws.
  const free = Object.keys(data.parameters ?? {}).filter((name) => fit.some((unknown) => unknown.name === name));
  const starts = Object.fromEntries(free.map((name) => [name, scope.number(name, ["parameters", name])]));
  const built = buildSurface(data, surfaceScope(data, free), starts);
  if (typeof data.face === "string" && free.length > 0) {
    const detail = "a preset does not use the study's parameters. To start from another value, give a start in fit.";
    throw new InputError("unused-key", detail, ["parameters", free[0]]);
  }
  const { material, face } = built;
  const { measurements, lines } = await readMeasurements(data, built, scope, {
    readFile: runOptions.readFile,
    findings,
  });
  const maxIterations = scope.optionalNumber(data.maxIterations, ["maxIterations"], PURE);
  const options = { ...buildOptions(data, scope, runOptions), fit, maxIterations };
  const blame: Blame = {
    face: typeof data.face === "string" ? undefined : (): FieldPath => ["face"],
    conditions: ["data"],
    other: (path) => (path[0] === "measurements" ? ["data", ...path.slice(1)] : path),
  };
  const calibrate = (): Promise<Calibration> =>
    calibrateFace({ material, face }, measurements, options).catch((error: unknown) => {
      if (!(lines && error instanceof InputError && error.path[0] === "measurements" && error.path.length > 2))
        throw error;
      throw new InputError(error.code, `line ${lines[Number(error.path[1])]} of the file: ${error.detail}`, [
        "data",
        error.path[2],
      ]);
    });
  await simulate(findings, blame, calibrate, (result) => {
    describe(findings, result, measurements, material);
    findings.files = { [FITTED_STUDY]: fittedStudy(data, result, material, measurements[0]) };
  });
  findings.warnings.push(...scope.warnings);
  return findings;
}

export const surfaceFitStudy: StudyKind<SurfaceFitData> = { schema, run };
