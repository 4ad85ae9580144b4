import { z } from "zod";
import { validate } from "../schema/validate";
import { findDataTable } from "./series/data-table";
import { columnOptions, type DataColumn, type Messages, readColumn } from "./series/read-column";
import { reading, readSheets, tableOptions } from "./table/read-sheets";

export const dataColumnsOptions = tableOptions.extend({ columns: z.record(z.string(), columnOptions) });

export interface DataColumns extends Messages {
  /** By the keys of `columns`. */
  columns: Record<string, DataColumn>;
  /** The line of each row, for messages. */
  lines: number[];
}

/** Columns of numbers from a text file or a workbook, in the order of the file. */
export function readDataColumns(
  bytes: Uint8Array,
  fileName: string,
  options: z.input<typeof dataColumnsOptions>,
): DataColumns {
  const checked = validate(dataColumnsOptions, options);
  return reading(fileName, () => {
    const messages: Messages = { notes: [], warnings: [] };
    const entries = Object.entries(checked.columns);
    const wanted = entries.map(([key, { column }]) => ({ column, path: ["columns", key, "column"] }));
    const table = findDataTable(readSheets(bytes, checked), wanted, messages.notes);
    const columns = Object.fromEntries(
      entries.map(([key, column]) => [key, readColumn(table, column, ["columns", key], messages)]),
    );
    const [notes, warnings] = [messages.notes, messages.warnings].map((texts) =>
      texts.map((text) => `${fileName}: ${text}`),
    );
    return { columns, lines: table.rows.map(({ line }) => line), notes, warnings };
  });
}
