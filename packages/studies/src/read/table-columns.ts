import type { z } from "zod";
import { validate } from "../schema/validate";
import { findDataTable } from "./series/data-table";
import { splitHeading } from "./table/column-names";
import { readSheets, tableOptions } from "./table/read-sheets";

export interface TableColumn {
  /** Its heading without the unit, or "column 3" if it has none. */
  name: string;
  /** As the file states it. */
  unit?: string;
}

/** The columns of a table of measurements in a text file or a workbook, so that a user can say which is which. */
export function readTableColumns(bytes: Uint8Array, options: z.infer<typeof tableOptions> = {}): TableColumn[] {
  const table = findDataTable(readSheets(bytes, validate(tableOptions, options)), [], []);
  return Array.from({ length: table.width }, (_, i) => {
    const { heading, unit } = table.locate({ column: i + 1, path: [] });
    return { name: splitHeading(heading).name, unit };
  });
}
