import { show } from "@ostwald/numerics/internal";
import { parseNumber } from "../table/numbers";
import { type DecimalMark, faultAt, hasNumber, type Row } from "../table/sheet";
import { lengthUnitIn, simplify } from "./headings";
import { metresPer } from "./length-unit";
import type { Meaning, SizeRecord } from "./record";

/** One size, or a range whose open end is 0 or Infinity. */
interface SizeCell {
  from: number;
  to?: number;
  unit?: string;
}

const PAN = /^(?:pan|bottom|receiver|base|fines|boden|pfanne|fond|fondo|fundo|底盘|筛底)(?: pan)?$/;
const RANGE =
  /^(?:([<>≤≥])=? ?([\d.,]+)|[[(]?([\d.,]+) ?(?:\p{L}m ?)?(?:-|–|—|to|\.\.\.?|~) ?([\d.,]+)[\])]?)( ?\p{L}+)?$/u;

/** A sieve fraction: -125+63 passes 125 and is retained on 63. */
const FRACTION = /^(?:- ?([\d.,]+) ?\/? ?\+ ?([\d.,]+)|\+ ?([\d.,]+) ?\/? ?- ?([\d.,]+))/;

/** The size in a cell such as `63`, `63 µm`, `63-125`, `-125+63`, `<63` or `pan`. */
export function sizeCell(row: Row, column: number, decimal: DecimalMark): SizeCell | undefined {
  if (hasNumber(row, column)) {
    const written = row.units?.[column];
    const unit = written === undefined ? undefined : lengthUnitIn(simplify(written))?.unit;
    return written !== undefined && unit === undefined ? undefined : { from: row.values[column], unit };
  }
  const cell = row.cells[column] ?? "";
  if (row.comment || cell.length > 40) return undefined;
  // The pan has a name, but no opening.
  if (/^-*$/.test(cell)) return PAN.test(row.cells[column - 1]?.toLowerCase() ?? "") ? { from: 0 } : undefined;
  const text = cell.toLowerCase().replace(FRACTION, "$1$3-$2$4");
  if (PAN.test(text)) return { from: 0 };
  const range = RANGE.exec(text);
  if (!range) return undefined;
  const [, sign, bound, first, second, written] = range;
  const unit = written && lengthUnitIn(simplify(written))?.unit;
  // "500 µm - 1 mm" has two units.
  if (written && (!unit || (/\p{L}m ?[-–—t.~]/u.test(text) && text.split(written.trim()).length < 3))) return undefined;
  const ends = (sign ? [bound] : [first, second]).map((digits) => parseNumber(digits, decimal));
  if (sign) ends.push("<≤".includes(sign) ? 0 : Infinity);
  return ends.some(Number.isNaN)
    ? undefined
    : { from: Math.min(...ends), to: Math.max(...ends), unit: unit || undefined };
}

/** The sizes of a column, or of a column of lower and one of upper edges, with what their cells add to the headings. */
export function readSizes(
  rows: readonly Row[],
  [column, upperColumn]: readonly number[],
  headed: Meaning,
  decimal: DecimalMark,
): Pick<SizeRecord, "sizes" | "uppers" | "meaning"> {
  const isSigned = rows.some((row) => !hasNumber(row, column) && FRACTION.test(row.cells[column] ?? ""));
  const cells = rows.map((row): SizeCell => {
    const cell: SizeCell | undefined =
      sizeCell(row, column, decimal) ??
      (upperColumn !== undefined && row.cells[column] === "" ? { from: 0 } : undefined);
    const sign = isSigned && hasNumber(row, column) ? row.cells[column][0] : "";
    if (cell && sign === "+") return { ...cell, to: Infinity };
    if (cell && sign === "-") return { ...cell, from: 0, to: -cell.from };
    if (cell) return cell;
    throw faultAt(
      row.line,
      `column ${column + 1} holds ${show(row.cells[column] ?? "")} where a size should be. Correct it or delete the row.`,
    );
  });
  const unit = headed.unit ?? cells.find((cell) => cell.unit)?.unit;
  const scaled = (size: number, own: string | undefined): number =>
    own && unit && own !== unit ? Number(((size * metresPer(own)) / metresPer(unit)).toPrecision(15)) : size;
  const sizes = cells.map((cell) => scaled(cell.from, cell.unit));

  if (upperColumn !== undefined) {
    const uppers = rows.map((row) => {
      const cell = sizeCell(row, upperColumn, decimal);
      if (cell) return cell.to === Infinity ? Infinity : scaled(cell.from, cell.unit);
      if (/^(|-|\+?inf(inity)?|∞)$/i.test(row.cells[upperColumn] ?? "")) return Infinity;
      throw faultAt(
        row.line,
        `column ${upperColumn + 1} holds ${show(row.cells[upperColumn])} where a size should be.`,
      );
    });
    return { sizes, uppers, meaning: { unit } };
  }
  const uppers = cells.map((cell) => scaled(cell.to ?? Number.NaN, cell.unit));
  const bounded = cells.findIndex(({ from, to }) => from > 0 && to !== undefined && to < Infinity);
  if (bounded >= 0) {
    const least = sizes.reduce((a, b) => (b > 0 ? Math.min(a, b) : a), Infinity);
    const single = cells.findIndex(({ from, to }) => from !== 0 && to === undefined);
    if (single >= 0)
      throw faultAt(
        rows[single].line,
        `this is one size, but line ${rows[bounded].line} has a range. Write all alike.`,
      );
    return { sizes, uppers: uppers.map((upper) => (Number.isNaN(upper) ? least : upper)), meaning: { unit } };
  }
  const below = cells.filter(({ from, to }) => from === 0 && to !== undefined).length;
  if (below > 1)
    return { sizes: sizes.map((size, i) => (size === 0 ? uppers[i] : size)), meaning: { unit, edge: "upper" } };
  const sieve =
    below === 1 || cells.some(({ from, to }, i) => to === Infinity || (from === 0 && !hasNumber(rows[i], column)));
  return { sizes, meaning: { unit, sieve } };
}
