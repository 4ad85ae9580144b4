import { findSizeRow, readAcrossRows } from "../sizes/across-rows";
import { readHeading } from "../sizes/headings";
import type { Layout } from "../sizes/record";

const MARKS =
  /result between user sizes|^dx ?\(\d+\)|^d ?\(0[.,][159]\)|^d ?\[[34][,;] ?[23]\]|mastersizer|obscuration/i;
const PRINTED = [1, 5, 9].map((digit) => new RegExp(`^d(?:[xv] ?\\(${digit}0\\)| ?\\(0[.,]${digit}\\))`));
const RESULT_TYPE = /^result (?:transform )?type/;

/** Whether these are the default edges of the 2000 or the 3000: a hundred classes from 0.01 µm to 10,000 or 3500. */
function isDefaultGrid(sizes: readonly number[]): boolean {
  return sizes.length === 101 && sizes[0] === 0.01 && [10_000, 3500].includes(Math.round(sizes[100]));
}

/**
 * Malvern Mastersizer 2000 and 3000: a row for each record, with the edges in µm as the last headings. The 2000 leaves
 * the cell under the first edge empty, so a percentage stands under its upper edge; the 3000 uses the lower edge.
 */
export const mastersizer: Layout = {
  name: "Mastersizer export",
  read(sheet, options, remarks) {
    const sizeRow = findSizeRow(sheet, 8);
    if (!sizeRow) return [];
    const head = sheet.rows.slice(Math.max(0, sizeRow.index - 3), sizeRow.index + 1);
    if (!isDefaultGrid(sizeRow.sizes) && !head.some(({ cells }) => cells.some((cell) => MARKS.test(cell)))) return [];
    const is2000 = head.some(({ cells }) => cells.some((cell) => /between user sizes/i.test(cell)));
    return readAcrossRows(sheet, sizeRow, { unit: "um", percent: true }, options, remarks).map((record) => {
      const basis = readHeading(record.field(RESULT_TYPE)?.text ?? "").meaning.basis ?? "volume";
      const printed =
        basis === "volume" ? PRINTED.map((heading) => record.field(heading)?.value ?? Number.NaN) : undefined;
      const ends = [record.values[0], record.values[record.values.length - 1]];
      const [smallest, largest] = (record.sizes[0] < record.sizes[1] ? ends : ends.reverse()).map(Number.isNaN);
      const edge = (smallest === largest ? is2000 : smallest) ? "upper" : "lower";
      return { ...record, meaning: { ...record.meaning, basis, edge }, printed };
    });
  },
};
