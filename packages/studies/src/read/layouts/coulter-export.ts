import { findBlocks } from "../sizes/blocks";
import { keyedValue, readDownColumns } from "../sizes/down-columns";
import { readHeading } from "../sizes/headings";
import { combine, type Layout } from "../sizes/record";
import { parseNumber } from "../table/numbers";

/**
 * The text export of the Beckman Coulter LS and Multisizer: keys with values, short tables of statistics, and then the
 * channels under headings of three or four rows. The last edge has a row of its own.
 */
export const coulterExport: Layout = {
  name: "Coulter LS or Multisizer export",
  read(sheet, options, remarks) {
    if (!sheet.rows.slice(0, 3).some(({ cells }) => /^(?:LS|Multisizer|Z2)(?: ?\d[\w ]*)?$/i.test(cells[0]))) return [];
    const isDiameter = (parts: string[]): boolean => readHeading(parts.join(" ")).meaning.unit !== undefined;
    const blocks = findBlocks(sheet, remarks, isDiameter);
    const records = readDownColumns(sheet, options, remarks, blocks);
    return records.map((record, i) => {
      const titles = records.length === blocks.length ? blocks[i].titles : [];
      const printed = [/^d10/, /^d50|^median/, /^d90/].map((key) =>
        parseNumber(keyedValue(titles, key) ?? "", sheet.decimal),
      );
      return {
        ...record,
        // The sample ID is often just a number within a group.
        name: keyedValue(titles, /^file name/)?.replace(/\.[$#=][^.]*$/, "") ?? record.name,
        meaning: combine(record.meaning, { edge: "lower" }),
        printed: keyedValue(titles, /^volume/) && record.meaning.basis === "volume" ? printed : undefined,
      };
    });
  },
};
