import type { GrowthMeasurement } from "@ostwald/kmc-growth";
import { type FieldPath, InputError } from "@ostwald/numerics";
import { requirePositive } from "@ostwald/numerics/internal";
import { type Dimension, LENGTH, PURE, RATE, sameDimension, TEMPERATURE, times } from "../../quantity/dimension";
import type { Scope } from "../../quantity/scope";
import { readDataColumns } from "../../read/data-columns";
import { readData, type Source } from "../fit/data/source";
import type { BuiltMaterial } from "./build";
import type { SurfaceFitData } from "./fit-schema";

const KEYS = ["temperature", "concentration", "saturationRatio", "rate", "sd"] as const;
type Key = (typeof KEYS)[number];
const SPEED = times(LENGTH, RATE);

/** What turns a value of this dimension into the library's unit. */
function factorOf(
  key: Key,
  dimension: Dimension | undefined,
  written: unknown,
  path: FieldPath,
  { material, concentration }: BuiltMaterial,
  scope: Scope,
): number {
  if (!dimension) {
    if (key === "saturationRatio" || key === "concentration") return 1;
    const units = key === "temperature" ? "degC or K" : "um/min, or 1/s for layers a second";
    throw new InputError("missing-unit", `this needs a unit, such as ${units}`, path);
  }
  const isRate = key === "rate" || key === "sd";
  if (isRate && sameDimension(dimension, RATE)) return 1;
  const expected = { temperature: TEMPERATURE, concentration, saturationRatio: PURE, rate: SPEED, sd: SPEED }[key];
  if (expected) scope.units.require(dimension, expected, written, path);
  if (!isRate) return 1;
  if (material.layerThickness !== undefined) return 1 / requirePositive(material.layerThickness, ["layerThickness"]);
  throw new InputError("missing-value", "this key is missing, but the measured rates are speeds", ["layerThickness"]);
}

/** The measurements in layers a second, and for those of a file the line of each. */
export async function readMeasurements(
  { data }: SurfaceFitData,
  built: BuiltMaterial,
  scope: Scope,
  source: Source,
): Promise<{ measurements: GrowthMeasurement[]; lines?: number[] }> {
  const measurement = (value: (key: Key) => number | undefined): GrowthMeasurement =>
    Object.fromEntries(KEYS.map((key) => [key, value(key)])) as Record<Key, number>;
  if (Array.isArray(data)) {
    const measurements = data.map((row, k) =>
      measurement((key) => {
        const [value, path] = [row[key], ["data", k, key]];
        if (value === undefined) return undefined;
        return scope.number(value, path) * factorOf(key, scope.dimensionOf(value, path), value, path, built, scope);
      }),
    );
    return { measurements };
  }
  const { file, sheet, decimal } = data;
  const wanted = KEYS.flatMap((key) => (data[key] ? [{ key, options: data[key], path: ["data", key] }] : []));
  const { columns, lines } = await readData(source, file, ["data"], wanted, (bytes, columns) =>
    readDataColumns(bytes, file, { sheet, decimal, columns }),
  );
  const values = new Map(
    wanted.map(({ key, options, path }, j) => {
      const factor = factorOf(
        key,
        columns[j].dimension,
        options.unit ?? options.column,
        [...path, "unit"],
        built,
        scope,
      );
      return [key, columns[j].values.map((value) => (value === null ? null : value * factor))];
    }),
  );
  const rows = lines.flatMap((_, row) => (values.get("rate")?.[row] === null ? [] : [row]));
  if (rows.length === 0) throw new InputError("missing-value", `${file}: the column has no values`, ["data", "rate"]);
  if (rows.length < lines.length)
    source.findings.notes.push(`${file}: left out ${lines.length - rows.length} rows with no rate.`);
  const measurements = rows.map((row) =>
    measurement((key) => {
      const value = values.get(key)?.[row];
      if (value !== null) return value;
      throw new InputError("missing-value", `${file}, line ${lines[row]}: the cell has no value`, ["data", key]);
    }),
  );
  return { measurements, lines: rows.map((row) => lines[row]) };
}
