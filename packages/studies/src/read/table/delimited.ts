import { parseNumber, readNumbers, tidy } from "./numbers";
import { type DecimalMark, type Row, type Sheet, TABLE_LIMITS, Tally, tooLarge } from "./sheet";

const DELIMITERS = ["\t", ";", ",", "|"];
const COMMENT = /^ *(?:#+(?!N\/A|NV|DIV|VALUE|REF|NUM|NAME)|\/\/)/;
/** A code fence, or a rule under a heading. */
const DECORATION = /^(?:```\w*|[-=_+|: \t]*)$/;
const MOST_CELLS = TABLE_LIMITS.columns + 1;

/** The fields of the record that starts at `start`, and where it ends. A quote that is not closed properly is text. */
function splitQuoted(text: string, start: number, delimiter: string): { fields: string[]; end: number } {
  const fields: string[] = [];
  const ends = (at: number): boolean => at >= text.length || text[at] === delimiter || text[at] === "\n";
  for (let at = start; ; at++) {
    let end = at;
    while (text[end] === " ") end++;
    let field: string | undefined;
    if (text[end] === '"') {
      let close = text.indexOf('"', end + 1);
      while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
      let after = close + 1;
      while (close >= 0 && text[after] === " ") after++;
      if (close >= 0 && ends(after)) {
        field = text.slice(end + 1, close).replaceAll('""', '"');
        end = after;
      }
    }
    while (!ends(end)) end++;
    fields.push(field ?? text.slice(at, end));
    at = end;
    if (text[at] !== delimiter || fields.length >= MOST_CELLS) return { fields, end: at };
  }
}

/** Splits at blanks, but keeps a date with its time and a name with the unit in brackets after it. */
function splitAtBlanks(line: string): string[] {
  const fields: string[] = [];
  let previous = "";
  for (const [word] of line.matchAll(/"[^"]{0,200}"|\([^()]{0,40}\)|\[[^[\]]{0,40}\]|\S+/g)) {
    const belongs =
      (/^[([%]/.test(word) && /^\p{L}/u.test(previous)) ||
      (/^\d\d?:\d\d/.test(word) && /^\d{1,4}[-/.]\d\d?[-/.]\d{1,4}$/.test(previous)) ||
      (/^[ap]m$/i.test(word) && previous.includes(":"));
    if (belongs) fields[fields.length - 1] += ` ${word}`;
    else if (fields.push(word.replace(/^"(.*)"$/, "$1")) >= MOST_CELLS) break;
    previous = word;
  }
  return fields;
}

/** How many characters of these lines a delimiter turns into numbers, in rows of two cells or more. */
function coverage(lines: readonly string[], delimiter: string): number {
  let characters = 0;
  for (const line of lines) {
    const fields = delimiter === " " ? splitAtBlanks(line) : splitQuoted(line, 0, delimiter).fields;
    if (fields.length < 2) continue;
    if (delimiter === " " && fields.some((field) => /[,;|]/.test(field) && Number.isNaN(parseNumber(field, "comma"))))
      continue;
    for (const field of fields) {
      const cell = tidy(field).replace(/ ?[%\p{L}]{1,6}$/u, "");
      // "0,5 250,1" is two numbers with a blank between them, not three with commas.
      if (delimiter === "," && fields.length > 2 && /^\d+ \d+$/.test(cell)) continue;
      const isNumber = !Number.isNaN(parseNumber(cell, "point"));
      if (isNumber || (cell.length < 40 && /^\d+[-/.:]\d[-\d/.:T ]*$/.test(cell))) characters += cell.length;
    }
  }
  return characters;
}

function detectDelimiter(text: string): string {
  const middle = text.length >> 1;
  const parts = text.length < 60_000 ? [text] : [text.slice(0, 30_000), text.slice(middle, middle + 30_000)];
  const lines = parts.flatMap((part) => part.split("\n"));
  const scores = DELIMITERS.map((delimiter) => coverage(lines, delimiter));
  const best = Math.max(...scores);
  // Blanks also stand within titles, dates and numbers, so they must win clearly.
  const tabbed = scores[0] > 0 && lines.every((line) => line.includes("\t") || !/^ *\d/.test(line));
  if (!tabbed && coverage(lines, " ") > 1.5 * best) return " ";
  return DELIMITERS[best > 0 ? scores.indexOf(best) : DELIMITERS.findIndex((one) => parts[0].includes(one))] ?? "\t";
}

/** Headings of several words are set apart by wider gaps. Uses those if they give as many cells as the data have. */
function realignHeadings(rows: Row[], lines: ReadonlyMap<Row, string>): void {
  const width = rows[rows.length >> 1]?.cells.length;
  for (const [row, line] of lines) {
    const cells = line
      .trim()
      .split(/\s{2,}|\t/, MOST_CELLS)
      .map(tidy);
    if (row.cells.length === width || cells.length !== width) continue;
    row.cells.splice(0, Infinity, ...cells);
    row.values.length = width;
    row.values.fill(Number.NaN);
  }
}

/** Reads CSV, TSV and their kin. The delimiter is the one that yields the most numbers. */
export function readDelimited(text: string, decimal?: DecimalMark): Sheet {
  const declared = /^"?sep=(.)"?\n/i.exec(text);
  const delimiter = declared?.[1] ?? detectDelimiter(text);
  // In a table of sieves, "#10" is a name.
  const sample = text.slice(0, 30_000);
  const hashIsData = (sample.match(/^#\d/gm)?.length ?? 0) > (sample.match(/^[ "]{0,20}\d/gm)?.length ?? 0);
  const rows: Row[] = [];
  const headings = new Map<Row, string>();
  const tally = new Tally();
  // Most lines have nothing to trim or respell.
  const untidy = delimiter === "\t" ? /[^!#-~\t]/ : delimiter === " " ? /[^ !#-~]/ : /[^!#-~]/;
  for (let at = declared?.[0].length ?? 0, next = declared ? 2 : 1; at < text.length; ) {
    const line = next++;
    let end = text.indexOf("\n", at);
    if (end < 0) end = text.length;
    if (end - at > TABLE_LIMITS.lineLength) throw tooLarge(`characters in line ${line}`, TABLE_LIMITS.lineLength);
    const whole = text.slice(at, end);
    const start = at;
    at = end + 1;
    if (whole === "" || DECORATION.test(whole)) continue;
    const mark = hashIsData && /^#\d/.test(whole) ? null : COMMENT.exec(whole);
    const content = mark ? whole.slice(mark[0].length) : whole;
    let fields: string[];
    if (delimiter === " ") fields = splitAtBlanks(content);
    else if (!content.includes('"')) fields = content.split(delimiter, MOST_CELLS);
    else if (mark) fields = splitQuoted(content, 0, delimiter).fields;
    else {
      const record = splitQuoted(text, start, delimiter);
      fields = record.fields;
      for (; end < record.end; end++) if (text[end] === "\n") next++;
      at = record.end + 1;
    }
    tally.addRow(fields.length);
    const cells = untidy.test(content) ? fields.map(tidy) : fields;
    if (cells.every((cell) => cell === "")) continue;
    const row: Row = {
      line,
      cells,
      values: new Array<number>(cells.length).fill(Number.NaN),
      ...(mark && { comment: true }),
    };
    rows.push(row);
    if (delimiter === " " && /^\p{L}/u.test(cells[0]) && headings.size < 1000) headings.set(row, content);
  }
  realignHeadings(rows, headings);
  return { delimiter, decimal: readNumbers(rows, delimiter, decimal), rows };
}
