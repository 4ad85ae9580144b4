import { decodeText } from "../text";
import { readNumbers, tidy } from "./numbers";
import { type DecimalMark, type Row, type Sheet, TABLE_LIMITS, Tally, tooLarge } from "./sheet";
import { attribute, scanXml, unescapeXml } from "./xml";
import { damagedWorkbook, openZip } from "./zip";

type Format = "date" | "clock" | "percent" | "number";

interface Book {
  strings: string[];
  /** By the index of a cell's style. */
  formats: Format[];
  /** The serial number of 1 January 1970. */
  epoch: number;
  tally: Tally;
}

function readStrings(xml: string): string[] {
  const strings: string[] = [];
  let text = "";
  let phonetic = false;
  scanXml(xml, (name, _, content) => {
    if (name === "rPh" || name === "/rPh") phonetic = name === "rPh";
    else if (name === "t" && !phonetic) text += content;
    else if (name === "si") {
      text = "";
      if (strings.push("") > TABLE_LIMITS.cells) throw tooLarge("cells", TABLE_LIMITS.cells);
    } else if (name === "/si") strings[strings.length - 1] = tidy(unescapeXml(text));
  });
  return strings;
}

function formatOf(id: number, code: string | undefined): Format {
  if (code === undefined) {
    if ((id >= 18 && id <= 21) || (id >= 45 && id <= 47)) return "clock";
    return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) ? "date" : id === 9 || id === 10 ? "percent" : "number";
  }
  const symbols = code.slice(0, 255).replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]/gi, "");
  return /[yd]/i.test(symbols)
    ? "date"
    : /[hs]/i.test(symbols)
      ? "clock"
      : symbols.includes("%")
        ? "percent"
        : "number";
}

function readFormats(xml: string): Format[] {
  const codes = new Map<number, string | undefined>();
  const formats: Format[] = [];
  let inCellStyles = false;
  scanXml(xml, (name, tag) => {
    const id = Number(attribute(tag, "numFmtId"));
    if (name === "numFmt") codes.set(id, attribute(tag, "formatCode"));
    else if (name === "cellXfs" || name === "/cellXfs") inCellStyles = name === "cellXfs";
    else if (name === "xf" && inCellStyles) formats.push(formatOf(id, codes.get(id)));
  });
  return formats;
}

/** A serial date or time as the text that a CSV file would hold. */
function timeText(days: number, format: Format, epoch: number): string {
  const stamp = (since1970: number): string => new Date(Math.round(since1970 * 864e5)).toISOString();
  if (format === "date" || days > 10_000)
    return stamp(days - epoch)
      .slice(0, 23)
      .replace("T", " ")
      .replace(".000", "");
  return `${Math.floor(Math.round(days * 864e5) / 36e5)}${stamp(days).slice(13, 23).replace(".000", "")}`;
}

function columnOf(reference: string): number {
  let column = 0;
  for (let i = 0; i < 4 && reference.charCodeAt(i) >= 65; i++) column = 26 * column + (reference.charCodeAt(i) & 31);
  return column - 1;
}

function readRows(xml: string, { strings, formats, epoch, tally }: Book): Row[] {
  const rows: Row[] = [];
  let row: Row = { line: 0, cells: [], values: [] };
  let column = -1;
  let cellTag = "";
  let content = "";
  let hasFormula = false;

  function store(): void {
    const type = attribute(cellTag, "t") ?? "n";
    let text = content;
    let value = Number.NaN;
    if (content === "") text = hasFormula && type === "n" ? "a formula that was never calculated" : "";
    else if (type === "s") text = strings[Number(content)] ?? "";
    else if (type === "b") text = content === "1" ? "TRUE" : "FALSE";
    else if (type !== "n" || !Number.isFinite(Number(content))) text = tidy(unescapeXml(content));
    else {
      const format = formats[Number(attribute(cellTag, "s"))] ?? "number";
      value = Number(content);
      if (format === "percent") {
        value = Number((100 * value).toPrecision(15));
        row.units ??= [];
        row.units[column] = "%";
      } else if (format !== "number" && value >= 0 && value < 2e6) {
        text = timeText(value, format, epoch);
        value = Number.NaN;
      }
    }
    if (text === "" || column < 0) return;
    if (column >= TABLE_LIMITS.columns) throw tooLarge("columns", TABLE_LIMITS.columns);
    while (row.cells.length < column) {
      row.cells.push("");
      row.values.push(Number.NaN);
    }
    row.cells[column] = text;
    row.values[column] = value;
  }

  scanXml(xml, (name, tag, text) => {
    if (name === "c") {
      const reference = attribute(tag, "r");
      column = reference === undefined ? column + 1 : columnOf(reference);
      cellTag = tag;
      content = "";
      hasFormula = false;
    } else if (name === "v" || name === "t") content += text;
    else if (name === "/c") store();
    else if (name === "f") hasFormula = true;
    else if (name === "row") {
      row = { line: Number(attribute(tag, "r")) || row.line + 1, cells: [], values: [] };
      column = -1;
    } else if (name === "/row" && row.cells.length > 0) {
      tally.addRow(row.cells.length);
      rows.push(row);
    }
  });
  return rows;
}

/** The visible worksheets of an xlsx file. Formulas give their stored values, and dates become text. */
export function readWorkbook(bytes: Uint8Array, decimal?: DecimalMark): Sheet[] {
  const unpack = openZip(bytes);
  const part = (name: string | undefined): string => decodeText(unpack(name ?? "") ?? new Uint8Array());
  const targets = new Map<string | undefined, string>();
  scanXml(part("xl/_rels/workbook.xml.rels"), (name, tag) => {
    const target = name === "Relationship" ? attribute(tag, "Target") : undefined;
    if (target === undefined) return;
    const path = target.startsWith("/") ? target.slice(1) : `xl/${target}`;
    targets.set(attribute(tag, "Id"), path).set(attribute(tag, "Type")?.split("/").pop(), path);
  });

  let epoch = 25569;
  const listed: { name: string; path: string | undefined }[] = [];
  scanXml(part("xl/workbook.xml"), (name, tag) => {
    if (name === "workbookPr" && /^(1|true)$/.test(attribute(tag, "date1904") ?? "")) epoch = 24107;
    if (name !== "sheet" || /hidden/i.test(attribute(tag, "state") ?? "")) return;
    listed.push({ name: tidy(attribute(tag, "name") ?? ""), path: targets.get(attribute(tag, "id")) });
    if (listed.length > TABLE_LIMITS.sheets) throw tooLarge("worksheets", TABLE_LIMITS.sheets);
  });
  if (listed.length === 0) throw damagedWorkbook("it is a zip archive, but has no xlsx worksheet");

  const strings = readStrings(part(targets.get("sharedStrings") ?? "xl/sharedStrings.xml"));
  const book: Book = { strings, formats: readFormats(part(targets.get("styles"))), epoch, tally: new Tally() };
  return listed.map(({ name, path }) => {
    const rows = readRows(part(path), book);
    return { name, decimal: readNumbers(rows, undefined, decimal), rows };
  });
}
