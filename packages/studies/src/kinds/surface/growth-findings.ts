import type { GrowthDispersion, GrowthHistory, GrowthRate } from "@ostwald/kmc-growth";
import type { Findings } from "../../findings";
import type { Figure } from "../../report/figure";
import { LAYER_RATE } from "./build";

/** A larger lattice is shown by its corner. */
const MOST_SHOWN = 128;

function addRate(findings: Findings, rate: number, error: number | null, thickness: number | undefined): void {
  findings.value("rate", rate, LAYER_RATE);
  findings.value("rateError", error, LAYER_RATE);
  if (thickness !== undefined) findings.value("velocity", rate * thickness, "m/s");
}

function addSurface(findings: Findings, { heights, lattice, clock }: GrowthRate | GrowthHistory): void {
  findings.value("lattice", lattice, "1");
  findings.value("clock", clock);
  const side = Math.min(lattice, MOST_SHOWN);
  if (side < lattice) findings.notes.push(`The table surface holds ${side} of the ${lattice} sites along each side.`);
  const lowest = heights.reduce((least, height) => Math.min(least, height));
  const column = (name: string, of: (x: number, y: number) => number, unit: string): void => {
    const cells = Array.from({ length: side * side }, (_, k) => of(Math.floor(k / side), k % side));
    findings.column("surface", name, cells, unit);
  };
  column("x", (x) => x, "1");
  column("xUpper", (x) => x + 1, "1");
  column("y", (_, y) => y, "1");
  column("yUpper", (_, y) => y + 1, "1");
  column("height", (x, y) => heights[y * lattice + x] - lowest, "layers");
  findings.figures.push({
    title: "The surface at the end, in layers above its lowest site",
    x: { label: "Site" },
    y: { label: "Site" },
    series: [
      {
        mark: "map",
        table: "surface",
        xEdges: ["x", "xUpper"],
        yEdges: ["y", "yUpper"],
        weight: "height",
        linear: true,
      },
    ],
  });
}

export function describeSteady(findings: Findings, result: GrowthRate, thickness: number | undefined): void {
  addRate(findings, result.rate, result.standardError, thickness);
  findings.value("roughness", result.roughness, "layers");
  addSurface(findings, result);
}

export function describeDispersion(findings: Findings, result: GrowthDispersion, thickness: number | undefined): void {
  addRate(findings, result.rate, result.standardError, thickness);
  findings.value("rateSd", result.rateSd, LAYER_RATE);
  findings.value("variation", result.variation, "1");
  for (const [name, key, unit] of [
    ["S", "saturationRatio", "1"],
    ["share", "share", "1"],
    ["rate", "rate", LAYER_RATE],
    ["rateError", "standardError", LAYER_RATE],
  ] as const) {
    findings.column(
      "crystals",
      name,
      result.crystals.map((crystal) => crystal[key]),
      unit,
    );
  }
  findings.figures.push({
    title: "From the slowest crystals to the fastest",
    x: { label: "Saturation ratio that the crystal sees" },
    y: { label: "Growth rate" },
    series: [{ mark: "points", table: "crystals", x: "S", y: "rate" }],
  });
}

/** The summary is that of the last time in `result`; the history has the first `temperatures.length`. */
export function describeHistory(
  findings: Findings,
  result: GrowthHistory,
  temperatures: readonly number[],
  thickness: number | undefined,
): void {
  const { times, height, standardError, roughness } = result;
  const last = times.length - 1;
  addRate(findings, height[last] / times[last], standardError && standardError[last] / times[last], thickness);
  findings.value("height", height[last], "layers");
  findings.value("heightError", standardError?.[last] ?? null, "layers");
  if (thickness !== undefined) findings.value("growth", height[last] * thickness, "m");
  findings.value("roughness", roughness[last], "layers");
  const column = (name: string, unit: string, of: (row: number) => number | null): void =>
    findings.column(
      "history",
      name,
      temperatures.map((_, row) => of(row)),
      unit,
    );
  column("t", "s", (row) => times[row]);
  column("T", "K", (row) => temperatures[row]);
  column("height", "layers", (row) => height[row]);
  column("heightError", "layers", (row) => standardError?.[row] ?? null);
  column("rate", LAYER_RATE, (row) => (height[row] - (height[row - 1] ?? 0)) / (times[row] - (times[row - 1] ?? 0)));
  column("roughness", "layers", (row) => roughness[row]);
  const inTime = (title: string, label: string, y: string): Figure => ({
    title,
    x: { label: "Time" },
    y: { label },
    series: [{ mark: "line", table: "history", x: "t", y }],
  });
  findings.figures.push(
    inTime("Growth", "Mean height", "height"),
    inTime("Growth rate since the output before", "Growth rate", "rate"),
    inTime("Temperature", "Temperature", "T"),
    inTime("Roughness", "Roughness", "roughness"),
  );
  addSurface(findings, result);
}
