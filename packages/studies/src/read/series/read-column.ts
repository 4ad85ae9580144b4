import { type FieldPath, InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { z } from "zod";
import { type Dimension, sameDimension, TEMPERATURE } from "../../quantity/dimension";
import { parseUnit, toSI } from "../../quantity/parse-unit";
import type { Unit } from "../../quantity/unit-table";
import { nameOrNumber } from "../table/read-sheets";
import { faultAt, numberOrGap } from "../table/sheet";
import type { DataTable } from "./data-table";

export const columnOptions = z.strictObject({
  column: nameOrNumber.describe("By its heading, or by its number from 1."),
  unit: z.string().optional().describe("The unit of the column. By default, the one that the file states."),
});

export interface DataColumn {
  /** In SI if `dimension` is known, and otherwise as written. `null` for an empty cell. */
  values: (number | null)[];
  dimension?: Dimension;
}

export interface Messages {
  notes: string[];
  warnings: string[];
}

/** A unit as a file writes it, if it is one. */
function statedUnit(text: string): Unit | undefined {
  // A legacy code page may have turned the degree sign into one or two other characters.
  const respelt = /^(?:deg\.? ?|[^ -~]{1,2})?c$/i.test(text)
    ? "degC"
    : /^(?:s|sec|min|h|hr|hours?|minutes?|seconds?|um|μm)$/i.test(text) || /^(?:[NUM]?M|1)\/(?:S|MIN|H)$/.test(text)
      ? text.toLowerCase()
      : text;
  try {
    // In a heading typed in capitals, ML is a millilitre and G a gram.
    const inLowerCase = (word: string): string => word.toLowerCase().replace(/l$/, "L");
    return parseUnit(respelt.replace(/\b(?:[MU]L|[KMU]?G|[CD]?M3)\b/g, inLowerCase), []);
  } catch {
    return undefined;
  }
}

function sameUnit(a: Unit, b: Unit): boolean {
  return (
    sameDimension(a.dimension, b.dimension) &&
    [1, 2].every((value) => Math.abs(toSI(value, a) / toSI(value, b) - 1) < 1e-9)
  );
}

/** A column of numbers in SI. The caller's unit overrides that of the heading, and a unit in a cell overrides both. */
export function readColumn(
  table: DataTable,
  options: z.infer<typeof columnOptions>,
  path: FieldPath,
  messages: Messages,
): DataColumn {
  const { index, heading, unit: headed } = table.locate({ column: options.column, path: [...path, "column"] });
  const inCells = new Map(
    table.rows.flatMap(({ units }) => (units?.[index] ? [[units[index], undefined as Unit | undefined] as const] : [])),
  );
  for (const text of inCells.keys()) inCells.set(text, statedUnit(text));
  const written = headed ?? [...inCells.keys()][0];
  const stated = written === undefined ? undefined : statedUnit(written);
  const given = options.unit === undefined ? undefined : parseUnit(options.unit, [...path, "unit"]);
  if (given && stated && !sameUnit(given, stated)) {
    if (sameDimension(given.dimension, TEMPERATURE) !== sameDimension(stated.dimension, TEMPERATURE)) {
      throw new InputError(
        "wrong-dimension",
        `${show(heading)} is in ${written}, which cannot be taken as ${options.unit}. Check the column.`,
        [...path, "unit"],
      );
    }
    messages.warnings.push(
      `The file gives ${show(heading)} in ${written}, but it was taken in ${options.unit}, as the study says.`,
    );
  }
  if (!given && written !== undefined && !stated) {
    messages.warnings.push(
      `${show(written)} is not a known unit, so ${show(heading)} was taken as it stands. Set unit to convert it.`,
    );
  }
  if (!given && stated) messages.notes.push(`Took ${show(heading)} in ${written}, as the file says.`);
  const unit = given ?? stated;

  const values = table.rows.map((row) => {
    const value = numberOrGap(row, index);
    const text = row.units?.[index];
    const own = text === undefined || text === written ? unit : inCells.get(text);
    if (own !== unit && !(own && unit && sameDimension(own.dimension, unit.dimension))) {
      throw faultAt(row.line, `${show(row.cells[index])} is not in a unit like the rest of ${show(heading)}.`);
    }
    const converted = own && !Number.isNaN(value) ? toSI(value, own) : value;
    if (Math.abs(converted) === Infinity) throw faultAt(row.line, `${show(row.cells[index])} is too large.`);
    return Number.isNaN(value) ? null : converted;
  });
  if (values.every((value) => value === null)) messages.warnings.push(`${show(heading)} has no values.`);
  return { values, dimension: unit?.dimension };
}
