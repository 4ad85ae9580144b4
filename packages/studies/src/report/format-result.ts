import type { StudyResult } from "../result";
import { formatColumns, formatSummaryValue, rowCount, runTables, undrawnTables } from "./display";

/** A result as text for people, in units that suit its values. */
export interface FormattedResult {
  /** The summary, less `errorEstimate` and `balanceError`. A `label` is the name with its meaning, where that is known. */
  values: { name: string; label: string; text: string }[];
  tables: {
    name: string;
    /** Of the whole table. The columns hold the first 200 at most. */
    rows: number;
    /** Whether it is meant to be read row by row, as fitted parameters are, and not through a figure. */
    isListed: boolean;
    columns: { heading: string; numeric: boolean; cells: string[] }[];
  }[];
}

const MOST_ROWS = 200;

/** What the names that several kinds share stand for. */
const MEANINGS = new Map(
  Object.entries({
    t: "time",
    T: "temperature",
    c: "concentration",
    S: "supersaturation",
    m0: "number",
    d10: "by volume",
    d50: "by volume",
    d90: "by volume",
    d32: "Sauter mean",
    d43: "volume mean",
  }),
);

export function summaryValues(result: StudyResult): FormattedResult["values"] {
  return Object.keys(result.summary)
    .filter((name) => name !== "errorEstimate" && name !== "balanceError")
    .map((name) => {
      // A name without a unit may be the study's own, with any meaning.
      const meaning = result.units.summary?.[name] === undefined ? undefined : MEANINGS.get(name);
      return { name, label: meaning ? `${name}, ${meaning}` : name, text: formatSummaryValue(result, name) };
    });
}

/** The summary and the tables as the report words them, for a display of your own. */
export function formatResult(result: StudyResult): FormattedResult {
  const listed = [...undrawnTables(result), ...runTables(result)];
  const tables = Object.keys(result.tables).map((name) => {
    const rows = rowCount(result, name);
    const columns = formatColumns(result, name, [...Array(Math.min(rows, MOST_ROWS)).keys()]);
    return { name, rows, isListed: listed.includes(name), columns };
  });
  return { values: summaryValues(result), tables };
}
