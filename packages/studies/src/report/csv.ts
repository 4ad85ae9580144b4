import type { Cell, Table } from "../result";

/** What makes a spreadsheet take text for a formula, also after blanks and in full-width forms. */
const FORMULA = /^[\t\r\n]|^\s*[=+\-@＝＋－＠]/;

function field(cell: Cell): string {
  if (typeof cell !== "string") return cell === null ? "" : String(cell);
  // A spreadsheet that splits on semicolons or tabs ignores our quotes, so a formula may start after one of those too.
  const inert = (FORMULA.test(cell) ? `'${cell}` : cell).replace(/([;\t\r\n])(?=[ "]{0,99}[=+\-@])/g, "$1'");
  return /[",;\t\r\n]|^\s|\s$|^#/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/**
 * A table as CSV: a row of column names, then numbers in full precision, with `null` as an empty cell. Text that a
 * spreadsheet would run as a formula gets an apostrophe in front.
 */
export function tableToCsv(table: Table): string {
  const columns = Object.values(table);
  const lines = [Object.keys(table).map(field).join(",")];
  // Long tables repeat their names row after row.
  const latest = columns.map((): { cell: Cell; text: string } => ({ cell: null, text: "" }));
  const fields = columns.map(() => "");
  for (let row = 0; row < (columns[0]?.length ?? 0); row++) {
    for (let i = 0; i < columns.length; i++) {
      const cell = columns[i][row] ?? null;
      if (typeof cell === "string" && cell !== latest[i].cell) latest[i] = { cell, text: field(cell) };
      fields[i] = typeof cell === "string" ? latest[i].text : field(cell);
    }
    lines.push(fields.join(",") || '""');
  }
  return `${lines.join("\n")}\n`;
}
