import { show } from "@ostwald/numerics/internal";
import { UNITS } from "../../quantity/unit-table";
import { type DecimalMark, faultAt, type Row } from "./sheet";

const LONGEST = 60;
const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const SIMPLE_COMMA = /^\d+,\d+$/;
const WITH_POINT = /^[+-]?(?:\d+|[1-9]\d{0,2}(?:[, '’]\d{3})+|(?=\.\d))(?:\.\d*)?(?:e[+-]?\d+)?$/i;
const WITH_COMMA = /^[+-]?(?:\d+|[1-9]\d{0,2}(?:[. '’]\d{3})+|(?=,\d))(?:,\d+)?(?:e[+-]?\d+)?$/i;
/** 1.234 or 1,234: the mark may be for decimals or for thousands. */
const EITHER = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const WITH_UNIT = /^([+-]?[\d.,][\d., ]*?(?:e[+-]?\d+)?) ?([%°\p{L}][\p{L}\d/°]*)$/iu;

/** A number with either decimal mark and any grouping of thousands, or NaN. `mark` settles the likes of 1,234. */
export function parseNumber(text: string, mark: DecimalMark): number {
  if (text.length > LONGEST) return Number.NaN;
  if (SIMPLE_COMMA.test(text) && (mark === "comma" || !EITHER.test(text))) return Number(text.replace(",", "."));
  const point = WITH_POINT.test(text);
  let value = Number.NaN;
  if ((!point || mark === "comma") && WITH_COMMA.test(text))
    value = Number(text.replace(/[. '’]/g, "").replace(",", "."));
  else if (point) value = Number(text.replace(/[, '’]/g, ""));
  return Number.isFinite(value) ? value : Number.NaN;
}

/** One spelling for full-width forms, accents, blanks and minus signs. */
export function tidy(cell: string): string {
  if (/^[ -~]*$/.test(cell)) return cell.trim();
  return cell
    .normalize("NFKC")
    .replaceAll("−", "-")
    .replace(/[\p{Cc}\s\u200b]+/gu, " ")
    .trim();
}

function isUnit(text: string): boolean {
  return text.split("/").every((part) => UNITS.has(part.replace("μ", "u").replace(/\d$/, "")));
}

interface Evidence {
  point: number;
  comma: number;
  /** Whether there are whole numbers from 100 to 999, beside which 1.234 may well be a larger one. */
  hundreds: boolean;
}

function prevailing({ point, comma }: Evidence): DecimalMark | undefined {
  return point > 4 * comma ? "point" : comma > 4 * point ? "comma" : undefined;
}

/**
 * Fills in the `values` and `units` of rows, and returns the decimal mark of the table. Cells that already have a value
 * keep it. A number that can be read in two ways follows the others in its column, or else those in the table.
 */
export function readNumbers(rows: readonly Row[], delimiter: string | undefined, given?: DecimalMark): DecimalMark {
  const columns: Evidence[] = [];
  const table: Evidence = { point: 0, comma: 0, hundreds: false };
  const doubtful: { row: Row; column: number; digits: string }[] = [];
  const pointIsSafe =
    given === undefined && delimiter === "," && !rows.some(({ cells }) => cells.some((cell) => cell.includes(",")));

  for (const row of rows) {
    const { cells, values } = row;
    for (let column = 0; column < cells.length; column++) {
      if (row.comment || cells[column] === "" || !Number.isNaN(values[column])) continue;
      let digits = cells[column];
      // The value of a doubtful number is settled below.
      let value = digits.length <= LONGEST && PLAIN.test(digits) ? Number(digits) : parseNumber(digits, "comma");
      if (Number.isNaN(value)) {
        const match = digits.length <= LONGEST ? WITH_UNIT.exec(digits) : null;
        if (!match || !isUnit(match[2])) continue;
        digits = match[1];
        value = parseNumber(digits, "point");
        row.units ??= [];
        row.units[column] = match[2];
      }
      if (!Number.isFinite(value)) continue;
      values[column] = value;
      if (pointIsSafe) continue;
      columns[column] ??= { point: 0, comma: 0, hundreds: false };
      if (EITHER.test(digits)) {
        // Most follow a column whose mark is clear already, and need not wait.
        const { point, comma } = columns[column];
        if (given === undefined && point + comma > 20 && point * comma === 0)
          values[column] = parseNumber(digits, point > 0 ? "point" : "comma");
        else doubtful.push({ row, column, digits });
      } else if (digits.includes(".") || digits.includes(",")) {
        const mark = WITH_POINT.test(digits) ? "point" : "comma";
        columns[column][mark]++;
        table[mark]++;
      } else if (value >= 100 && value < 1000) columns[column].hundreds = true;
    }
  }

  for (const { row, column, digits } of doubtful) {
    const plainly = table.comma === 0 && digits.includes(".") && delimiter !== ";" && !columns[column].hundreds;
    const mark = given ?? prevailing(columns[column]) ?? prevailing(table) ?? (plainly ? "point" : undefined);
    if (mark === undefined) {
      const readings = `${parseNumber(digits, "point")} or ${parseNumber(digits, "comma")}`;
      throw faultAt(
        row.line,
        `${show(digits)} may mean ${readings}, and nothing else in the file tells which. Set decimal to point or comma.`,
        "ambiguous-table",
      );
    }
    row.values[column] = parseNumber(digits, mark);
  }
  return given ?? prevailing(table) ?? "point";
}
