import { compareStudy } from "@ostwald/studies";
import { type Command, InvalidArgumentError } from "commander";
import { ResultFolder } from "../files/result-folder";
import { filesOf, openSource } from "../files/study-source";
import { folderName, OVERWRITE, type StudyFlags } from "./options";
import { present, solve } from "./present";

interface CompareFlags extends StudyFlags {
  readonly timeLimit?: number;
}

function seconds(text: string): number {
  const value = Number(text);
  if (value > 0 && value < Infinity) return value;
  throw new InvalidArgumentError("Expected a positive number of seconds.");
}

async function compare(file: string | undefined, flags: CompareFlags): Promise<void> {
  const { example, out, overwrite = false, timeLimit } = flags;
  const source = await openSource(file, example);
  const folder = out === undefined ? undefined : new ResultFolder(out, overwrite);
  const readFile = filesOf(source);
  const result = await solve(source, folder, (onProgress) =>
    compareStudy(source.study, { readFile, onProgress, timeLimit }),
  );
  folder?.write(result);
  present(result, flags);
}

export function addCompareCommand(root: Command): void {
  root
    .command("compare")
    .description("solve a study by every method, and list the error and the time of each")
    .argument("[study]", "a YAML or JSON file, or - for standard input")
    .option("--example <name>", "use a bundled example in place of a file")
    .option("--json", "print the whole result as JSON in place of the tables")
    .option("--out <folder>", "write result.json, CSV tables, and report.html with error against time", folderName)
    .option(...OVERWRITE)
    .option("--time-limit <seconds>", "stop a method that takes longer than this (default 10)", seconds)
    .action(compare);
}
