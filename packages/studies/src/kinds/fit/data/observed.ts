import { type FieldPath, InputError } from "@ostwald/numerics";
import { requirePositive, show } from "@ostwald/numerics/internal";
import { type Dimension, describeDimension, PURE, sameDimension } from "../../../quantity/dimension";
import { parseUnit, toSI } from "../../../quantity/parse-unit";
import { plainScope } from "../../../quantity/scope";
import { splitQuantity } from "../../../quantity/split-quantity";
import type { Value } from "../../../schema/value";
import type { ObservedData } from "../schema";
import type { MeasuredRun, ObservedSeries } from "./measured-run";
import type { WantedColumn } from "./source";

const DEFAULT_SHARE = 0.05;

/** A column within one run. */
export interface Cells {
  readonly t: readonly number[];
  readonly lines: readonly number[];
  readonly values: readonly (number | null)[];
  readonly dimension?: Dimension;
}

/** A standard deviation is a difference, so 0.1 degC is 0.1 K. */
function asDifference(unit: string, path: FieldPath): string {
  const { offset, factor } = parseUnit(unit, path);
  if (offset && factor !== 1) throw new InputError("invalid-unit", "give a difference of temperature in K", path);
  return offset ? "K" : unit;
}

/** The column of errors, if there is one. It has the unit of the values unless it states its own. */
export function errorColumn({ sd, unit }: ObservedData, path: FieldPath): WantedColumn | undefined {
  if (typeof sd !== "object") return undefined;
  const own = sd.unit ?? unit;
  return {
    options: { column: sd.column, unit: own && asDifference(own, [...path, "sd", "unit"]) },
    path: [...path, "sd"],
  };
}

function requireLike(given: Dimension | undefined, { dimension }: Cells, written: string, path: FieldPath): void {
  if (sameDimension(given ?? PURE, dimension ?? PURE)) return;
  const wanted = dimension
    ? `${describeDimension(dimension)}, like the column`
    : "a bare number, since the column has no unit";
  throw new InputError(given ? "wrong-dimension" : "missing-unit", `expected ${wanted}, got ${written}`, path);
}

function errorOf(sd: Value, cells: Cells, path: FieldPath): (row: number) => number | null {
  const quantity = typeof sd === "string" ? splitQuantity(sd) : undefined;
  if (!quantity) {
    requireLike(undefined, cells, show(sd), path);
    const value = requirePositive(plainScope().number(sd, path), path);
    return () => value;
  }
  const unit = parseUnit(asDifference(quantity.unit, path), path);
  const value = toSI(requirePositive(quantity.amount, path), unit);
  if (quantity.unit === "%") return (row) => value * Math.abs(cells.values[row] ?? 0);
  requireLike(unit.dimension, cells, show(sd), path);
  return () => value;
}

/** The filled cells of a column, with their errors. */
export function observedSeries(
  name: string,
  data: ObservedData,
  path: FieldPath,
  cells: Cells,
  errors?: Cells,
): ObservedSeries {
  const sdPath = [...path, "sd"];
  if (errors) requireLike(errors.dimension, cells, "a column in another unit, or none", sdPath);
  const rows = [...cells.t.keys()].filter((row) => cells.values[row] !== null);
  const errorAt =
    typeof data.sd === "object" || data.sd === undefined
      ? errors && ((row: number): number | null => errors.values[row])
      : errorOf(data.sd, cells, sdPath);
  const checkedError = (row: number): number => {
    const error = errorAt?.(row) ?? 0;
    if (error > 0) return error;
    const detail = `the error at line ${cells.lines[row]} is empty or not above zero. Give one fixed error instead.`;
    throw new InputError("invalid-value", detail, sdPath);
  };
  return {
    name,
    path,
    expression: data.expression ?? name,
    dimension: cells.dimension,
    t: rows.map((row) => cells.t[row]),
    measured: rows.map((row) => cells.values[row] as number),
    sd: errorAt && rows.map(checkedError),
  };
}

/** Gives the series that have no errors the default ones, and says which names those are. */
export function fillErrors(runs: readonly MeasuredRun[]): string[] {
  const all = runs.flatMap(({ series }) => series);
  const names = [...new Set(all.filter(({ sd }) => !sd).map(({ name }) => name))];
  for (const name of names) {
    const own = all.filter((series) => series.name === name);
    const values = own.flatMap(({ measured }) => measured);
    const typical = Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);
    for (const series of own) series.sd ??= series.t.map(() => DEFAULT_SHARE * typical || 1);
  }
  return names;
}
