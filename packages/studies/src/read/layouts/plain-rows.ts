import { findSizeRow, readAcrossRows } from "../sizes/across-rows";
import { readHeading, readTitles } from "../sizes/headings";
import { combine, type Layout } from "../sizes/record";
import { countNumbers, hasNumber } from "../table/sheet";

/** Any table with its sizes along one row, after a label, and a row for each sample. */
export const plainRows: Layout = {
  name: "table with a row for each sample",
  read(sheet, options, remarks) {
    const sizeRow = findSizeRow(sheet, 3);
    if (!sizeRow || sizeRow.start === 0 || options.sizeColumn !== undefined) return [];
    const { index, start } = sizeRow;
    const [above, row, below] = [-1, 0, 1].map((step) => sheet.rows[index + step]);
    const labels = row.cells.slice(0, start);
    const heading = labels.map((label) => readHeading(label)).findLast(({ role }) => role === "size");
    // Numbers under headings of their own are data, and so are numbers beside a column of sizes.
    const underHeadings = above && countNumbers(above) === 0 && above.cells[start] && above.cells[start + 1];
    const besideSizes =
      below && labels.some((label, column) => hasNumber(below, column) && readHeading(label).role === "size");
    if (!below || underHeadings || besideSizes || labels.some((_, column) => hasNumber(row, column))) return [];

    const shared = combine(heading?.meaning ?? {}, readTitles(sheet.rows.slice(0, index)));
    const records = readAcrossRows(sheet, sizeRow, shared, options, remarks).map((record) => {
      const own = readHeading(record.name ?? "", false);
      return own.role === "values"
        ? { ...record, heading: record.name, meaning: combine(own.meaning, record.meaning) }
        : record;
    });
    return records.length === 1 && records[0].heading ? [{ ...records[0], name: undefined }] : records;
  },
};
