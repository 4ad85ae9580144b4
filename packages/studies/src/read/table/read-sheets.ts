import { InputError } from "@ostwald/numerics";
import { invalidValue, show, suggest } from "@ostwald/numerics/internal";
import { z } from "zod";
import { decodeText } from "../text";
import { readDelimited } from "./delimited";
import { type Sheet, TABLE_LIMITS, tooLarge } from "./sheet";
import { readWorkbook } from "./workbook";

/** A name, or a position that counts from 1. */
export const nameOrNumber = z.union([z.string().min(1), z.int().min(1)], {
  error: "expected a name, or a whole number from 1",
});

/** The keys that every data file takes. */
export const tableOptions = z.strictObject({
  sheet: nameOrNumber.optional().describe("The worksheet of a workbook, by name or number."),
  decimal: z
    .enum(["point", "comma"])
    .optional()
    .describe("The decimal mark, where a number such as 1,234 leaves it open."),
});

function allSheets(bytes: Uint8Array, { decimal }: z.infer<typeof tableOptions>): Sheet[] {
  if (!ArrayBuffer.isView(bytes)) throw invalidValue([], "the bytes of a file, as a Uint8Array", bytes);
  if (bytes.length > TABLE_LIMITS.bytes) throw tooLarge("bytes", TABLE_LIMITS.bytes);
  const startsWith = (...signature: number[]): boolean => signature.every((byte, i) => bytes[i] === byte);
  if (startsWith(0x50, 0x4b, 3, 4)) return readWorkbook(bytes, decimal);
  if (startsWith(0xd0, 0xcf, 0x11, 0xe0)) {
    const detail =
      "this is a binary .xls workbook, a protected one or an instrument's own record. Save or export it as .xlsx or CSV.";
    throw new InputError("unsupported-file", detail);
  }
  const text = decodeText(bytes);
  const head = text.slice(0, 2000);
  if ((head.match(/[^\P{Cc}\t\n]/gu)?.length ?? 0) > 2 + head.length / 20) {
    throw new InputError("unsupported-file", "this is neither text nor an .xlsx workbook. Export it as one of those.");
  }
  return [readDelimited(text, decimal)];
}

/** The tables of a text file or a workbook, known by content. None is empty. */
export function readSheets(bytes: Uint8Array, options: z.infer<typeof tableOptions>): Sheet[] {
  let sheets = allSheets(bytes, options);
  const { sheet } = options;
  if (sheet !== undefined) {
    const names = sheets.flatMap(({ name }) => name ?? []);
    if (names.length === 0)
      throw new InputError("invalid-value", "this is a text file, which has no sheets.", ["sheet"]);
    const named = names.findIndex((name) => name.toLowerCase() === String(sheet).toLowerCase());
    const chosen = sheets[named < 0 && typeof sheet === "number" ? sheet - 1 : named];
    if (!chosen)
      throw new InputError("invalid-value", `there is no sheet ${show(sheet)}. ${suggest(String(sheet), names)}`, [
        "sheet",
      ]);
    sheets = [chosen];
  }
  sheets = sheets.filter(({ rows }) => rows.length > 0);
  if (sheets.length === 0)
    throw new InputError("empty-file", `the ${sheet === undefined ? "file" : "sheet"} is empty.`);
  return sheets;
}

/** Runs `read`, and starts the message of any input error with the place that was being read. */
export function reading<Result>(place: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(
      error.code,
      `${place}${/^(line|sheet|record) /.test(error.detail) ? "," : ":"} ${error.detail}`,
      error.path,
    );
  }
}
