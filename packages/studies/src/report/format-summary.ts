import type { StudyResult } from "../result";
import { formatColumns, formatSummaryValue, rowCount, runTables, undrawnTables } from "./display";

const MOST_ROWS = 50;
const WIDEST_RUN = 120;

/** Text from a file must not move the cursor or recolour a terminal. */
function printable(text: string): string {
  return text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]+/gu, " ");
}

function tableLines(result: StudyResult, table: string, widest: number = Infinity): string[] {
  const count = rowCount(result, table);
  const rows = Array.from({ length: Math.min(count, MOST_ROWS) }, (_, row) => row);
  const columns = formatColumns(result, table, rows).map(({ heading, numeric, cells }) => {
    const texts = [heading, ...cells].map(printable);
    const width = Math.max(...texts.map((text) => text.length));
    return texts.map((text) => (numeric ? text.padStart(width) : text.padEnd(width)));
  });
  let width = 0;
  const shown = columns.filter(([heading]) => {
    width += heading.length + 2;
    return width <= widest;
  });
  const lines = columns[0].map((_, row) => `  ${shown.map((column) => column[row]).join("  ")}`.trimEnd());
  if (shown.length < columns.length) lines.push(`  and ${columns.length - shown.length} more columns`);
  return count > MOST_ROWS ? [...lines, `  and ${count - MOST_ROWS} more rows`] : lines;
}

/**
 * The summary for a terminal, in friendly units, and after it any table of named rows (samples, fitted parameters).
 * Warnings and notes are left to the caller. There is no final line end.
 */
export function formatSummary(result: StudyResult): string {
  const names = Object.keys(result.summary);
  const width = Math.max(0, ...names.map((name) => name.length));
  const lines = names.map((name) => printable(`  ${name.padEnd(width)}  ${formatSummaryValue(result, name)}`));
  const tables = undrawnTables(result)
    .filter((table) => "name" in result.tables[table])
    .map((table) => tableLines(result, table));
  const runs = runTables(result)
    .filter((table) => rowCount(result, table) <= MOST_ROWS)
    .map((table) => tableLines(result, table, WIDEST_RUN));
  const { title, study } = result.study;
  const body = [lines, ...runs, ...tables].filter((part) => part.length > 0).map((part) => part.join("\n"));
  return `${printable(title ? `${title} (${study})` : study)}\n${body.join("\n\n")}`;
}
