import { InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";

/** What a data file may hold. Each is checked before the work that it guards. */
export const TABLE_LIMITS = {
  bytes: 50_000_000,
  /** Of the parts of a workbook that are read. */
  unpackedBytes: 100_000_000,
  rows: 500_000,
  columns: 16_384,
  cells: 4_000_000,
  sheets: 200,
  lineLength: 1_000_000,
} as const;

/** A line of a text file or a row of a worksheet that is not empty. */
export interface Row {
  /** As an editor or a spreadsheet counts it. */
  readonly line: number;
  /** Trimmed. */
  readonly cells: string[];
  /** The number in each cell, or NaN. */
  readonly values: number[];
  /** The unit written after a number, as in `63 µm`, by column. */
  units?: string[];
  /** A line that starts with `#` or `//`. It may hold the names of the columns, but never data. */
  readonly comment?: boolean;
}

export type DecimalMark = "point" | "comma";

export interface Sheet {
  /** Only a worksheet has one. */
  readonly name?: string;
  /** Only a text file has one. A space stands for any run of blanks. */
  readonly delimiter?: string;
  readonly decimal: DecimalMark;
  readonly rows: readonly Row[];
}

const MISSING = /^(|-{1,3}|[–—]|n\.?\/?[ad]\.?|nan|null|none|#n\/a|#nv)$/i;

/** Whether a cell is empty, or says that there is no value. */
export function isMissing(cell: string | undefined): boolean {
  return cell === undefined || MISSING.test(cell);
}

export function hasNumber(row: Row, column: number): boolean {
  return Number.isFinite(row.values[column]);
}

export function countNumbers(row: Row): number {
  let count = 0;
  for (let i = 0; i < row.values.length; i++) if (!Number.isNaN(row.values[i])) count++;
  return count;
}

export function filledCells(row: Row): string[] {
  return row.cells.filter((cell) => cell !== "");
}

/** The number in a cell, or NaN if it is missing. Any other text is refused. */
export function numberOrGap(row: Row, column: number): number {
  if (hasNumber(row, column)) return row.values[column];
  if (isMissing(row.cells[column])) return Number.NaN;
  throw faultAt(
    row.line,
    `column ${column + 1} holds ${show(row.cells[column])}, which is not a number. Correct or clear it.`,
  );
}

export function faultAt(line: number, detail: string, code: string = "invalid-table"): InputError {
  return new InputError(code, `line ${line}: ${detail}`);
}

export function tooLarge(what: string, limit: number): InputError {
  return new InputError("limit-exceeded", `there are more than ${limit} ${what}, which is the limit. Split the file.`);
}

/** Keeps count of the rows and cells of one file. */
export class Tally {
  private rows = 0;
  private cells = 0;

  addRow(cells: number): void {
    this.cells += cells;
    if (cells > TABLE_LIMITS.columns) throw tooLarge("columns", TABLE_LIMITS.columns);
    if (++this.rows > TABLE_LIMITS.rows) throw tooLarge("rows", TABLE_LIMITS.rows);
    if (this.cells > TABLE_LIMITS.cells) throw tooLarge("cells", TABLE_LIMITS.cells);
  }
}

/** Refuses a row whose cells may have slipped out from under their headings, which span `width` columns. */
export function requireAligned({ delimiter }: Sheet, row: Row, width: number): void {
  const count = row.cells.length;
  if (delimiter === " " && count !== width && count > 1) {
    throw faultAt(
      row.line,
      `there are ${count} values for ${width} columns, and blanks cannot show which is which. Write NaN for a missing value, or separate the columns with tabs.`,
    );
  }
  if (delimiter === "," && count > width && row.values.some((value, i) => i >= width && !Number.isNaN(value))) {
    throw faultAt(
      row.line,
      `there are ${count} values for ${width} columns. If commas also mark decimals or thousands, separate the columns with semicolons.`,
    );
  }
}

/** Whether a row is a total or a statistic below the data. */
export function isFooter(row: Row): boolean {
  if (hasNumber(row, 0)) return false;
  const first = row.cells.find((cell) => cell !== "") ?? "";
  return /^(grand )?(totals?|totale|sum|summe|somme|suma|gesamt|mean|median|average|mode|span|d ?\(?\d\d\)?|合计|总计|合計|итого)(:|\s*[([].*)?$/i.test(
    first,
  );
}

/** Up to five of some items, for a message. */
export function listSome(items: readonly (string | number)[], most: number = 5): string {
  return items.slice(0, most).join(", ") + (items.length > most ? ` and ${items.length - most} more` : "");
}
