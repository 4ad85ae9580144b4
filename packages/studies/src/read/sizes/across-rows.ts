import { InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { countNumbers, faultAt, hasNumber, isFooter, numberOrGap, type Row, type Sheet } from "../table/sheet";
import { SAMPLE_HEADING } from "./down-columns";
import { lengthUnitIn, simplify } from "./headings";
import type { SizeFileOptions } from "./options";
import type { Meaning, Remarks, SizeRecord } from "./record";

const SAMPLE_NAME = /^(?:sample ?name|probenname|nom de l.echantillon|nombre de (?:la )?muestra|样品名称|サンプル名)/;

/** A row with sizes in the columns from `start` on. */
export interface SizeRow {
  /** Of the row, in its sheet. */
  readonly index: number;
  readonly start: number;
  readonly sizes: readonly number[];
  readonly unit?: string;
}

/** A sample that fills one row. */
export interface RowRecord extends SizeRecord {
  /** The text and the number that the sample has in the first column whose heading fits. */
  field(heading: RegExp): { text: string; value: number } | undefined;
}

/** The longest run of cells in a row whose numbers rise or fall at every step. Numbering from 1 is not one. */
function sizeRun(row: Row, index: number): SizeRow | undefined {
  let best = { start: 0, length: 0 };
  const { values } = row;
  for (let start = 0, end = 1; start < values.length; end++) {
    const direction = Math.sign(values[start + 1] - values[start]);
    if (end < values.length && direction * (values[end] - values[end - 1]) > 0) continue;
    if (end - start > best.length) best = { start, length: end - start };
    start = end;
  }
  const sizes = values.slice(best.start, best.start + best.length);
  if (sizes.length < 2 || sizes.every((size, i) => size === i + 1)) return undefined;
  const units = new Set(sizes.map((_, i) => row.units?.[best.start + i]));
  const [written] = units;
  const unit = written && lengthUnitIn(simplify(written))?.unit;
  return units.size === 1 && (written === undefined || unit) ? { index, start: best.start, sizes, unit } : undefined;
}

/** The first row of at least `least` sizes, if nothing above it is a row of data. */
export function findSizeRow({ rows }: Sheet, least: number): SizeRow | undefined {
  for (let index = 0; index < rows.length; index++) {
    if (rows[index].values.length < least) continue;
    const numbers = rows[index].values.filter((value) => !Number.isNaN(value));
    if (numbers.length < least) continue;
    const run = sizeRun(rows[index], index);
    if (run && run.sizes.length >= least) return run;
    if (numbers.some((value, i) => i > 0 && value !== numbers[i - 1] + 1)) return undefined;
  }
  return undefined;
}

/** Refuses a row of sizes that goes on beyond a spoilt cell, since the classes there would be lost. */
export function requireWhole({ line, cells, values }: Row, { start, sizes }: SizeRow): void {
  const end = start + sizes.length - 1;
  const direction = Math.sign(sizes[1] - sizes[0]);
  const before = direction * (sizes[0] - values[start - 2]) > 0;
  if (!before && !(direction * (values[end + 2] - values[end]) > 0)) return;
  const column = before ? start - 1 : end + 1;
  throw faultAt(line, `the row of sizes breaks its order at column ${column + 1}, which holds ${show(cells[column])}.`);
}

/** Whether a row holds the middles of the classes, rather than a sample. */
function holdsCentres({ values }: Row, { start, sizes }: SizeRow): boolean {
  return sizes.slice(1).every((size, i) => (values[start + i] - sizes[i]) * (size - values[start + i]) > 0);
}

/** The samples of a table with a row of sizes and then a row for each sample. The headings may come again. */
export function readAcrossRows(
  sheet: Sheet,
  first: SizeRow,
  meaning: Meaning,
  options: SizeFileOptions,
  remarks: Remarks,
): RowRecord[] {
  const unused = (["sizeColumn", "column"] as const).find((key) => options[key] !== undefined);
  if (unused)
    throw new InputError("invalid-value", "this file has a row for each sample. Choose one with record.", [unused]);
  const { rows } = sheet;
  const header = rows[first.index];
  const above = rows[first.index - 1];
  requireWhole(header, first);
  const width = Math.max(header.cells.length, above?.cells.length ?? 0);
  const headings = Array.from({ length: width }, (_, column) =>
    simplify(header.cells[column] || (above?.cells[column] ?? "")),
  );
  const columns = new Map<RegExp, number>();
  const lead = (row: Row): string => row.cells.slice(0, first.start).join("\n");
  const records: RowRecord[] = [];
  let sizeRow = first;
  for (let index = first.index + 1; index < rows.length; index++) {
    const row = rows[index];
    const run = row.cells[0] === header.cells[0] && lead(row) === lead(header) ? sizeRun(row, index) : undefined;
    if (
      run?.start === first.start &&
      run.sizes.length > first.sizes.length / 2 &&
      (first.start > 0 || run.sizes.join() === first.sizes.join())
    ) {
      sizeRow = run;
      continue;
    }
    const { start, sizes } = sizeRow;
    if (!sizes.some((_, i) => hasNumber(row, start + i))) {
      if (row.comment || countNumbers(row) > 2)
        remarks.warnings.add(`Line ${row.line} has no distribution and was left out.`);
      continue;
    }
    if (holdsCentres(row, sizeRow) || sizes.slice(1).every((_, i) => row.values[start + i] === i + 1)) continue;
    if (isFooter(row) && /^(total|sum)/i.test(row.cells[0])) continue;
    if (sheet.delimiter !== undefined && row.cells.length < start + sizes.length - 1) {
      throw faultAt(
        row.line,
        `the row ends after ${row.cells.length - start} of its ${sizes.length} classes. The file may be cut short.`,
      );
    }
    if (
      hasNumber(row, start + sizes.length) &&
      !rows[sizeRow.index].cells[start + sizes.length] &&
      !above?.cells[start + sizes.length]
    ) {
      throw faultAt(row.line, "the row has more values than there are sizes, so they may have slipped by a column.");
    }
    const field = (heading: RegExp): { text: string; value: number } | undefined => {
      const column = columns.get(heading) ?? headings.findIndex((text) => heading.test(text));
      columns.set(heading, column);
      return row.cells[column] ? { text: row.cells[column], value: row.values[column] } : undefined;
    };
    const labels = row.cells.slice(0, start).filter((cell) => cell !== "");
    records.push({
      name:
        field(SAMPLE_NAME)?.text ??
        field(SAMPLE_HEADING)?.text ??
        (start <= 4 ? labels.join(" ") || undefined : undefined),
      meaning: { ...meaning, unit: sizeRow.unit ?? meaning.unit },
      sizes,
      values: sizes.map((_, i) => numberOrGap(row, start + i)),
      lines: sizes.map(() => row.line),
      field,
    });
  }
  return records;
}
