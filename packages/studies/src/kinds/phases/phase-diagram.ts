import { type Estimate, type PhaseDiagram, phaseDiagram } from "@ostwald/cell-model-mc";
import { requireInteger, requirePositive } from "@ostwald/numerics/internal";
import { z } from "zod";
import { Findings } from "../../findings";
import type { Curve } from "../../report/figure";
import { constant, either, header } from "../../schema/value";
import type { RunOptions, StudyKind } from "../kind";
import { addCost, addCurves, addEstimate, addRoute, DENSITY_AXIS, PRESSURE_AXIS } from "./describe";
import { maxSweepsKey, Reader, seedKey, systemKeys } from "./system";

const MOST_TEMPERATURES = 200;
const TEMPERATURE_AXIS = { label: "Temperature kT/ε" };

const schema = z
  .strictObject({
    ...header("phase-diagram"),
    ...systemKeys,
    temperatures: either("a list of temperatures, or { from: ..., to: ..., points: ... }", [
      z.array(constant("A value of kT/ε.")).min(1).max(MOST_TEMPERATURES),
      z.strictObject({
        from: constant("The first kT/ε."),
        to: constant("The last."),
        points: constant("So many, at even steps of 1/T.").default(12),
      }),
    ]).describe(
      "Where the solid's boundary is wanted. If they reach below the critical point, condensation is found too.",
    ),
    standardError: constant(
      "Of the difference of the chemical potentials at each point, in kT. Default 0.003.",
    ).optional(),
    maxSweeps: maxSweepsKey,
    seed: seedKey,
  })
  .describe("The lines of freezing, condensation and sublimation, with the critical and the triple point.");

type Data = z.output<typeof schema>;

function temperaturesOf({ temperatures }: Data, read: Reader): number[] {
  if (Array.isArray(temperatures)) return temperatures.map((value, i) => read.number(value, "temperatures", i));
  const [from, to] = (["from", "to"] as const).map((key) =>
    requirePositive(read.number(temperatures[key], "temperatures", key), ["temperatures", key]),
  );
  const points = requireInteger(
    read.number(temperatures.points, "temperatures", "points"),
    ["temperatures", "points"],
    2,
    MOST_TEMPERATURES,
  );
  return Array.from({ length: points }, (_, i) =>
    Number((1 / (1 / from + ((1 / to - 1 / from) * i) / (points - 1))).toPrecision(12)),
  );
}

function addLine<Key extends string>(
  findings: Findings,
  table: string,
  points: readonly ({ reducedTemperature: number } & Record<Key, Estimate>)[],
  keys: readonly Key[],
): void {
  if (points.length === 0) return;
  findings.column(
    table,
    "reducedTemperature",
    points.map(({ reducedTemperature }) => reducedTemperature),
    "1",
  );
  for (const key of keys) {
    findings.column(
      table,
      key,
      points.map((point) => point[key].value),
      "1",
    );
    findings.column(
      table,
      `${key}Error`,
      points.map((point) => point[key].standardError),
      "1",
    );
  }
}

type Point = readonly [density: number, temperature: number];

/** The edges of the two-phase regions, each as one line, joined at the triple and the critical point. */
function outlineOf({ freezing, condensation, criticalPoint, triplePoint }: PhaseDiagram): [string, Point[]][] {
  const meeting = triplePoint?.reducedTemperature.value ?? 0;
  const atTriple = (key: "vapourDensity" | "liquidDensity" | "solidDensity"): Point[] =>
    triplePoint ? [[triplePoint[key].value, meeting]] : [];
  const edge = (key: "fluidDensity" | "solidDensity", isAbove: boolean): Point[] =>
    freezing
      .filter(({ reducedTemperature }) => reducedTemperature >= meeting === isAbove)
      .map((point) => [point[key].value, point.reducedTemperature]);
  const side = (key: "vapourDensity" | "liquidDensity"): Point[] => [
    ...atTriple(key),
    ...condensation.map((point): Point => [point[key].value, point.reducedTemperature]),
  ];
  const top: Point[] = criticalPoint ? [[criticalPoint.density.value, criticalPoint.reducedTemperature.value]] : [];
  const lines: [string, Point[]][] = [
    ["solid", [...edge("solidDensity", false), ...atTriple("solidDensity"), ...edge("solidDensity", true)]],
    ["fluid", [...atTriple("liquidDensity"), ...edge("fluidDensity", true)]],
    [
      `vapour and liquid${criticalPoint?.metastable ? ", metastable" : ""}`,
      [...edge("fluidDensity", false), ...side("vapourDensity"), ...top, ...side("liquidDensity").reverse()],
    ],
    ["triple point", [...atTriple("vapourDensity"), ...atTriple("solidDensity")]],
  ];
  return lines.filter(([, points]) => points.length > 0);
}

function describe(diagram: PhaseDiagram, findings: Findings): void {
  const { criticalPoint, triplePoint, freezing, condensation } = diagram;
  addEstimate(findings, "criticalTemperature", criticalPoint?.reducedTemperature);
  addEstimate(findings, "criticalDensity", criticalPoint?.density);
  findings.value(
    "criticalPoint",
    criticalPoint ? (criticalPoint.metastable ? "metastable" : "stable") : "not in range",
  );
  addEstimate(findings, "tripleTemperature", triplePoint?.reducedTemperature);
  addEstimate(findings, "triplePressure", triplePoint?.betaPressure);
  addLine(findings, "freezing", freezing, ["betaPressure", "fluidDensity", "solidDensity"]);
  addLine(findings, "condensation", condensation, ["betaPressure", "vapourDensity", "liquidDensity"]);
  const outline = outlineOf(diagram).map(([phase, points]) => ({
    phase,
    density: points.map(([x]) => x),
    reducedTemperature: points.map(([, y]) => y),
  }));
  addCurves(findings, "outline", outline, ["density", "reducedTemperature"]);

  const lines = Object.entries({ freezing: "fluid and solid", condensation: "vapour and liquid" }).filter(
    ([table]) => table in findings.tables,
  );
  findings.figures.push(
    {
      title: "Temperature against density",
      x: DENSITY_AXIS,
      y: TEMPERATURE_AXIS,
      series: [{ mark: "line", table: "outline", x: "density", y: "reducedTemperature", groupBy: "phase" }],
    },
    {
      title: "Pressure against temperature",
      x: TEMPERATURE_AXIS,
      y: { ...PRESSURE_AXIS, log: true },
      series: lines.map(
        ([table, label]): Curve => ({ mark: "line", table, label, x: "reducedTemperature", y: "betaPressure" }),
      ),
    },
  );
  addRoute(findings, diagram);
  addCost(findings, diagram.cost);
}

async function run(data: Data, options: RunOptions): Promise<Findings> {
  const findings = new Findings();
  const read = new Reader(data);
  const settings = {
    ...read.system(),
    temperatures: temperaturesOf(data, read),
    standardError: read.optional(data.standardError, "standardError"),
    maxSweeps: read.optional(data.maxSweeps, "maxSweeps"),
  };
  describe(await read.solve(findings, options, (tasks) => phaseDiagram(settings, tasks)), findings);
  return findings;
}

export const phaseDiagramStudy: StudyKind<Data> = { schema, run };
