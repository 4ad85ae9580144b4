import { InputError } from "@ostwald/numerics";
import { checkStudy, EXAMPLES, runStudy, type StudyResult } from "@ostwald/studies";
import { type Command, Option } from "commander";
import { version } from "../../package.json";
import { Checkpoint, STUDY, TASKS } from "../checkpoint/checkpoint";
import { differenceOf, SavedRun, type Share, type StudyRecord } from "../checkpoint/saved-run";
import { isActive } from "../cluster/slurm";
import { type ClusterSettings, forgetSubmission, jobsOf, submissionIn, submit } from "../cluster/submission";
import { ResultFolder, readResult } from "../files/result-folder";
import { filesOf, naming, openSource, type StudySource } from "../files/study-source";
import { commandName, typed } from "../invocation";
import { print, printError } from "../terminal/streams";
import { countUpTo, folderName, matching, OVERWRITE, type StudyFlags } from "./options";
import { present, solve } from "./present";
import { awaitResult, describeSubmission } from "./status";

interface RunFlags extends StudyFlags, ClusterSettings {
  readonly resume?: boolean;
  readonly cluster?: "slurm";
  readonly wait?: boolean;
}

const CLUSTER_FLAGS = ["partition", "account", "time", "memory", "maxArraySize", "maxRunning", "wait"] as const;

function requireCompanions(flags: RunFlags): void {
  const require = (names: readonly (keyof RunFlags)[], other: keyof RunFlags, shown: string): void => {
    const lone = flags[other] === undefined ? names.find((name) => flags[name] !== undefined) : undefined;
    if (lone) throw new InputError("usage", `--${lone.replace(/[A-Z]/g, "-$&").toLowerCase()} needs ${shown}`);
  };
  require(["resume", "overwrite", "cluster"], "out", "--out FOLDER");
  require(CLUSTER_FLAGS, "cluster", "--cluster slurm");
}

/** Unfinished work is neither resumed nor thrown away unasked, nor taken from jobs that are busy with it. */
function clearForRun(checkpoint: Checkpoint, { resume, overwrite }: RunFlags): void {
  const { out } = checkpoint;
  if (!checkpoint.has(STUDY)) return;
  if (jobsOf(submissionIn(checkpoint, overwrite)).some(isActive)) {
    const advice = `See "${commandName()} status ${typed(out)}", or "${commandName()} cancel ${typed(out)}".`;
    throw new InputError("unusable-folder", `Slurm is still at work on ${out}. ${advice}`);
  }
  if (overwrite) checkpoint.remove();
  else if (!resume) {
    const detail = `${out} holds unfinished work. Add --resume to go on with it, or --overwrite to start again.`;
    throw new InputError("unusable-folder", detail);
  }
}

/** The result of a run that had ended when it was to be resumed. */
function finishedResult(out: string, { study }: StudyRecord): StudyResult | undefined {
  const result = readResult(out);
  const key = result && differenceOf(result.study, JSON.parse(JSON.stringify(study)));
  if (key === undefined) return result?.summary.status === "failed" ? undefined : result;
  const detail = `${out} holds the result of a study that differs at ${key}. Use --overwrite, or another folder.`;
  throw new InputError("changed-study", detail);
}

/** Hands the first batch that lacks results to the cluster. Settings that are not given again stay as they were. */
function toCluster(checkpoint: Checkpoint, flags: RunFlags): Share {
  const { partition, account, time, memory, threads, maxArraySize, maxRunning } = flags;
  const given = Object.entries({ partition, account, time, memory, threads, maxArraySize, maxRunning });
  const settings = {
    ...submissionIn(checkpoint)?.settings,
    ...Object.fromEntries(given.filter(([, value]) => value !== undefined)),
  };
  return async (batch) => {
    if (batch.missing().length === 0) return "go on";
    printError(describeSubmission(submit(checkpoint, batch, settings)));
    return "stop";
  };
}

/** Gives no result if the work has gone to a cluster. */
async function runInto(out: string, source: StudySource, flags: RunFlags): Promise<StudyResult | undefined> {
  const { resume = false, overwrite = false, cluster, threads } = flags;
  const record = { version, source, study: await naming(source, () => checkStudy(source.study)) };
  const checkpoint = new Checkpoint(out);
  clearForRun(checkpoint, flags);
  const folder = new ResultFolder(out, resume || overwrite);
  const isBegun = checkpoint.has(STUDY);
  const finished = resume && !isBegun ? finishedResult(out, record) : undefined;
  if (finished) {
    checkpoint.remove();
    printError(`${out} holds the result already, so nothing was run. If a data file has changed, use --overwrite.\n`);
    return finished;
  }
  const saved = new SavedRun(checkpoint, record, cluster && toCluster(checkpoint, flags));
  if (isBegun) checkpoint.write(STUDY, record);
  if (!cluster) forgetSubmission(checkpoint);
  try {
    const result = await solve(source, folder, (onProgress) => saved.run({ threads, onProgress }));
    if (!result) return undefined;
    if (cluster) printError("No independent tasks were left for the cluster, so the study was solved here.\n");
    folder.write(result);
    checkpoint.remove();
    return result;
  } catch (error) {
    // Bad input must be mended, and then the saved tasks belong to another study.
    if (!isBegun && (error instanceof InputError || checkpoint.list(TASKS).length === 0)) checkpoint.remove();
    else if (error instanceof Error && checkpoint.has(STUDY))
      error.message += `\nThe finished tasks are kept in ${out}.`;
    throw error;
  }
}

async function run(file: string | undefined, flags: RunFlags): Promise<void> {
  requireCompanions(flags);
  const { example, out, threads, wait } = flags;
  const source = await openSource(file, example);
  if (out === undefined) {
    const options = { readFile: filesOf(source), threads };
    const result = await solve(source, undefined, (onProgress) => runStudy(source.study, { ...options, onProgress }));
    return present(result, flags);
  }
  const result = (await runInto(out, source, flags)) ?? (wait ? await awaitResult(out) : undefined);
  if (result) present(result, flags);
  else printError(`Follow it with: ${commandName()} status ${typed(out)}\n`);
}

export function addRunCommand(root: Command): void {
  const slurmTime = matching(/^(\d+-)?\d+(:\d+){0,2}$/, "MINUTES, HOURS:MINUTES:SECONDS or DAYS-HOURS");
  const name = matching(/^[^\s-]\S*$/, "a name");
  root
    .command("run")
    .description("solve a study and print a summary")
    .argument("[study]", "a YAML or JSON file, or - for standard input")
    .option("--example <name>", "run a bundled example in place of a file")
    .option("--json", "print the whole result as JSON in place of the summary")
    .option("--out <folder>", "write result.json, a CSV file for each table, and report.html with plots", folderName)
    .option(...OVERWRITE)
    .addOption(new Option("--resume", "go on with the unfinished work in the folder").conflicts("overwrite"))
    .option("--threads <count>", "use at most this many threads; on a cluster, in each job", countUpTo(4096))
    .optionsGroup("On a cluster:")
    .addOption(new Option("--cluster <scheduler>", "submit the study's tasks as a job array").choices(["slurm"]))
    .option("--partition <name>", "the partition to run in", name)
    .option("--account <name>", "the account to charge", name)
    .option("--time <limit>", "the time limit of each job, such as 30 or 2:00:00", slurmTime)
    .option("--memory <size>", "the memory of each job, such as 2G", matching(/^\d+[KMGT]?$/i, "a size such as 2G"))
    .option("--max-array-size <count>", "share the tasks among at most this many jobs (default 100)", countUpTo(4e6))
    .option("--max-running <count>", "let at most this many of them run at once", countUpTo(4e6))
    .option("--wait", "stay until the jobs have ended, and print the result")
    .action(run);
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
