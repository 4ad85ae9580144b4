import { compareStudy } from "@ostwald/studies";
import { type Command, InvalidArgumentError } from "commander";
import { presentStudy, type StudyFlags } from "./run";

interface CompareFlags extends StudyFlags {
  readonly timeLimit?: number;
}

function seconds(text: string): number {
  const value = Number(text);
  if (value > 0 && value < Infinity) return value;
  throw new InvalidArgumentError("Expected a positive number of seconds.");
}

function compare(file: string | undefined, { timeLimit, ...flags }: CompareFlags): Promise<void> {
  return presentStudy(file, flags, (study, options) => compareStudy(study, { ...options, timeLimit }));
}

export function addCompareCommand(root: Command, folderName: (text: string) => string): void {
  root
    .command("compare")
    .description("solve a study by every method, and list the error and the time of each")
    .argument("[study]", "a YAML or JSON file, or - for standard input")
    .option("--example <name>", "use a bundled example in place of a file")
    .option("--json", "print the whole result as JSON in place of the tables")
    .option("--out <folder>", "write result.json, CSV tables, and report.html with error against time", folderName)
    .option("--time-limit <seconds>", "stop a method that takes longer than this (default 10)", seconds)
    .action(compare);
}
