import { show } from "@ostwald/numerics/internal";
import {
  countNumbers,
  faultAt,
  filledCells,
  hasNumber,
  isFooter,
  listSome,
  type Row,
  requireAligned,
  type Sheet,
} from "../table/sheet";
import { readHeading } from "./headings";
import type { Remarks } from "./record";
import { sizeCell } from "./size-cells";

/** A table within a sheet, with a size in each row. */
export interface Block {
  /** The rows since the last table, without the headings. */
  readonly titles: readonly Row[];
  /** For each column, its cells in the rows of headings, from the top. */
  readonly headings: readonly (readonly string[])[];
  readonly rows: readonly Row[];
  /** A row of text and numbers that ended the table. */
  readonly stray?: Row;
}

const MOST_HEADING_ROWS = 5;
/** The first of two cells that are a key and its value, not two headings. */
const KEY =
  /^(?:(?:size[ _])?units?|basis|method|instrument|operator|comments?|notes?|title|date|material|sample[ _](?:name|id))$/i;

function isSizeHeading(text: string): boolean {
  return text !== "" && readHeading(text).role === "size";
}

/** Whether a row names columns. Samples may have numbers for names, but the sizes cannot. */
function isHeadingRow(sheet: Sheet, row: Row, next: Row): boolean {
  if (row.cells[0].endsWith(":") || (filledCells(row).length === 2 && KEY.test(row.cells[0]))) return false;
  if (!row.cells.some((_, column) => hasNumber(row, column) || sizeCell(row, column, sheet.decimal))) return true;
  return row.cells.some(
    (cell, column) =>
      sizeCell(next, column, sheet.decimal) && !sizeCell(row, column, sheet.decimal) && isSizeHeading(cell),
  );
}

/** The rows of headings that end just above `rows[start]` and begin no higher than `rows[top]`. */
function headingRows(sheet: Sheet, top: number, start: number): Row[] {
  const { rows } = sheet;
  const found: Row[] = [];
  for (let i = start - 1; i >= Math.max(top, start - 20) && found.length < MOST_HEADING_ROWS; i--) {
    const row = rows[i];
    const known = found.flatMap(({ cells }) => cells.map((cell) => readHeading(cell)));
    const named =
      known.some(({ role }) => role === "size") && known.some(({ meaning }) => meaning.basis || meaning.sieve);
    const filled = filledCells(row).length;
    if (row.comment && found.length === 0 && row.cells.length !== rows[start].cells.length) continue;
    if (found.length > 0) {
      const apart = row.line + 1 < found[0].line || row.comment !== found[0].comment || (row.comment && named);
      const isTitle = filled < 2 && row.cells[0] !== "";
      const misaligned = sheet.delimiter === " " && row.cells.length !== found[0].cells.length;
      const isKeyAndValue =
        named && filled === 2 && row.cells[0] !== "" && row.cells[1] !== "" && filledCells(rows[start]).length > 2;
      if ((apart && (named || row.comment)) || isTitle || misaligned || isKeyAndValue) break;
    }
    if (!isHeadingRow(sheet, row, rows[start])) break;
    found.unshift(row);
  }
  return found;
}

function readBlock(
  sheet: Sheet,
  top: number,
  start: number,
  header: Row[],
  sizeColumns: number[],
): Block & { end: number } {
  const { rows, decimal } = sheet;
  const width = Math.max(...(header.length > 0 ? header : [rows[start]]).map(({ cells }) => cells.length));
  const isData = (row: Row): boolean => !isFooter(row) && sizeColumns.some((column) => sizeCell(row, column, decimal));
  const data: Row[] = [];
  let end = start;
  for (; end < rows.length && (rows[end].comment || isData(rows[end])); end++) {
    if (rows[end].comment) continue;
    requireAligned(sheet, rows[end], width);
    data.push(rows[end]);
  }
  const last = rows[end];
  const columns = data.reduce((most, { cells }) => Math.max(most, cells.length), width);
  const endsOddly =
    last && countNumbers(last) > 0 && !isFooter(last) && !isHeadingRow(sheet, last, rows[end + 1] ?? last);
  return {
    titles: rows.slice(top, start).filter((row) => !header.includes(row)),
    headings: Array.from({ length: columns }, (_, column) =>
      header.map(({ cells }) => (cells[column] ?? "").replace(/^[([]?-[)\]]?$/, "")),
    ),
    rows: data,
    stray: endsOddly ? last : undefined,
    end,
  };
}

/** The tables that have a heading for sizes, which `isSize` may know better than the usual words do. */
function headedBlocks(sheet: Sheet, isSize: (parts: string[], column: number) => boolean): (Block & { end: number })[] {
  const { rows, decimal } = sheet;
  const blocks: (Block & { end: number })[] = [];
  let top = 0;
  for (let start = 1; start < rows.length; start++) {
    const row = rows[start];
    if (countNumbers(row) === 0 || isFooter(row)) continue;
    // Data that follow other numbers have no headings of their own.
    if (countNumbers(rows[start - 1]) >= countNumbers(row)) continue;
    const header = headingRows(sheet, top, start);
    if (header.length === 0) continue;
    const width = Math.max(...header.map(({ cells }) => cells.length));
    const sizeColumns = [...Array(width).keys()].filter((column) =>
      isSize(
        header.map(({ cells }) => cells[column] ?? ""),
        column,
      ),
    );
    if (sizeColumns.length === 0) continue;
    const hasSize = (one: Row | undefined): boolean =>
      sizeColumns.some((column) => one && sizeCell(one, column, decimal));
    if (!hasSize(row)) {
      if (hasSize(rows[start + 1]) && !isHeadingRow(sheet, row, rows[start + 1])) throw notASize(row, sizeColumns[0]);
      continue;
    }
    const block = readBlock(sheet, top, start, header, sizeColumns);
    blocks.push(block);
    top = block.end;
    start = block.end;
    const resumes = rows
      .slice(top + 1, top + 4)
      .findIndex(
        (one, i) =>
          hasSize(one) &&
          !isFooter(one) &&
          headingRows(sheet, top, top + 1 + i).every(({ cells }) => !cells.some(isSizeHeading)),
      );
    const between = rows.slice(top, top + 1 + resumes);
    if (
      resumes >= 0 &&
      (block.rows.length > 1 || block.stray) &&
      !between.some((one) => isFooter(one) || one.cells.some(isSizeHeading))
    ) {
      throw notASize(rows[top], sizeColumns[0]);
    }
  }
  return blocks;
}

function notASize(row: Row, column: number): Error {
  const cell = show(row.cells[column] ?? "");
  return faultAt(
    row.line,
    `column ${column + 1} holds ${cell} where a size should be. Correct it, delete the row, or repeat the headings below it if a new sample starts.`,
  );
}

/** The first run of rows of numbers, for a table whose sizes have no heading that is known. */
function bareBlock(sheet: Sheet): Block[] {
  const { rows, decimal } = sheet;
  const start = rows.findIndex((row, i) => countNumbers(row) >= 2 && countNumbers(rows[i + 1] ?? row) >= 2);
  if (start < 0) return [];
  const numbered = [...rows[start].cells.keys()].filter((column) => sizeCell(rows[start], column, decimal));
  const block = readBlock(sheet, 0, start, headingRows(sheet, 0, start), numbered);
  const later = rows.slice(block.end).find((row) => countNumbers(row) >= 2 && !isFooter(row));
  if (later)
    throw faultAt(
      later.line,
      `there are numbers here, but the table ended at line ${rows[block.end].line}. Delete what does not belong to it.`,
    );
  return block.rows.length > 0 ? [block] : [];
}

/** The tables of sizes in a sheet. A short one with headings of its own, such as a list of percentiles, is left out. */
export function findBlocks(
  sheet: Sheet,
  remarks: Remarks,
  isSize: (parts: string[], column: number) => boolean = (parts) => isSizeHeading(parts.join(" ")),
): Block[] {
  const headed = headedBlocks(sheet, isSize);
  const all = headed.length > 0 ? headed : bareBlock(sheet);
  if (all.length === 0) return [];
  const longest = all.reduce((a, b) => (b.rows.length > a.rows.length ? b : a));
  const key = ({ headings }: Block): string => headings.map((parts) => parts.at(-1)).join();
  const longestKey = key(longest);
  const blocks = all.filter((block) => 3 * block.rows.length > longest.rows.length || key(block) === longestKey);
  const kept = new Set<Block>(blocks);
  const left = all.filter((block) => !kept.has(block)).map(({ rows }) => rows[0].line);
  if (left.length > 0) remarks.notes.add(`A shorter table at line ${listSome(left)} was left out.`);
  const commented = sheet.rows.filter(
    ({ comment, cells }) => comment && cells.length > 1 && cells.every((cell) => /^[\d.,]*$/.test(cell)),
  );
  if (commented.length > 0)
    remarks.notes.add(`Line ${listSome(commented.map(({ line }) => line))} was skipped as a comment.`);
  return blocks;
}
