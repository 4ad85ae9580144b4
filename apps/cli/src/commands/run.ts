import { dirname, join } from "node:path";
import { InputError, OstwaldError } from "@ostwald/numerics";
import {
  EXAMPLES,
  formatSummary,
  type ReadFile,
  type RunOptions,
  runStudy,
  type StudyError,
  type StudyResult,
} from "@ostwald/studies";
import { filesBeside, readStudy } from "../files/read-input";
import { REPORT, ResultFolder } from "../files/result-folder";
import { commandName, userPath } from "../invocation";
import { ProgressBar } from "../terminal/progress-bar";
import { print, printError } from "../terminal/streams";
import { findExample } from "./examples";

export interface StudyFlags {
  readonly example?: string;
  readonly json?: boolean;
  readonly out?: string;
}

type Compute = (study: string | Uint8Array, options: Omit<RunOptions, "threads">) => Promise<StudyResult>;

interface Source {
  /** As messages show it. */
  readonly name: string;
  readonly study: string | Uint8Array;
  readonly readFile: ReadFile;
}

async function openSource(file: string | undefined, example: string | undefined): Promise<Source> {
  if (example !== undefined && file === undefined) {
    const { name, text, files } = findExample(example);
    return { name, study: text, readFile: (path) => new TextEncoder().encode(files[path]) };
  }
  if (file === undefined || example !== undefined) {
    throw new InputError(
      "usage",
      `give one study file or --example NAME. "${commandName()} examples" lists the names.`,
    );
  }
  if (file === "-") {
    const name = "standard input";
    return { name, study: await readStudy(undefined, name), readFile: filesBeside(userPath(".")) };
  }
  const path = userPath(file);
  return { name: file, study: await readStudy(path, file), readFile: filesBeside(dirname(path)) };
}

async function solve({ name, study, readFile }: Source, compute: Compute): Promise<StudyResult> {
  const bar = new ProgressBar();
  try {
    return await compute(study, { readFile, onProgress: bar.update });
  } catch (error) {
    if (error instanceof OstwaldError)
      error.message = `${name}${(error as StudyError).place ? "," : ":"} ${error.message}`;
    throw error;
  } finally {
    bar.clear();
  }
}

export function run(file: string | undefined, { threads, ...flags }: StudyFlags & { threads?: number }): Promise<void> {
  return presentStudy(file, flags, (study, options) => runStudy(study, { ...options, threads }));
}

/** Opens a study, and prints and writes what `compute` makes of it. */
export async function presentStudy(
  file: string | undefined,
  { example, json, out }: StudyFlags,
  compute: Compute,
): Promise<void> {
  const source = await openSource(file, example);
  const folder = out === undefined ? undefined : new ResultFolder(out);
  const result = await solve(source, compute).catch((error: StudyError) => {
    if (error?.partial && out !== undefined) {
      folder?.write(error.partial);
      error.message += `\nThe result up to then is in ${out}.`;
    } else if (error?.partial) error.message += "\nWith --out, the result up to then is kept.";
    throw error;
  });
  folder?.write(result);
  print(`${json ? JSON.stringify(result) : formatSummary(result)}\n`);
  if (!json && result.notes.length > 0) print(`\n${result.notes.join("\n")}\n`);
  for (const warning of result.warnings) printError(`warning: ${warning}\n`);
  if (out === undefined || json) return;
  print(`\nOpen ${join(out, REPORT)} for the plots.\n`);
  const studies = Object.keys(result.files ?? {}).filter((name) => name.endsWith(".yaml"));
  for (const name of studies) print(`${join(out, name)} is a study, ready to run.\n`);
}

/** What the bare command does. */
export async function welcome(): Promise<void> {
  const { name } = EXAMPLES[0];
  const command = commandName();
  await run(undefined, { example: name });
  print(
    `\nThat was the bundled example ${name}, on synthetic data.\n` +
      `  For its plots:   ${command} run --example ${name} --out out   (then open out/report.html)\n` +
      `  To edit a copy:  ${command} examples ${name}\n` +
      `  For the rest:    ${command} --help\n`,
  );
}
