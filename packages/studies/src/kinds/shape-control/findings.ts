import type { CrystalStatistics, ShapeSimulation, ShapeSnapshot } from "@ostwald/crystallizer";
import type { Findings } from "../../findings";
import type { Cell } from "../../result";

export interface PolicyRun {
  readonly label: string;
  readonly result: ShapeSimulation;
}

type Quantity<Of> = readonly [name: string, unit: string | undefined, read: (of: Of) => Cell | undefined];

function snapshotQuantities(faces: readonly string[], concentration: string): Quantity<ShapeSnapshot>[] {
  const units = {
    t: "s",
    T: "K",
    jacket: "K",
    c: concentration,
    sigma: "1",
    growthRatio: "1",
    meanAspect: "1",
    aspectSd: "1",
    count: "1",
    nucleated: "1",
    meanVolume: "m3",
  };
  return [
    ...Object.entries(units).map(
      ([name, unit]): Quantity<ShapeSnapshot> => [name, unit, (at) => at[name as keyof typeof units]],
    ),
    ...faces.map((name, f): Quantity<ShapeSnapshot> => [`h${name}`, "m", (at) => at.meanSizes?.[f]]),
  ];
}

function outcomeQuantities(concentration: string): Quantity<ShapeSimulation>[] {
  return [
    ["status", undefined, ({ status }) => status],
    ["meanAspect", "1", ({ final }) => final.meanAspect],
    ["aspectSd", "1", ({ final }) => final.aspectSd],
    ["batchTime", "s", ({ final }) => final.t],
    ["c", concentration, ({ final }) => final.c],
    ["T", "K", ({ final }) => final.T],
    ["count", "1", ({ final }) => final.count],
    ["nucleated", "1", ({ final }) => final.nucleated],
    ["meanSize", "m", ({ distributions }) => distributions?.size.mean],
    ["medianSize", "m", ({ distributions }) => distributions?.size.p50],
    ["span", "1", ({ distributions }) => distributions?.size.span],
    ["volumeCv", "1", ({ distributions: all }) => all && all.volume.sd / all.volume.mean],
    ["volumeSpan", "1", ({ distributions }) => distributions?.volume.span],
  ];
}

function addRows<Of>(
  findings: Findings,
  table: string,
  rows: readonly Of[],
  quantities: readonly Quantity<Of>[],
): void {
  for (const [name, unit, read] of quantities)
    findings.column(
      table,
      name,
      rows.map((row) => read(row) ?? null),
      unit,
    );
}

function addClasses(findings: Findings, table: string, parts: readonly CrystalStatistics[], unit: string): void {
  for (const key of ["lower", "upper", "count"] as const) {
    findings.column(
      table,
      key,
      parts.flatMap((part) => [...part[key]]),
      key === "count" ? "1" : unit,
    );
  }
}

export function describeBatch(findings: Findings, result: ShapeSimulation, concentration: string): void {
  const { faces, final, distributions, momentModel } = result;
  for (const [name, unit, read] of outcomeQuantities(concentration)) findings.value(name, read(result) ?? null, unit);
  findings.value("meanVolume", final.meanVolume, "m3");
  for (const [f, name] of faces.entries()) findings.value(`h${name}`, final.meanSizes?.[f] ?? null, "m");
  if (result.errorEstimate !== null) findings.value("errorEstimate", result.errorEstimate, "1");
  findings.value("balanceError", result.balanceError, "1");
  addRows(findings, "history", result.history, snapshotQuantities(faces, concentration));
  if (distributions) {
    addClasses(findings, "distribution", [distributions.size], "m");
    addClasses(findings, "shapeDistribution", [distributions.aspect], "1");
    addClasses(findings, "volumeDistribution", [distributions.volume], "m3");
  }
  if (!momentModel) return;
  for (const [name, cells] of Object.entries(momentModel))
    findings.column("momentModel", name, cells, findings.units.history[name]);
  for (const [name, key] of [
    ["momentCountGap", "count"],
    ["momentAspectGap", "meanAspect"],
    ["momentConcentrationGap", "c"],
  ] as const) {
    const [model, plant] = [momentModel[key].at(-1), final[key]];
    findings.value(name, model && plant ? model / plant - 1 : null, "1");
  }
}

export function describePolicies(findings: Findings, runs: readonly PolicyRun[], concentration: string): void {
  const results = runs.map(({ result }) => result);
  const labels = (rows: (result: ShapeSimulation) => number): string[] =>
    runs.flatMap(({ label, result }) => new Array<string>(rows(result)).fill(label));
  findings.column(
    "policies",
    "name",
    labels(() => 1),
  );
  addRows(findings, "policies", results, outcomeQuantities(concentration));
  findings.column(
    "policyHistory",
    "policy",
    labels(({ history }) => history.length),
  );
  addRows(
    findings,
    "policyHistory",
    results.flatMap(({ history }) => history),
    snapshotQuantities(results[0].faces, concentration),
  );
  for (const [table, key, unit] of [
    ["policySizes", "size", "m"],
    ["policyShapes", "aspect", "1"],
  ] as const) {
    findings.column(
      table,
      "policy",
      labels(({ distributions }) => distributions?.[key].count.length ?? 0),
    );
    addClasses(
      findings,
      table,
      results.flatMap(({ distributions }) => distributions?.[key] ?? []),
      unit,
    );
  }
}
