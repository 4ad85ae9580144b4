import { findSizeRow, readAcrossRows, requireWhole } from "../sizes/across-rows";
import { lengthUnitIn, readHeading, readTitles, simplify } from "../sizes/headings";
import { combine, type Layout } from "../sizes/record";
import { countNumbers, hasNumber } from "../table/sheet";

/** Any table with its sizes along one row, after a label, and a row for each sample. */
export const plainRows: Layout = {
  name: "table with a row for each sample",
  read(sheet, options, remarks) {
    const sizeRow = findSizeRow(sheet, 3);
    if (!sizeRow || sizeRow.start === 0 || options.sizeColumn !== undefined) return [];
    const { index, start } = sizeRow;
    const [row, below] = sheet.rows.slice(index, index + 2);
    const labels = row.cells.slice(0, start);
    const headed = labels.map((label) => readHeading(label).meaning).reverse();
    const length = lengthUnitIn(simplify(labels.join(" ")));
    // Numbers under headings of their own are data, and so are numbers beside a column of sizes.
    const underHeadings = sheet.rows
      .slice(0, index)
      .some((one) => countNumbers(one) === 0 && !one.comment && one.cells[start] && one.cells[start + 1]);
    const besideSizes =
      below && labels.some((label, column) => hasNumber(below, column) && readHeading(label).role === "size");
    if (!below || underHeadings || besideSizes) return [];
    if (readHeading(labels[0]).role === "size") requireWhole(row, sizeRow);
    if (labels.some((_, column) => hasNumber(row, column))) return [];

    const shared = combine(
      { unit: length?.per ? undefined : length?.unit },
      ...headed,
      readTitles([...sheet.rows.slice(0, index), { ...row, cells: labels }]),
    );
    const records = readAcrossRows(sheet, sizeRow, shared, options, remarks).map((record) => {
      const own = readHeading(record.name ?? "", false);
      return own.role === "values"
        ? { ...record, heading: record.name, meaning: combine(own.meaning, record.meaning) }
        : record;
    });
    return records.length === 1 && records[0].heading ? [{ ...records[0], name: undefined }] : records;
  },
};
