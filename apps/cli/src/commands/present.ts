// What the user sees while a study is solved, and after.
import { join } from "node:path";
import { formatSummary, type StudyError, type StudyResult } from "@ostwald/studies";
import { REPORT, type ResultFolder } from "../files/result-folder";
import { naming, type StudySource } from "../files/study-source";
import { ProgressBar } from "../terminal/progress-bar";
import { print, printError } from "../terminal/streams";
import type { StudyFlags } from "./options";

/** Computes under a progress bar. If that fails with a result up to then, the folder gets it. */
export async function solve<Result>(
  source: StudySource,
  folder: ResultFolder | undefined,
  compute: (onProgress: (fraction: number) => void) => Promise<Result>,
): Promise<Result> {
  const bar = new ProgressBar();
  try {
    return await naming(source, () => compute(bar.update));
  } catch (thrown) {
    const error = thrown as StudyError;
    if (!error?.partial) throw error;
    folder?.write(error.partial);
    error.message += folder
      ? `\nThe result up to then is in ${folder.shownAs}.`
      : "\nWith --out, the result up to then is kept.";
    throw error;
  } finally {
    bar.clear();
  }
}

export function present(result: StudyResult, { json, out }: StudyFlags): void {
  print(`${json ? JSON.stringify(result) : formatSummary(result)}\n`);
  if (!json && result.notes.length > 0) print(`\n${result.notes.join("\n")}\n`);
  for (const warning of result.warnings) printError(`warning: ${warning}\n`);
  if (out === undefined || json) return;
  print(`\nOpen ${join(out, REPORT)} for the plots.\n`);
  const studies = Object.keys(result.files ?? {}).filter((name) => name.endsWith(".yaml"));
  for (const name of studies) print(`${join(out, name)} is a study, ready to run.\n`);
}
