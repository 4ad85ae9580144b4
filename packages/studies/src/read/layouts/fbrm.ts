import { InputError } from "@ostwald/numerics";
import { findSizeRow, readAcrossRows } from "../sizes/across-rows";
import type { Basis, Layout } from "../sizes/record";

const MARKS = /\bch\.? ?(?:bd|#|midpoints)|\bfbrm\b|\bchord|\b(?:no|square|cube) ?weight/i;

function weighting(head: string): Basis {
  if (/1 ?\/ ?length/i.test(head)) {
    throw new InputError("unsupported-file", "the chords are weighted by 1/length. Export them with no weight.");
  }
  return /cube ?w/i.test(head)
    ? "volume"
    : /(square|sqr) ?w/i.test(head)
      ? "area"
      : /length ?w/i.test(head)
        ? "length"
        : "number";
}

/** Mettler Toledo FBRM: rows for the weighting, the channels, their edges and their midpoints in µm; then one a scan. */
export const fbrm: Layout = {
  name: "FBRM export",
  read(sheet, options, remarks) {
    const sizeRow = findSizeRow(sheet, 8);
    if (!sizeRow) return [];
    const texts = sheet.rows
      .slice(Math.max(0, sizeRow.index - 30), sizeRow.index + 1)
      .map(({ cells }) => cells.slice(0, 10).join(" "));
    const head = texts.join("\n");
    if (!MARKS.test(head)) return [];
    const edge = /mid/i.test(texts[texts.length - 1]) ? "centre" : "lower";
    return readAcrossRows(
      sheet,
      sizeRow,
      { unit: "um", basis: weighting(head), edge, chord: true, absolute: true },
      options,
      remarks,
    );
  },
};
