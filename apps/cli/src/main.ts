import { InputError, OstwaldError } from "@ostwald/numerics";
import { studySchema } from "@ostwald/studies";
import { Command, CommanderError } from "commander";
import { version } from "../package.json";
import { addCompareCommand } from "./commands/compare";
import { copyExample, listExamples } from "./commands/examples";
import { addJobCommand } from "./commands/job";
import { addPsdCommand } from "./commands/psd";
import { addRunCommand, welcome } from "./commands/run";
import { addStatusCommands } from "./commands/status";
import { print, printError, watchStreams } from "./terminal/streams";

const DONE = 0;
const FAILED = 1;
const BAD_INPUT = 2;

function program(): Command {
  const root = new Command("ostwald")
    .description("Models crystallization and other particulate processes. Without arguments, it runs an example.")
    .version(version, "-V, --version", "print the version")
    .configureOutput({ writeOut: print, writeErr: printError })
    .showHelpAfterError("Add --help for the usage.")
    .addHelpText("after", "\nExit codes: 0 done, 1 the computation failed, 2 bad input.")
    .exitOverride();
  addRunCommand(root);
  root
    .command("examples")
    .description("list the bundled examples, or copy one out with its data files")
    .argument("[name]", "the example to copy")
    .argument("[folder]", "where to put it", ".")
    .action((name: string | undefined, folder: string): void => (name ? copyExample(name, folder) : listExamples()));
  addCompareCommand(root);
  addPsdCommand(root);
  addStatusCommands(root);
  root
    .command("schema")
    .description("print the JSON Schema of study files, for editors")
    .action(async (): Promise<void> => print(`${JSON.stringify(await studySchema(), null, 2)}\n`));
  addJobCommand(root);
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
