import { InputError, OstwaldError } from "@ostwald/numerics";
import { Command, CommanderError, InvalidArgumentError } from "commander";
import { version } from "../package.json";
import { addCompareCommand } from "./commands/compare";
import { copyExample, listExamples } from "./commands/examples";
import { addPsdCommand } from "./commands/psd";
import { run, welcome } from "./commands/run";
import { print, printError, watchStreams } from "./terminal/streams";

const DONE = 0;
const FAILED = 1;
const BAD_INPUT = 2;

function threadCount(text: string): number {
  if (/^[1-9]\d{0,3}$/.test(text) && Number(text) <= 4096) return Number(text);
  throw new InvalidArgumentError("Expected a whole number from 1 to 4096.");
}

function folderName(text: string): string {
  if (text !== "" && !text.startsWith("--")) return text;
  throw new InvalidArgumentError("Expected the name of a folder.");
}

function program(): Command {
  const root = new Command("ostwald")
    .description("Models crystallization and other particulate processes. Without arguments, it runs an example.")
    .version(version, "-V, --version", "print the version")
    .configureOutput({ writeOut: print, writeErr: printError })
    .showHelpAfterError("Add --help for the usage.")
    .addHelpText("after", "\nExit codes: 0 done, 1 the computation failed, 2 bad input.")
    .exitOverride();
  root
    .command("run")
    .description("solve a study and print a summary")
    .argument("[study]", "a YAML or JSON file, or - for standard input")
    .option("--example <name>", "run a bundled example in place of a file")
    .option("--json", "print the whole result as JSON in place of the summary")
    .option("--out <folder>", "write result.json, a CSV file for each table, and report.html with plots", folderName)
    .option("--threads <count>", "use at most this many threads", threadCount)
    .action(run);
  root
    .command("examples")
    .description("list the bundled examples, or copy one out with its data files")
    .argument("[name]", "the example to copy")
    .argument("[folder]", "where to put it", ".")
    .action((name: string | undefined, folder: string): void => (name ? copyExample(name, folder) : listExamples()));
  addCompareCommand(root, folderName);
  addPsdCommand(root, folderName);
  return root;
}

/** Prints the message, never a stack trace, and gives the exit code. */
function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? DONE : BAD_INPUT;
  const message = error instanceof Error ? error.message : String(error);
  const kind = error instanceof OstwaldError ? "" : "an unexpected fault in Ostwald: ";
  printError(`error: ${kind}${message}\n`);
  return error instanceof InputError ? BAD_INPUT : FAILED;
}

export async function main(args: readonly string[]): Promise<number> {
  watchStreams();
  try {
    if (args.length === 0) await welcome();
    else await program().parseAsync(args, { from: "user" });
    return DONE;
  } catch (error) {
    return report(error);
  }
}
