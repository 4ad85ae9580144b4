import type { ReactorControl, ReactorHistory } from "@ostwald/reduced-order";
import type { Findings } from "../../findings";
import type { Figure } from "../../report/figure";
import type { Units } from "./build";

const MOST_FRAMES = 101;
const SHAPES = 5;
/** The field ends where no place is further from its last value than this share of the uncontrolled change. */
const STILL = 2e-3;

function addResponse(findings: Findings, { controlled, uncontrolled }: ReactorControl, units: Units): void {
  findings.column("response", "t", controlled.t, units.time);
  const figure = (title: string, name: "u" | "y"): Figure => {
    const other = `${name}Uncontrolled`;
    findings.column("response", name, controlled[name], units.concentration);
    findings.column("response", other, uncontrolled[name], units.concentration);
    const series = [
      { mark: "line", table: "response", x: "t", y: name, label: "controlled" },
      { mark: "line", table: "response", x: "t", y: other, label: "no control" },
    ] as const;
    return { title, x: { label: "Time" }, y: { label: "Concentration" }, series: [...series] };
  };
  findings.figures.push(figure("The feed", "u"), figure("The outlet", "y"));
}

/** Even rows of the histories, over the span in which either field still moves. */
function framesOf(runs: readonly ReactorHistory[]): number[] {
  const { t, field } = runs[1];
  const gap = ({ field }: ReactorHistory, row: number): number => {
    const last = field.row(field.rows - 1);
    return field.row(row).reduce((most, U, k) => Math.max(most, Math.abs(U - last[k])), 0);
  };
  const still = STILL * gap(runs[1], 0);
  const last = Math.min(1 + t.findLastIndex((_, row) => runs.some((run) => gap(run, row) > still)), field.rows - 1);
  const stride = Math.ceil(last / (MOST_FRAMES - 1)) || 1;
  const rows = Array.from({ length: Math.ceil(last / stride) + 1 }, (_, k) => Math.min(k * stride, field.rows - 1));
  return rows.filter((row, k) => k === 0 || t[row] > t[rows[k - 1]]);
}

/** A row for each time and place, with the rectangle that it stands for. */
function addField(findings: Findings, { controlled, uncontrolled }: ReactorControl, units: Units): void {
  const frames = framesOf([controlled, uncontrolled]);
  const places = [...controlled.z];
  const column = (name: string, value: (frame: number, place: number) => number, unit?: string): void => {
    const cells = frames.flatMap((_, frame) => places.map((_, place) => Number(value(frame, place).toPrecision(7))));
    findings.column("field", name, cells, unit);
  };
  const times = frames.map((row) => controlled.t[row]);
  const edge = (values: number[], k: number, side: number): number => (values[k] + (values[k + side] ?? values[k])) / 2;
  column("t", (frame) => times[frame], units.time);
  column("z", (_, place) => places[place], units.length);
  column("U", (frame, place) => controlled.field.get(frames[frame], place), units.concentration);
  column("UUncontrolled", (frame, place) => uncontrolled.field.get(frames[frame], place), units.concentration);
  for (const [name, side] of Object.entries({ Lower: -1, Upper: 1 })) {
    column(`t${name}`, (frame) => edge(times, frame, side), units.time);
    column(`z${name}`, (_, place) => edge(places, place, side), units.length);
  }
  if (frames.length < 2) return;
  const map = (title: string, weight: string): Figure => ({
    title,
    x: { label: "Time" },
    y: { label: "Distance from the inlet" },
    series: [
      { mark: "map", table: "field", xEdges: ["tLower", "tUpper"], yEdges: ["zLower", "zUpper"], weight, linear: true },
    ],
  });
  findings.figures.push(map("Concentration, controlled", "U"), map("Concentration, no control", "UUncontrolled"));
}

function addModes(findings: Findings, { pod, positions }: ReactorControl, units: Units): void {
  const significant = (values: Float64Array): Float64Array => values.subarray(0, pod.rank);
  findings.column(
    "modes",
    "mode",
    significant(pod.singularValues).map((_, k) => k + 1),
    "1",
  );
  findings.column("modes", "singularValue", significant(pod.singularValues), units.concentration);
  findings.column("modes", "shareOfValues", significant(pod.shares.values), "1");
  findings.column("modes", "shareOfSquares", significant(pod.shares.squares), "1");
  findings.column("modeShapes", "z", positions, units.length);
  const series = Array.from({ length: Math.min(SHAPES, pod.modes.columns) }, (_, k) => {
    const shape = pod.modes.column(k);
    const y = `mode${k + 1}`;
    // A mode's sign is arbitrary.
    findings.column("modeShapes", y, shape[0] < 0 ? shape.map((value) => -value) : shape, "1");
    return { mark: "line" as const, table: "modeShapes", x: "z", y, label: `mode ${k + 1}` };
  });
  findings.figures.push(
    { title: "The first POD modes", x: { label: "Distance from the inlet" }, y: { label: "Mode" }, series },
    {
      title: "Singular values of the snapshots",
      x: { label: "Mode" },
      y: { label: "Singular value", log: true },
      series: [{ mark: "points", table: "modes", x: "mode", y: "singularValue" }],
    },
  );
}

export function describeControl(findings: Findings, result: ReactorControl, units: Units): void {
  const { controlled, uncontrolled, regulator } = result;
  findings.value("cost", controlled.cost, units.cost);
  findings.value("uncontrolledCost", uncontrolled.cost, units.cost);
  findings.value("predictedCost", result.predictedCost, units.cost);
  findings.value("inputBefore", result.inputBefore, units.concentration);
  findings.value("inputAfter", result.inputAfter, units.concentration);
  findings.value("settledAt", controlled.settlingTime, units.time);
  findings.value("uncontrolledSettledAt", uncontrolled.settlingTime, units.time);
  findings.value("states", result.positions.length, "1");
  if (regulator) findings.value("order", regulator.poles.real.length, "1");
  findings.value("errorEstimate", result.errorEstimate, "1");
  addResponse(findings, result, units);
  addField(findings, result, units);
  addModes(findings, result, units);
  if (regulator) {
    findings.column("regulator", "z", result.positions, units.length);
    findings.column("regulator", "gain", regulator.gain, "1");
    findings.column("regulator", "target", regulator.target, units.concentration);
    findings.figures.push({
      title: "The regulator's gain on each node",
      x: { label: "Distance from the inlet" },
      y: { label: "Gain" },
      series: [{ mark: "line", table: "regulator", x: "z", y: "gain" }],
    });
  }
  findings.warnings.push(...result.warnings.map(({ message }) => message));
}
