import {
  completeConditions,
  type GrowthTable,
  type SurfaceMaterial,
  type TableOptions,
  tabulateGrowth,
} from "@ostwald/kmc-growth";
import { type FieldPath, InputError } from "@ostwald/numerics";
import { Findings } from "../../findings";
import { type Dimension, PURE, siUnit } from "../../quantity/dimension";
import type { Scope } from "../../quantity/scope";
import type { Figure } from "../../report/figure";
import type { Value } from "../../schema/value";
import type { RunOptions, StudyKind } from "../kind";
import { type Blame, buildFace, buildMaterial, buildOptions, LAYER_RATE, simulate, surfaceScope } from "./build";
import { type GrowthTableStudyData, schema } from "./table-schema";

const AXES = ["temperature", "saturationRatio", "concentration"] as const;

function buildGrid(data: GrowthTableStudyData, concentration: Dimension | undefined, scope: Scope): TableOptions {
  if (typeof data.faces !== "string") {
    const missing = !data.temperature
      ? "temperature"
      : !(data.saturationRatio ?? data.concentration) && "saturationRatio";
    if (missing) throw new InputError("missing-value", "faces of your own need this key, with from and to", [missing]);
  }
  const grid: TableOptions = { points: {} };
  for (const key of AXES) {
    const axis = data[key];
    if (!axis) continue;
    const read = (value: Value, path: FieldPath): number =>
      key === "temperature"
        ? scope.temperature(value, path)
        : scope.number(value, path, key === "concentration" ? concentration : PURE);
    grid[key] = [read(axis.from, [key, "from"]), read(axis.to, [key, "to"])];
    const points = scope.optionalNumber(axis.points, [key, "points"], PURE);
    grid.points = { ...grid.points, [key === "temperature" ? key : "saturationRatio"]: points };
  }
  return grid;
}

function describe(findings: Findings, table: GrowthTable, material: SurfaceMaterial, unit: string | undefined): void {
  const nodes = table.nodes().map((node) => completeConditions(material, node));
  const faces = Object.entries(table.data.faces);
  const column = (
    name: string,
    of: (face: (typeof faces)[number], node: number) => number | string,
    si?: string,
  ): void =>
    findings.column(
      "growth",
      name,
      faces.flatMap((face) => nodes.map((_, node) => of(face, node))),
      si,
    );
  const { solubility, layerThickness } = material;
  column("face", ([name]) => name);
  column("T", (_, node) => nodes[node].temperature, "K");
  column("S", (_, node) => nodes[node].saturationRatio as number, "1");
  if (solubility !== undefined) column("c", (_, node) => nodes[node].concentration as number, unit);
  column("rate", ([, { rate }], node) => rate[node], LAYER_RATE);
  column("rateError", ([, { standardError }], node) => standardError[node], LAYER_RATE);
  if (layerThickness !== undefined) column("velocity", ([, { rate }], node) => rate[node] * layerThickness, "m/s");
  const against = (face: string, x: string, label: string): Figure => ({
    title: `Face ${face}, against the ${label.toLowerCase()}`,
    x: { label },
    y: { label: "Growth rate" },
    series: [{ mark: "line", table: "growth", x, y: "rate", where: { face }, groupBy: "T" }],
  });
  findings.figures = faces.flatMap(([name]) => [
    against(name, "S", "Saturation ratio"),
    ...(solubility === undefined ? [] : [against(name, "c", "Concentration")]),
  ]);
  findings.value("faces", faces.length, "1");
  findings.value("nodes", nodes.length, "1");
  findings.files = { "growth-table.json": `${JSON.stringify(table.data)}\n` };
}

async function run(data: GrowthTableStudyData, runOptions: RunOptions): Promise<Findings> {
  const findings = new Findings();
  const scope = surfaceScope(data);
  const { faces } = data;
  const source =
    typeof faces === "string"
      ? faces
      : Object.fromEntries(
          Object.entries(faces).map(([name, face]) => [name, buildFace(face, ["faces", name], scope)]),
        );
  const { material, concentration } = buildMaterial(source, data, scope);
  const options = { ...buildOptions(data, scope, runOptions), ...buildGrid(data, concentration, scope) };
  const second = data.concentration ? "concentration" : "saturationRatio";
  const blame: Blame = {
    face: typeof faces === "string" ? undefined : (name): FieldPath => ["faces", name],
    conditions: [second],
    other: (path) => {
      const [key, part] = path;
      if (key === "points") return [part === "temperature" ? part : second, "points"];
      return typeof part === "number" ? [key, part === 0 ? "from" : "to"] : path;
    },
  };
  await simulate(
    findings,
    blame,
    () => tabulateGrowth(material, options),
    ({ table, errorEstimate }) => {
      describe(findings, table, material, concentration && siUnit(concentration));
      findings.value("errorEstimate", errorEstimate, "1");
    },
  );
  findings.warnings.push(...scope.warnings);
  return findings;
}

export const growthTableStudy: StudyKind<GrowthTableStudyData> = { schema, run };
