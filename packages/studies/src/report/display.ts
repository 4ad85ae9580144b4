import type { Cell, StudyResult } from "../result";

/** A unit for people. A value v in SI is shown as v / size - offset. */
export interface DisplayUnit {
  readonly symbol: string;
  readonly size: number;
  readonly offset: number;
}

/** For each SI unit, the units shown in its place: [symbol, size in SI, the least magnitude that it is used for]. */
const LADDERS = new Map<string, readonly (readonly [string, number, number])[]>(
  Object.entries({
    m: [
      ["m", 1, 1],
      ["mm", 1e-3, 1e-2],
      ["µm", 1e-6, 1e-7],
      ["nm", 1e-9, 0],
    ],
    s: [
      ["d", 86400, 432000],
      ["h", 3600, 18001],
      ["min", 60, 300],
      ["s", 1, 0.1],
      ["ms", 1e-3, 1e-4],
      ["µs", 1e-6, 0],
    ],
    kg: [
      ["kg", 1, 1],
      ["g", 1e-3, 1e-3],
      ["mg", 1e-6, 1e-6],
      ["µg", 1e-9, 0],
    ],
    m3: [
      ["m³", 1, 1],
      ["L", 1e-3, 1e-3],
      ["mL", 1e-6, 1e-8],
      ["µm³", 1e-18, 1e-21],
      ["nm³", 1e-27, 0],
    ],
    "J/mol": [
      ["kJ/mol", 1e3, 1e3],
      ["J/mol", 1, 0],
    ],
    V: [
      ["V", 1, 1],
      ["mV", 1e-3, 0],
    ],
    m2: [
      ["m²", 1, 1e-14],
      ["nm²", 1e-18, 0],
    ],
    "mol/m3": [
      ["M", 1e3, 100],
      ["mM", 1, 0],
    ],
    "kg/s": [
      ["kg/s", 1, 1],
      ["kg/h", 1 / 3600, 1 / 3600],
      ["g/h", 1e-3 / 3600, 0],
    ],
    "m3/s": [
      ["m³/h", 1 / 3600, 1 / 3600],
      ["L/h", 1e-3 / 3600, 0],
    ],
    "m/s": [
      ["m/s", 1, 1e-3],
      ["µm/min", 1e-6 / 60, 0],
    ],
  } as const),
);

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

export function superscript(power: number | string): string {
  return String(power).replace(/[-\d]/g, (character) => (character === "-" ? "⁻" : SUPERSCRIPTS[Number(character)]));
}

/** The unit in which to show values of `unit` whose largest magnitude is `largest`. */
export function displayUnit(unit: string | undefined, largest: number): DisplayUnit {
  // Small values in kelvin are differences, or too cold for Celsius to help.
  if (unit === "K" && largest > 150) return { symbol: "°C", size: 1, offset: 273.15 };
  const rung = largest > 0 ? LADDERS.get(unit ?? "")?.find(([, , least]) => largest >= least) : undefined;
  if (rung) return { symbol: rung[0], size: rung[1], offset: 0 };
  const symbol = unit === undefined || unit === "1" ? "" : unit.replace(/(?<=[A-Za-z])\d+/g, superscript);
  return { symbol, size: 1, offset: 0 };
}

export function inUnit(value: number, { size, offset }: DisplayUnit): number {
  return offset === 0 ? value / size : Number((value / size - offset).toFixed(10));
}

export function largestMagnitude(cells: readonly Cell[]): number {
  let largest = 0;
  for (const cell of cells) if (typeof cell === "number" && Math.abs(cell) > largest) largest = Math.abs(cell);
  return largest;
}

/** An own entry of a record. Names come from studies, and may be "constructor". */
export function entry<Value>(record: Readonly<Record<string, Value>> | undefined, name: string): Value | undefined {
  return record !== undefined && Object.hasOwn(record, name) ? record[name] : undefined;
}

export function unitOf(result: StudyResult, table: string, column: string): string | undefined {
  return entry(entry(result.units, table), column);
}

export function formatNumber(value: number, digits: number = 4): string {
  if (Number.isInteger(value) && Math.abs(value) < 1e6) return String(value);
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size >= 1e6 || size < 1e-3 ? rounded.toExponential().replace("e+", "e") : String(rounded);
}

export function formatCell(cell: Cell, unit: DisplayUnit): string {
  return typeof cell === "number" ? formatNumber(inUnit(cell, unit)) : (cell ?? "–");
}

/** One value of the summary with its unit, such as "74.8 µm". */
export function formatSummaryValue(result: StudyResult, name: string): string {
  const cell = result.summary[name];
  if (typeof cell !== "number") return cell ?? "not known";
  if (name === "errorEstimate" || name === "balanceError") return formatNumber(cell, 2);
  const unit = displayUnit(unitOf(result, "summary", name), Math.abs(cell));
  return `${formatCell(cell, unit)} ${unit.symbol.replace(/^1\//, "/")}`.trim();
}

/** Some rows of a table as text, in units that suit each column. `numeric` columns are set to the right. */
export function formatColumns(
  result: StudyResult,
  table: string,
  rows: readonly number[],
): { heading: string; numeric: boolean; cells: string[] }[] {
  const columns = Object.entries(result.tables[table]).map(([name, cells]) => ({
    name,
    cells,
    si: unitOf(result, table, name),
  }));
  // Columns of one quantity are there to be compared, so they share a unit.
  const largest = new Map<string | undefined, number>();
  for (const { cells, si } of columns) largest.set(si, Math.max(largest.get(si) ?? 0, largestMagnitude(cells)));
  return columns.map(({ name, cells, si }) => {
    const unit = displayUnit(si, si === "K" ? largestMagnitude(cells) : (largest.get(si) ?? 0));
    return {
      heading: unit.symbol ? `${name} (${unit.symbol})` : name,
      numeric: cells.every((cell) => typeof cell !== "string"),
      cells: rows.map((row) => formatCell(cells[row] ?? null, unit)),
    };
  });
}

export function rowCount(result: StudyResult, table: string): number {
  return Object.values(result.tables[table])[0]?.length ?? 0;
}

/** In a table that runs in time, a name belongs to a series and not to a row. */
function hasNamedRows(table: object): boolean {
  return "name" in table && !("t" in table);
}

/** The tables in which each row is a run of its own. They are wide and long, and so are shown last. */
export function runTables({ tables }: StudyResult): string[] {
  return Object.keys(tables).filter((name) => "status" in tables[name] && "message" in tables[name]);
}

/** The tables to show row by row: those that no figure draws on, and those of named rows. */
export function undrawnTables(result: StudyResult): string[] {
  const drawn = new Set(result.figures.flatMap(({ series }) => series.map(({ table }) => table)));
  return Object.keys(result.tables)
    .filter((table) => !runTables(result).includes(table))
    .filter((table) => (!drawn.has(table) || hasNamedRows(result.tables[table])) && rowCount(result, table) > 0);
}
