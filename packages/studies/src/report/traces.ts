import type { Cell, StudyResult } from "../result";
import { accumulate, bulk, densityOutline } from "./class-curves";
import { levelCells, shadedCells } from "./density-map";
import { type DisplayUnit, displayUnit, entry, formatCell, inUnit, largestMagnitude, unitOf } from "./display";
import type { Figure, Series } from "./figure";

/** One line, set of points or histogram, in the units shown. NaN stands for a gap. */
export interface Trace {
  mark: Series["mark"];
  label: string;
  /** Traces of one group share this number, and so their colour. */
  style: number;
  x: number[];
  y: number[];
  /** For a map, whose `x` and `y` hold the two edges of each rectangle. */
  shades?: number[];
  /** For a linear map, the values of its lightest and its darkest shade. */
  levels?: [number, number];
  /** For a trace of an earlier result, the position of that result in the list. */
  earlier?: number;
}

/** A figure with its numbers looked up. */
export interface Drawing {
  traces: Trace[];
  xUnit: string;
  yUnit: string;
  xRange: [number, number];
  yRange: [number, number];
  /** What is not drawn, and why. */
  remarks: string[];
}

/** Eight colours times four dash patterns. */
const MOST_STYLES = 32;
/** The share of a distribution that may lie beyond each end of the axis. */
const TAIL = 5e-4;
const MOST_STEPS = 300;

/** The rows of a series, by the label of their group. */
function groupRows(result: StudyResult, series: Series): Map<string, number[]> {
  const table = entry(result.tables, series.table);
  const conditions = Object.entries(series.where ?? {}).map(([name, value]) => ({ cells: entry(table, name), value }));
  const keys = series.groupBy === undefined ? undefined : entry(table, series.groupBy);
  const unit = displayUnit(unitOf(result, series.table, series.groupBy ?? ""), largestMagnitude(keys ?? []));
  const byKey = new Map<Cell, number[]>();
  const count = Object.values(table ?? {})[0]?.length ?? 0;
  for (let row = 0; row < count; row++) {
    if (!conditions.every(({ cells, value }) => cells?.[row] === value)) continue;
    const key = keys ? keys[row] : "";
    const rows = byKey.get(key);
    if (rows) rows.push(row);
    else byKey.set(key, [row]);
  }
  const groups = new Map<string, number[]>();
  for (const [key, rows] of byKey) {
    const label = typeof key === "number" ? `${series.groupBy} ${formatCell(key, unit)} ${unit.symbol}` : (key ?? "–");
    groups.set(groups.has(label) ? `${series.groupBy} ${key}` : label, rows);
  }
  return groups;
}

function lookUp(result: StudyResult, series: Series, rows: readonly number[]): Pick<Trace, "x" | "y"> {
  const numbers = (column: string): number[] => {
    const cells = entry(entry(result.tables, series.table), column) ?? [];
    const values = new Array<number>(rows.length).fill(Number.NaN);
    for (let i = 0; i < rows.length; i++) if (Number.isFinite(cells[rows[i]])) values[i] = cells[rows[i]] as number;
    return values;
  };
  if (series.mark === "map") {
    const shade = series.linear ? levelCells : shadedCells;
    return shade(series.xEdges.map(numbers), series.yEdges.map(numbers), numbers(series.weight));
  }
  return "amount" in series
    ? accumulate(numbers(series.lower), numbers(series.upper), numbers(series.amount))
    : { x: numbers(series.x), y: numbers(series.y) };
}

function collect(result: StudyResult, figure: Figure, remarks: string[], styles: Map<string, number>): Trace[] {
  const traces: Trace[] = [];
  figure.series.forEach((series, index) => {
    const groups = groupRows(result, series);
    for (const [group, rows] of groups) {
      const key = series.groupBy === undefined ? `series ${index}` : `group ${group}`;
      const style = styles.get(key) ?? styles.size;
      styles.set(key, style);
      if (style >= MOST_STYLES) continue;
      const label = [group.trim(), series.label].filter(Boolean).join(", ");
      const trace = { mark: series.mark, label, style, ...lookUp(result, series, rows) };
      if (trace.x.length > 0) traces.push(trace);
      else if (label) remarks.push(`${label}: empty.`);
    }
  });
  if (styles.size > MOST_STYLES) remarks.push(`The first ${MOST_STYLES} of ${styles.size} are drawn.`);
  return traces;
}

/** The least and the greatest value that the axis can show. The first exceeds the second if there is none. */
function extent(lists: readonly (readonly number[])[], log: boolean | undefined): [number, number] {
  let least = Infinity;
  let most = -Infinity;
  for (const values of lists) {
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (!Number.isFinite(value) || (log && value <= 0)) continue;
      least = Math.min(least, value);
      most = Math.max(most, value);
    }
  }
  return [least, most];
}

function isClasses({ mark }: Trace): boolean {
  return mark === "density" || mark === "cumulative";
}

function horizontalExtent(traces: readonly Trace[], log: boolean | undefined): [number, number] {
  const spans = traces.map((trace) => {
    if (!isClasses(trace)) return trace.x;
    const [from, to] = bulk(trace, TAIL);
    return [log && from <= 0 ? (trace.x.find((edge) => edge > 0) ?? to) : from, to];
  });
  const [least, most] = extent(spans, log);
  if (!traces.some(isClasses)) return [least, most];
  if (most - least < 0.01 * Math.abs(most)) return [least - 0.1 * Math.abs(least), most + 0.1 * (Math.abs(most) || 10)];
  return [!log && least > 0 && least < most / 3 ? 0 : least, most];
}

function unitFor(unit: string | undefined, [least, most]: readonly number[]): DisplayUnit {
  return displayUnit(unit, least <= most ? Math.max(Math.abs(least), Math.abs(most)) : 0);
}

/** A column that has the unit of an axis. */
function columnOn(series: Series, axis: "x" | "y"): string {
  if (series.mark === "map") return series[`${axis}Edges`][0];
  return "amount" in series ? series.lower : series[axis];
}

function axisUnit(result: StudyResult, figure: Figure, axis: "x" | "y"): string | undefined {
  const [first] = figure.series;
  return figure[axis].unit ?? (first && unitOf(result, first.table, columnOn(first, axis)));
}

/** What two figures must share to be drawn on the same axes. */
function signature(result: StudyResult, figure: Figure): string {
  const axes = (["x", "y"] as const).map((axis) => [figure[axis].label, axisUnit(result, figure, axis)]);
  return JSON.stringify([figure.title, figure.series[0]?.mark, axes]);
}

/**
 * Looks up the numbers of a figure, and puts them in units that suit them. Each of the `earlier` results that has the
 * same figure adds its traces, on the same axes, unless the figure is a map.
 */
export function resolveFigure(result: StudyResult, figure: Figure, earlier: readonly StudyResult[] = []): Drawing {
  const remarks: string[] = [];
  const styles = new Map<string, number>();
  const traces = collect(result, figure, remarks, styles);
  const [first] = figure.series;
  for (const [position, other] of first?.mark === "map" ? [] : earlier.entries()) {
    const same = other.figures.find((candidate) => signature(other, candidate) === signature(result, figure));
    if (same) traces.push(...collect(other, same, [], styles).map((trace) => ({ ...trace, earlier: position })));
  }
  const unitOn = (axis: "x" | "y"): string | undefined => axisUnit(result, figure, axis);
  const log = figure.x.log ?? false;
  const xExtent = horizontalExtent(traces, log);
  const xUnit = unitFor(unitOn("x"), xExtent);
  const yUnit = unitFor(
    unitOn("y"),
    extent(
      traces.map(({ y }) => y),
      figure.y.log,
    ),
  );
  const [from, to] = xExtent.map((x) => inUnit(x, xUnit));
  const finest = (log ? Math.log10(to) - Math.log10(from) : to - from) / MOST_STEPS;

  for (const trace of traces) {
    for (let i = 0; i < trace.x.length; i++) trace.x[i] = inUnit(trace.x[i], xUnit);
    if (!isClasses(trace)) {
      trace.y = trace.y.map((y) => inUnit(y, yUnit));
      continue;
    }
    const hidden = log ? trace.y[trace.x.findIndex((edge) => edge > 0)] : 0;
    if (trace.mark === "density" && hidden > 0.01) {
      remarks.push(`${trace.label || "Not drawn"}: ${Math.round(100 * hidden)}% is in a class that starts at zero.`);
    }
    if (trace.mark === "density" && hidden === 1) Object.assign(trace, { x: [], y: [] });
    else if (trace.mark === "density" && finest > 0) Object.assign(trace, densityOutline(trace, from, to, log, finest));
    for (let i = 0; i < trace.y.length; i++) trace.y[i] *= 100;
  }
  if (figure.y.log && traces.some(({ y }) => y.some((value) => value <= 0))) {
    remarks.push("Values of zero or less are not drawn.");
  }

  const [least, most] = extent(
    traces.map(({ y }) => y),
    figure.y.log,
  );
  const nearZero = !figure.y.log && least > 0 && least < most / 4;
  const per = log ? "decade" : xUnit.symbol || "unit of size";
  const shareUnit = first?.mark === "density" ? `% per ${per}` : first?.mark === "cumulative" ? "%" : undefined;
  const yRange: [number, number] = [nearZero ? 0 : least, most];
  return { traces, xUnit: xUnit.symbol, yUnit: shareUnit ?? yUnit.symbol, xRange: [from, to], yRange, remarks };
}
