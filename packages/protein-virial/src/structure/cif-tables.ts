import { badLine, truncated } from "./fields";

/** One category of an mmCIF file. Names are in lower case, and a value that is unknown or does not apply is empty. */
export interface CifTable {
  readonly columns: string[];
  readonly values: string[];
  /** The line of each value, counted from 0. */
  readonly lines: number[];
}

interface Token {
  readonly text: string;
  readonly isQuoted: boolean;
  readonly line: number;
}

/** A quote closes a value only before white space, so `"O5'"` and `O5'` are both one value. */
const TOKEN = /#.*|'(.*?)'(?=\s|$)|"(.*?)"(?=\s|$)|\S+/g;

function* tokens(lines: readonly string[]): Generator<Token> {
  for (let line = 0; line < lines.length; line++) {
    let rest = lines[line];
    if (rest.startsWith(";")) {
      const first = line++;
      while (line < lines.length && !lines[line].startsWith(";")) line++;
      if (line === lines.length) throw truncated(`the text that starts on line ${first + 1} never ends`);
      yield { text: lines.slice(first, line).join("\n").slice(1).trim(), isQuoted: true, line: first };
      rest = lines[line].slice(1);
    }
    for (const [word, single, double] of rest.matchAll(TOKEN)) {
      if (word[0] !== "#") yield { text: single ?? double ?? word, isQuoted: (single ?? double) !== undefined, line };
    }
  }
}

/** The categories of the first data block that has atoms, in the file's order. */
export function cifTables(lines: readonly string[]): Map<string, CifTable> {
  const tables = new Map<string, CifTable>();
  let table: CifTable | undefined;
  for (const { text, isQuoted, line } of tokens(lines)) {
    if (!isQuoted && /^(data|loop)_/i.test(text)) {
      if (/^data/i.test(text) && tables.has("atom_site")) break;
      table = undefined;
    } else if (!isQuoted && text[0] === "_") {
      const [category, column = ""] = text.slice(1).toLowerCase().split(".");
      table = tables.get(category) ?? { columns: [], values: [], lines: [] };
      tables.set(category, table);
      table.columns.push(column);
    } else if (table) {
      table.values.push(!isQuoted && (text === "?" || text === ".") ? "" : text);
      table.lines.push(line);
    } else if (tables.size > 0) throw badLine(line, "the name of an item, starting with _", lines[line]);
  }
  return tables;
}

/** A row, as a function that gives the first of the named columns to have a value there. */
export type CifRow = (...columns: string[]) => string;

export function rowsOf(table: CifTable | undefined): CifRow[] {
  if (!table) return [];
  const width = table.columns.length;
  const place = new Map(table.columns.map((column, k) => [column, k]));
  const value = (row: number, column: string): string => table.values[row * width + (place.get(column) ?? NaN)] ?? "";
  return Array.from(
    { length: Math.floor(table.values.length / width) },
    (_, row): CifRow =>
      (...columns: string[]): string =>
        columns.map((column) => value(row, column)).find(Boolean) ?? "",
  );
}
