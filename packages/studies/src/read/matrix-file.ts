import { InputError, Matrix } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { z } from "zod";
import type { Messages } from "./series/read-column";
import { parseNumber } from "./table/numbers";
import { reading, readSheets, tableOptions } from "./table/read-sheets";
import {
  countNumbers,
  faultAt,
  filledCells,
  hasNumber,
  isFooter,
  isMissing,
  listSome,
  type Row,
  type Sheet,
} from "./table/sheet";

export const matrixOptions = tableOptions.extend({
  skipRows: z
    .int()
    .min(0)
    .optional()
    .describe("The number of lines above the matrix. Default: titles and headings are found."),
  skipColumns: z
    .int()
    .min(0)
    .optional()
    .describe("The number of columns to its left. Default: a column of labels or times is found."),
});

type Options = z.infer<typeof matrixOptions>;

export interface MatrixFile extends Messages {
  readonly matrix: Matrix;
  /** Whether a first column of times was left out, so that each row belongs to one time. */
  readonly hasTimes: boolean;
}

const TIME = /^(t|time|zeit|step)\s*([([/].*)?$/i;
const PLACE = /^(index|node|position|[xzr])\s*([([/].*)?$/i;

function isRising(values: readonly number[]): boolean {
  return values.every((value, i) => i === 0 || value > values[i - 1]);
}

/** Text that cannot be a mistyped or missing number. */
function isWord(cell: string): boolean {
  return /\p{L}/u.test(cell) && !/^[-+.,\d]/.test(cell) && !isMissing(cell) && !/^inf(inity)?$/i.test(cell);
}

function isText(row: Row): boolean {
  return countNumbers(row) === 0 && row.cells.some(isWord);
}

function widthOf({ cells }: Row): number {
  return cells.findLastIndex((cell) => cell !== "") + 1;
}

/** One column with decimal commas reads as two columns of whole numbers. */
function mendSingleColumn({ delimiter }: Sheet, rows: readonly Row[], { decimal }: Options): readonly Row[] {
  const couldBe = ({ cells }: Row): boolean => /^[-+]?\d+(,\d+)?(e[-+]?\d+)?$/i.test(cells.join(","));
  if (delimiter !== "," || decimal === "point" || !rows.every(couldBe)) return rows;
  if (decimal === "comma")
    return rows.map(({ line, cells }) => ({
      line,
      cells: [cells.join(",")],
      values: [parseNumber(cells.join(","), "comma")],
    }));
  const odd = rows.find(({ cells }) => /^0\d|^\d{3}/.test(cells[1] ?? "") || /^(-0|0,[2-9])/.test(cells.join(",")));
  if (!odd) return rows;
  throw faultAt(
    odd.line,
    `${show(odd.cells.join(","))} may be one number or two. Set decimal to comma or point.`,
    "ambiguous-table",
  );
}

/** Rising numbers along the top, beside a corner that holds none and above a column of labels, are an axis. */
function isAxesRow(top: Row, below: readonly Row[], margin: number): boolean {
  const corner = top.cells[margin];
  if (below.length === 0 || !(corner === "" || isWord(corner)) || !isRising(top.values.slice(margin + 1, widthOf(top))))
    return false;
  if (hasNumber(below[0], margin)) return isRising(below.map(({ values }) => values[margin]));
  return corner === "" && below.every(({ cells }) => isWord(cells[margin]));
}

function extract(sheet: Sheet, options: Options): MatrixFile {
  const { skipRows, skipColumns } = options;
  const all = sheet.rows.filter(({ line }) => line > (skipRows ?? 0));
  const lines = all.filter(({ comment }) => !comment);
  // A line such as "Date:, 2024" above the matrix holds a number, but is no row of it.
  const isPreamble = (row: Row): boolean =>
    isText(row) || (row.cells[0].endsWith(":") && widthOf(row) !== widthOf(lines[lines.length - 1]));
  const start = lines.findIndex((row) => !isPreamble(row));
  if (start < 0) throw new InputError("no-table", "there are no rows of numbers.");
  const end = lines.findLastIndex((row) => !isText(row) && !isFooter(row)) + 1;
  let rows = mendSingleColumn(sheet, lines.slice(start, Math.max(end, start + 1)), options);
  const skipped = [...lines.slice(0, start), ...lines.slice(start + rows.length)].map(({ line }) => line);
  const margin = Math.min(...rows.slice(0, 50).map(({ cells }) => cells.findIndex((cell) => cell !== "")));
  const [top, ...below] = rows;
  const above = all.filter((row) => row.line < top.line && widthOf(row) >= widthOf(top) && filledCells(row).length > 1);
  const timeColumn = (row: Row): number => row.cells.findIndex((cell) => TIME.test(cell));
  const headings =
    above.findLast((row) => timeColumn(row) >= 0) ?? above.findLast((row) => widthOf(row) === widthOf(top));
  let corner = headings?.cells[margin];

  const hasAxes = skipRows === undefined && isAxesRow(top, below, margin);
  if (hasAxes) {
    skipped.push(top.line);
    [rows, corner] = [below, top.cells[margin]];
  }
  const isAxis = corner !== undefined && rows.length > 1 && isRising(rows.map(({ values }) => values[margin]));
  const hasTimes = isAxis && TIME.test(corner ?? "") && skipColumns !== 0;
  const hasLabels =
    hasAxes || hasTimes || (isAxis && corner === "") || rows.every(({ cells }) => isWord(cells[margin]));
  const left = skipColumns ?? margin + +hasLabels;
  const columns = widthOf(rows[0]) - left;
  if (columns < 1) throw new InputError("no-table", `there are no numbers to the right of column ${left}.`);

  const matrix = new Matrix(rows.length, columns);
  for (const [i, row] of rows.entries()) {
    if (widthOf(row) - left !== columns) {
      throw faultAt(
        row.line,
        `there are ${Math.max(0, widthOf(row) - left)} values, but line ${rows[0].line} has ${columns}. Every row of a matrix needs as many. If lines above are not part of it, set skipRows.`,
      );
    }
    for (let j = left; j < left + columns; j++) {
      if (!hasNumber(row, j) || row.units?.[j]) {
        throw faultAt(
          row.line,
          `column ${j + 1} ${row.cells[j] === "" ? "is empty" : `holds ${show(row.cells[j])}`}, but every entry of a matrix must be a finite number without a unit.`,
        );
      }
      matrix.data[i * columns + j - left] = row.values[j];
    }
  }
  const omitted = [
    skipped.length > 0 ? ` Line ${listSome(skipped)} was left out, as a heading or a remark.` : "",
    skipColumns === undefined && hasLabels ? ` Column ${left} was left out, as ${hasTimes ? "times" : "labels"}.` : "",
  ];
  const warnings: string[] = [];
  const counts = (values: Float64Array): boolean =>
    values.length > 3 && values[0] <= 1 && values.every((value, k) => value === Math.abs(Math.round(values[0])) + k);
  if (skipRows === undefined && skipped.length === 0 && counts(matrix.row(0))) {
    warnings.push(
      `line ${rows[0].line} only counts up, but was taken as data. If it is a heading, set skipRows to ${rows[0].line}.`,
    );
  }
  if (
    skipColumns === undefined &&
    !hasLabels &&
    columns > 1 &&
    (counts(matrix.column(0)) || (isAxis && PLACE.test(corner ?? "")))
  ) {
    warnings.push(
      `column ${left + 1} looks like an index or a position, but was taken as data. If it is not, set skipColumns to ${left + 1}.`,
    );
  }
  if (headings && timeColumn(headings) > margin && timeColumn(headings) >= left) {
    warnings.push(
      `column ${timeColumn(headings) + 1} is headed like a time, but was taken as data. If it is not, move it to the first column.`,
    );
  }
  if (above.some((row) => !row.comment && row.line === top.line - 1 && widthOf(row) > widthOf(top))) {
    warnings.push(
      `line ${top.line - 1} has more headings than there are columns of numbers. The empty columns were left out.`,
    );
  }
  return { matrix, hasTimes, notes: [`Read ${rows.length} × ${columns} numbers.${omitted.join("")}`], warnings };
}

/** A matrix of plain numbers from a text file or a workbook. */
export function readMatrixFile(bytes: Uint8Array, fileName: string, options: Options): MatrixFile {
  return reading(fileName, () => {
    const sheets = readSheets(bytes, options).filter(
      ({ rows }, _, all) => all.length === 1 || rows.some((row) => countNumbers(row) > 0),
    );
    if (sheets.length !== 1) {
      if (sheets.length === 0) throw new InputError("no-table", "there are no rows of numbers.");
      throw new InputError(
        "ambiguous-table",
        `the sheets ${listSome(sheets.map(({ name }) => show(name)))} could each be the one. Set sheet.`,
      );
    }
    const read = extract(sheets[0], options);
    const named = (texts: string[]): string[] => texts.map((text) => `${fileName}: ${text}`);
    return { ...read, notes: named(read.notes), warnings: named(read.warnings) };
  });
}
