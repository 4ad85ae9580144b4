import { basename, join } from "node:path";
import { InputError } from "@ostwald/numerics";
import {
  describeSizeFiles,
  formatSummary,
  type SizeFile,
  type SizeReportOptions,
  type StudyResult,
} from "@ostwald/studies";
import type { Command } from "commander";
import { readDataFile } from "../files/read-input";
import { reasonOf } from "../files/reason";
import { REPORT, ResultFolder } from "../files/result-folder";
import { userPath } from "../invocation";
import { print, printError } from "../terminal/streams";
import { folderName, OVERWRITE } from "./options";

type PsdFlags = SizeReportOptions & { readonly json?: boolean; readonly out?: string; readonly overwrite?: boolean };

const KEYS = "record|unit|basis|values|edge|sizeColumn|column|sheet|decimal";
/** Where a message advises a key of a study: after "set", "with" or "and", or in brackets. */
const ADVISED_KEY = new RegExp(
  `(?<=\\b[Ss]et |\\bwith |\\) and |\\bLeave )(?:${KEYS})\\b|(?<=\\()(?:${KEYS})(?=\\))`,
  "g",
);

function flag(key: string): string {
  return `--${key.replace("sizeColumn", "size-column")}`;
}

function withFlags(message: string): string {
  return message.replace(ADVISED_KEY, flag);
}

function nameOrNumber(text: string): string | number {
  return /^\d{1,9}$/.test(text) ? Number(text) : text;
}

/** A file goes by its last name, unless another has the same. */
function open(name: string, _: number, all: readonly string[]): SizeFile {
  const isShared = all.some((other) => other !== name && basename(other) === basename(name));
  try {
    return { name: isShared ? name : basename(name), bytes: readDataFile(userPath(name)) };
  } catch (error) {
    throw new InputError("unreadable-file", `cannot read ${name}: ${reasonOf(error)}`);
  }
}

function describe(files: readonly SizeFile[], options: SizeReportOptions): StudyResult {
  try {
    return describeSizeFiles(files, options);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(
      error.code,
      withFlags(error.detail),
      error.path.slice(0, 1).map((key) => flag(String(key))),
    );
  }
}

function psd(names: string[], { json, out, overwrite = false, ...options }: PsdFlags): void {
  const folder = out === undefined ? undefined : new ResultFolder(out, overwrite);
  const result = describe(names.map(open), options);
  const written = folder?.write(result);
  if (json) print(written ?? `${JSON.stringify(result)}\n`);
  else print(`${[formatSummary(result), "", ...result.notes.map(withFlags)].join("\n")}\n`);
  for (const warning of result.warnings) printError(`warning: ${withFlags(warning)}\n`);
  if (out !== undefined && !json) print(`\nOpen ${join(out, REPORT)} for the plots.\n`);
}

export function addPsdCommand(root: Command): void {
  root
    .command("psd")
    .description("read measured size distributions and print their percentiles and mean sizes")
    .argument("<files...>", "instrument exports or size tables, as text or xlsx")
    .option("--json", "print the whole result as JSON in place of the summary")
    .option("--out <folder>", "write result.json, a CSV file for each table, and report.html with plots", folderName)
    .option(...OVERWRITE)
    .option("--by <basis>", "convert the percentiles and plots to number, length, area or volume")
    .option("--record <name>", "only this sample of each file, by name or position", nameOrNumber)
    .option("--unit <unit>", "the unit of the sizes, such as um or mm")
    .option("--basis <basis>", "what the file's values measure: number, length, area or volume")
    .option("--values <kind>", "amount, density, ln-density, log-density, undersize or oversize")
    .option("--edge <edge>", "which point of its class a size is: lower, upper, centre or exact")
    .option("--size-column <name>", "the column of sizes, by name or number", nameOrNumber)
    .option("--column <name>", "the column of values, by name or number", nameOrNumber)
    .option("--sheet <name>", "the worksheet, by name or number", nameOrNumber)
    .option("--decimal <mark>", "point or comma, where 1,234 leaves it open")
    .action(psd);
}
