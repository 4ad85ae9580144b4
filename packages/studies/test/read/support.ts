import { existsSync, readFileSync } from "node:fs";
import { strToU8, zipSync } from "fflate";
import { expect } from "vitest";
import { describeSizeFiles } from "../../src/read/size-report";

export const bytesOf = (text) => (typeof text === "string" ? new TextEncoder().encode(text) : text);
export const csv = (...rows) => rows.map((row) => [row].flat().join(",")).join("\n");
export const psd = (text, options = {}) => describeSizeFiles([{ name: "table.csv", bytes: bytesOf(text) }], options);

/** The statistics of one sample, with sizes in µm. */
export function statistics(result, row = 0) {
  const entries = Object.entries(result.tables.samples).map(([name, cells]) => [name, cells[row]]);
  return Object.fromEntries(
    entries.map(([name, cell]) => [name, /^d\d/.test(name) && cell !== null ? cell * 1e6 : cell]),
  );
}

export function expectNear(actual, expected, tolerance) {
  expect(Math.abs(actual / expected - 1), `${actual} against ${expected}`).toBeLessThan(tolerance);
}

const DATA = new URL("../../../../../shared/data/", import.meta.url);
export const noData = !existsSync(DATA);
if (noData) console.warn("Skipping the tests on real exports: ../shared/data is absent.");
export const measured = (path) => readFileSync(new URL(path, DATA));

/** An xlsx file. A cell is text, a number, null, or [number, style] with style 1 a date, 2 a time and 3 a percentage. */
export function workbook(sheets, extraParts = {}) {
  const cell = (value, place) => {
    if (value === null) return "";
    if (typeof value === "string")
      return `<c r="${place}" t="inlineStr"><is><t>${value.replaceAll("<", "&lt;")}</t></is></c>`;
    const [number, style = 0] = [value].flat();
    return `<c r="${place}" s="${style}"><v>${number}</v></c>`;
  };
  const row = (cells, r) =>
    `<row r="${r + 1}">${cells.map((value, c) => cell(value, String.fromCharCode(65 + c) + (r + 1))).join("")}</row>`;
  const each = (text) => Object.keys(sheets).map(text).join("");
  const parts = {
    "xl/workbook.xml": `<workbook><sheets>${each((name, i) => `<sheet name="${name}" sheetId="9" r:id="r${i}"/>`)}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${each((_, i) => `<Relationship Id="r${i}" Target="s${i}.xml"/>`)}<Relationship Id="s" Type="a/styles" Target="styles.xml"/></Relationships>`,
    "xl/styles.xml": `<styleSheet><cellXfs>${[0, 22, 21, 10].map((id) => `<xf numFmtId="${id}"/>`).join("")}</cellXfs></styleSheet>`,
    ...Object.fromEntries(
      Object.values(sheets).map((rows, i) => [
        `xl/s${i}.xml`,
        `<worksheet><sheetData>${rows.map(row).join("")}</sheetData></worksheet>`,
      ]),
    ),
    ...extraParts,
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, text]) => [name, strToU8(text)])), { level: 1 });
}
