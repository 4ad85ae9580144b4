import { Matrix, OstwaldError, type Warning } from "@ostwald/numerics";
import { checkpoint, eigenvalues, requireMatrix } from "@ostwald/numerics/internal";
import { balancedTruncation, galerkin, lqr, type Pod, pod, type ReducedModel } from "@ostwald/reduced-order";
import { withPath } from "../../document/place";
import { Findings } from "../../findings";
import type { RunOptions, StudyKind } from "../kind";
import { compare } from "./comparison";
import { type Inputs, readInputs } from "./inputs";
import { type ModelReductionData, schema } from "./schema";

const MODES_DRAWN = 4;
/** Above this, the full model's responses and poles would take far longer than the reduction. */
const MOST_STATES_COMPARED = 800;

/** The study's key for each field of the library that is not at the top under the same name. */
const KEYS = new Map<unknown, string[]>([
  ...["A", "B", "C", "D", "timeStep"].map((key): [string, string[]] => [key, ["model", key]]),
  ...["weights", "snapshotWeights"].map((key): [string, string[]] => [key, ["snapshots", key]]),
  ...["R", "outputWeight"].map((key): [string, string[]] => [key, ["lqr", key]]),
  ["count", ["order"]],
  ["end", ["time", "end"]],
]);

/** Adds matrices as files that a study can read again, with every digit. */
function attach(findings: Findings, matrices: Record<string, Matrix | Float64Array>): void {
  for (const [name, value] of Object.entries(matrices)) {
    const rows = (value instanceof Matrix ? value : new Matrix(value.length, 1, value)).toArray();
    findings.files = { ...findings.files, [`${name}.csv`]: `${rows.map((row) => row.join(",")).join("\n")}\n` };
  }
}

function warn(findings: Findings, { warnings }: { readonly warnings: readonly Warning[] }): void {
  findings.warnings.push(...warnings.map(({ message }) => message));
}

function describeBasis(findings: Findings, title: string, values: Float64Array, basis: Matrix): void {
  findings.value("states", basis.rows, "1");
  findings.value("order", basis.columns, "1");
  findings.column(
    "singularValues",
    "index",
    values.map((_, k) => k + 1),
    "1",
  );
  findings.column("singularValues", "value", values);
  findings.column(
    "singularValues",
    "kept",
    values.map((_, k) => +(k < basis.columns)),
    "1",
  );
  const points = { mark: "points", table: "singularValues", x: "index", y: "value" } as const;
  const parts = [
    { ...points, where: { kept: 1 }, label: "kept" },
    { ...points, where: { kept: 0 }, label: "left out" },
  ];
  findings.figures.push({
    title,
    x: { label: "Index" },
    y: { label: "Value", log: true },
    series: parts.slice(0, values.length > basis.columns ? 2 : 1),
  });

  findings.column(
    "modes",
    "state",
    basis.column(0).map((_, i) => i + 1),
    "1",
  );
  const series = Array.from({ length: Math.min(MODES_DRAWN, basis.columns) }, (_, k) => {
    findings.column("modes", `mode${k + 1}`, basis.column(k));
    return { mark: "line" as const, table: "modes", x: "state", y: `mode${k + 1}`, label: `mode ${k + 1}` };
  });
  findings.figures.push({ title: "The first modes", x: { label: "State" }, y: { label: "Mode" }, series });
  attach(findings, { basis });
}

function describePod(findings: Findings, found: Pod): void {
  const { modes, shares, mean } = found;
  findings.value("method", "pod");
  describeBasis(findings, "Singular values of the snapshots", found.singularValues, modes);
  findings.value("rank", found.rank, "1");
  for (const [name, share] of [
    ["shareOfValues", shares.values],
    ["shareOfSquares", shares.squares],
  ] as const) {
    findings.value(name, share[modes.columns - 1], "1");
    findings.column("singularValues", name, share, "1");
  }
  findings.value("projectionError", found.projectionError, "1");
  if (mean) attach(findings, { mean });
  warn(findings, found);
}

function reduce(
  { order, tolerance }: ModelReductionData,
  { model, snapshots }: Inputs,
  findings: Findings,
): ReducedModel | undefined {
  const modes = snapshots && pod(snapshots.matrix, snapshots.options);
  if (modes) describePod(findings, modes);
  if (!model) return undefined;
  if (modes) {
    const projected = galerkin(model, modes);
    if (modes.mean)
      attach(findings, { "state-offset": projected.stateOffset, "output-offset": projected.outputOffset });
    return projected;
  }
  const balanced = balancedTruncation(model, { order, tolerance });
  findings.value("method", "balanced-truncation");
  describeBasis(findings, "Hankel singular values", balanced.hankelSingularValues, balanced.basis);
  findings.value("errorBound", balanced.errorBound);
  return balanced;
}

/** Designs the regulator on the reduced model, and closes the loop around the full one. */
function regulate({ model, weights }: Inputs, reduced: ReducedModel, findings: Findings): void {
  if (!model || !weights) return;
  try {
    const design = lqr(reduced.model, weights);
    const gain = design.K.times(reduced.projection);
    warn(findings, design);
    attach(findings, { "reduced-gain": design.K, gain });
    if (model.A.rows > MOST_STATES_COMPARED) return;
    const { real, imaginary } = eigenvalues(
      model.A.rows,
      model.A.minus(requireMatrix(model.B, ["B"]).times(gain)).data,
    );
    const isStable = real.every((part, i) => (model.timeStep ? Math.hypot(part, imaginary[i]) < 1 : part < 0));
    findings.value("fullLoop", isStable ? "stable" : "unstable");
    if (!isStable)
      findings.warnings.push("The regulator does not stabilize the full model. Try a higher order, or a larger lqr.R.");
  } catch (error) {
    throw error instanceof OstwaldError && error.path.length === 0 ? withPath(error, ["lqr"]) : error;
  }
}

async function run(data: ModelReductionData, options: RunOptions): Promise<Findings> {
  const findings = new Findings();
  const inputs = await readInputs(data, { readFile: options.readFile, findings });
  const began = performance.now();
  try {
    checkpoint(options, 0);
    const reduced = reduce(data, inputs, findings);
    checkpoint(options, 0.5);
    if (reduced && inputs.model) {
      const { A, B, C, D } = reduced.model;
      warn(findings, reduced);
      attach(findings, {
        "reduced-A": A,
        "reduced-B": B,
        "reduced-C": C,
        "reduced-D": D,
        projection: reduced.projection,
      });
      findings.value("reducedModel", reduced.isStable ? "stable" : "unstable");
      findings.column("poles", "real", reduced.poles.real);
      findings.column("poles", "imaginary", reduced.poles.imaginary);
      if (inputs.model.A.rows <= MOST_STATES_COMPARED) compare(inputs.model, reduced, inputs, findings);
      else
        findings.warnings.push(
          `The full model has more than ${MOST_STATES_COMPARED} states, so nothing was checked against it.`,
        );
      findings.figures.push({
        title: "Poles of the reduced model",
        x: { label: "Real part" },
        y: { label: "Imaginary part" },
        series: [{ mark: "points", table: "poles", x: "real", y: "imaginary" }],
      });
      regulate(inputs, reduced, findings);
    }
    checkpoint(options, 1);
  } catch (error) {
    const key = error instanceof OstwaldError && KEYS.get(error.path[0]);
    throw key ? withPath(error, [...key, ...error.path.slice(1)]) : error;
  }
  findings.seconds = (performance.now() - began) / 1000;
  return findings;
}

export const modelReductionStudy: StudyKind<ModelReductionData> = { schema, run };
