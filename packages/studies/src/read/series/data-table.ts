import { type FieldPath, InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { columnsNamed, findColumn, splitHeading } from "../table/column-names";
import {
  countNumbers,
  filledCells,
  isFooter,
  isMissing,
  listSome,
  type Row,
  requireAligned,
  type Sheet,
} from "../table/sheet";

/** A column that the caller wants, and the key that asks for it. */
export interface Wanted {
  readonly column: string | number;
  readonly path: FieldPath;
}

/** The rows of data in a sheet, under their headings. */
export interface DataTable {
  readonly rows: readonly Row[];
  /** The number of columns. */
  readonly width: number;
  /** The index, the heading and the stated unit of a column. */
  locate(wanted: Wanted): { index: number; heading: string; unit?: string };
}

const STAMP = /\d:\d\d|\d[-/.]\d\d?[-/.]\d/;

function holdsData(row: Row): boolean {
  return !row.comment && (countNumbers(row) > 0 || row.cells.some((cell) => STAMP.test(cell)));
}

/** The row that has most of the names; with none to go by, the last row of names above the data. Otherwise -1. */
function findHeadings({ rows }: Sheet, wanted: readonly Wanted[]): { at: number; found: number } {
  const names = wanted.flatMap(({ column }) => (typeof column === "string" ? column : []));
  let best = { at: -1, found: 0 };
  for (let at = 0; at < Math.min(rows.length, 1000) && best.found < names.length; at++) {
    const found = names.filter((name) => columnsNamed(rows[at].cells, name).length > 0).length;
    if (found > best.found) best = { at, found };
  }
  if (best.found > 0) return best;
  // Lines of keys and values above the table have one number each, and a time is not all that a row of data holds.
  const isFull = (row: Row): boolean =>
    holdsData(row) &&
    !row.cells[0].endsWith(":") &&
    row.cells.filter((cell, i) => !Number.isNaN(row.values[i]) || STAMP.test(cell)).length > 1;
  const isNames = (row: Row | undefined): boolean =>
    row !== undefined && !holdsData(row) && filledCells(row).length > 1;
  let start = rows.findIndex(isFull);
  while (
    start > 0 &&
    rows[start - 1].cells.length === rows[start].cells.length &&
    !Number.isNaN(rows[start - 1].values[0])
  )
    start--;
  if (start < 0) return { at: 0, found: 0 };
  // A first row whose time is missing or spoilt must not hide the headings above it.
  const above = rows[start - 1];
  const isSpoilt = above && holdsData(above) && (isMissing(above.cells[0]) || /^[-+#\d]|^inf/i.test(above.cells[0]));
  if (isSpoilt && above.cells.length === rows[start].cells.length && isNames(rows[start - 2])) start--;
  if (!isNames(rows[start - 1])) return { at: -1 - start, found: 0 };
  const areUnits = filledCells(rows[start - 1]).every((cell) => /^[([]|^.{1,4}$|\//.test(cell));
  return { at: areUnits && isNames(rows[start - 2]) && !rows[start - 2].comment ? start - 2 : start - 1, found: 0 };
}

function chooseSheet(sheets: readonly Sheet[], wanted: readonly Wanted[]): Sheet {
  const scores = sheets.map(
    (sheet) => findHeadings(sheet, wanted).found + (sheet.rows.some((row) => countNumbers(row) > 1) ? 0.5 : 0),
  );
  const fitting = sheets.filter((_, i) => scores[i] === Math.max(...scores));
  if (fitting.length === 1 || Math.max(...scores) === 0) return fitting[0];
  throw new InputError(
    "ambiguous-table",
    `the sheets ${listSome(fitting.map(({ name }) => show(name)))} could each be the one. Set sheet.`,
  );
}

/** Finds the table that has the columns wanted, by default all. Titles, repeated headings, comments and totals are left out. */
export function findDataTable(sheets: readonly Sheet[], wanted: readonly Wanted[], notes: string[]): DataTable {
  const sheet = chooseSheet(sheets, wanted);
  if (sheets.length > 1) notes.push(`Took the sheet ${show(sheet.name)}.`);
  const { at } = findHeadings(sheet, wanted);
  let start = at < 0 ? -1 - at : at + 1;
  const headings = at < 0 ? sheet.rows[start].cells.map(() => "") : sheet.rows[at].cells;
  const indices =
    wanted.length > 0 ? wanted.map(({ column, path }) => findColumn(headings, column, path)) : [...headings.keys()];

  // "1" is the unit of a pure number.
  const next = at < 0 ? undefined : sheet.rows[start];
  const holdsUnits =
    next !== undefined &&
    (!next.comment || (sheet.rows[at].comment && next.cells.length === headings.length)) &&
    next.cells.every((cell, i) => cell === "1" || (Number.isNaN(next.values[i]) && !STAMP.test(cell))) &&
    indices.some((i) => (!isMissing(next.cells[i]) && next.cells[i] !== "1") || next.cells[i] === "-");
  const units = holdsUnits ? sheet.rows[start++].cells : [];

  const repeats = (row: Row): boolean =>
    [headings, units].some((cells) => indices.every((i) => (row.cells[i] ?? "") === (cells[i] ?? "")));
  const body = sheet.rows.slice(start).filter((row) => !row.comment && !repeats(row));
  const last = body.findLastIndex((row) => holdsData(row) && filledCells(row).length > 1 && !isFooter(row));
  const isRemark = (row: Row, i: number): boolean => isFooter(row) || (i > last && !holdsData(row));
  const skipped = body.filter(isRemark).map(({ line }) => line);
  if (skipped.length > 0) notes.push(`Line ${listSome(skipped)} was left out, as a total or a remark.`);
  const rows = body.filter((row, i) => !isRemark(row, i) && indices.some((index) => !isMissing(row.cells[index])));
  if (rows.length === 0) throw new InputError("no-table", "there are no rows of data under the headings.");
  for (const row of rows) requireAligned(sheet, row, headings.length);

  return {
    rows,
    width: headings.length,
    locate({ column, path }) {
      const index = findColumn(headings, column, path);
      const stated = isMissing(units[index]) ? undefined : units[index].replace(/^[([](.*)[)\]]$/, "$1");
      const unit = isMissing(stated) ? splitHeading(headings[index]).unit : stated;
      return { index, heading: headings[index] || `column ${index + 1}`, unit: isMissing(unit) ? undefined : unit };
    },
  };
}
