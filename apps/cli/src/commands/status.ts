import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ComputationError } from "@ostwald/numerics";
import type { StudyResult } from "@ostwald/studies";
import type { Command } from "commander";
import { Checkpoint } from "../checkpoint/checkpoint";
import { isOnCluster, type Progress, progressOf } from "../cluster/progress";
import { cancelJobsNamed } from "../cluster/slurm";
import { type Submission, submissionIn } from "../cluster/submission";
import { REPORT, readResult } from "../files/result-folder";
import { print } from "../terminal/streams";

/** In ms. Slurm's manual asks that its controller be spared frequent calls. */
const FIRST_PAUSE = 1000;
const LONGEST_PAUSE = 30_000;
const MOST_MESSAGES = 5;
const CANCEL_ATTEMPTS = 90;

export function describeSubmission({ indices, arraySize, jobIds: [array, merge] }: Submission): string {
  return `Submitted ${indices.length} tasks as the array ${array} of ${arraySize} jobs, and the job ${merge} to merge them.\n`;
}

function describe({ state, round, tasks, finished, jobs, messages }: Progress, out: string): string {
  const lines = [`${out}: ${state}`];
  if (tasks !== undefined) lines.push(`  ${finished} of ${tasks} tasks are finished in round ${round}`);
  const counts = new Map<string, number>();
  for (const { state, reason } of jobs) {
    const label = reason ? `${state} (${reason})` : state;
    counts.set(label, (counts.get(label) ?? 0) + 1);
  }
  if (counts.size > 0) lines.push(`  jobs: ${[...counts].map(([label, count]) => `${count} ${label}`).join(", ")}`);
  lines.push(...messages.slice(-MOST_MESSAGES).map((message) => message.replace(/^/gm, "  ")));
  if (state === "done") lines.push(`Open ${join(out, REPORT)} for the plots.`);
  if (state === "stopped") lines.push("To submit only what is missing, run the study again with --resume.");
  if (state === "unfinished") lines.push("If it is no longer running, run the study again with --resume.");
  return lines.join("\n");
}

/** Waits for the jobs on a cluster to end. They go on if the waiting is interrupted. */
export async function awaitResult(out: string): Promise<StudyResult> {
  const checkpoint = new Checkpoint(out);
  // One more look gives a network file system time to show the result.
  for (let pause = FIRST_PAUSE, wasStopped = false; ; pause = Math.min(1.2 * pause, LONGEST_PAUSE)) {
    await sleep(pause);
    const progress = progressOf(checkpoint);
    if (progress.state === "done") return readResult(out) as StudyResult;
    if (wasStopped && !isOnCluster(progress)) throw new ComputationError("jobs-failed", describe(progress, out));
    wasStopped = !isOnCluster(progress);
  }
}

function status(out: string, { json }: { json?: boolean }): void {
  const progress = progressOf(new Checkpoint(out));
  print(`${json ? JSON.stringify(progress) : describe(progress, out)}\n`);
}

async function cancel(out: string): Promise<void> {
  const checkpoint = new Checkpoint(out);
  // A merge may submit the next round just as it is cancelled, and a job takes a moment to end.
  for (let attempt = 0; attempt < CANCEL_ATTEMPTS && isOnCluster(progressOf(checkpoint)); attempt++) {
    const submission = submissionIn(checkpoint);
    if (submission) cancelJobsNamed(submission.name);
    await sleep(FIRST_PAUSE);
  }
  status(out, {});
}

export function addStatusCommands(root: Command): void {
  root
    .command("status")
    .description("say how far the work in an output folder has come, here or on a cluster")
    .argument("<folder>", "the folder of --out")
    .option("--json", "print it as JSON")
    .action(status);
  root
    .command("cancel")
    .description("cancel the cluster's jobs for an output folder, and keep the finished tasks")
    .argument("<folder>", "the folder of --out")
    .action(cancel);
}
