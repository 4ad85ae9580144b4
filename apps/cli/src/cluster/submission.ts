import { randomUUID } from "node:crypto";
import { mkdirSync, readFileSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Batch } from "../checkpoint/batch";
import type { Checkpoint } from "../checkpoint/checkpoint";
import { cancelJobsNamed, jobsNamed, largestArray, loggingTo, type SlurmJob, submitJob } from "./slurm";

const SUBMISSION = "submission";
const LOGS = "logs";
const DEFAULT_ARRAY_SIZE = 100;

export interface ClusterSettings {
  readonly partition?: string;
  readonly account?: string;
  readonly time?: string;
  readonly memory?: string;
  /** Of each job. */
  readonly threads?: number;
  readonly maxArraySize?: number;
  readonly maxRunning?: number;
}

/** The latest job array, and the job that merges it. */
export interface Submission {
  /** All the jobs of a run have this name, by which they are found and cancelled. */
  readonly name: string;
  readonly settings: ClusterSettings;
  /** Starts the names of their logs. */
  readonly tag: string;
  /** The batch, and the tasks of it that the array is to do. */
  readonly key: string;
  readonly indices: readonly number[];
  readonly arraySize: number;
  readonly jobIds: readonly string[];
}

/** A damaged record is an error, unless it `mayBeDamaged`. */
export function submissionIn(checkpoint: Checkpoint, mayBeDamaged: boolean = false): Submission | undefined {
  if (!checkpoint.has(SUBMISSION)) return undefined;
  return mayBeDamaged ? checkpoint.tryRead<Submission>(SUBMISSION) : checkpoint.read<Submission>(SUBMISSION);
}

/** After this, `status` no longer speaks of jobs that have ended. */
export function forgetSubmission(checkpoint: Checkpoint): void {
  checkpoint.remove(SUBMISSION);
}

/** Submits the missing tasks of a batch as a job array, and a merge that starts when they have ended in any way. */
export function submit(checkpoint: Checkpoint, batch: Batch, settings: ClusterSettings, known?: string): Submission {
  const { partition, account, time, memory, threads = 1, maxArraySize = DEFAULT_ARRAY_SIZE, maxRunning } = settings;
  const indices = batch.missing();
  const arraySize = Math.min(Math.ceil(indices.length / threads), maxArraySize, largestArray() ?? Infinity);
  const tag = randomUUID().slice(0, 8);
  const name = known ?? `ostwald-${tag}`;
  const plan = { name, settings, tag, key: batch.key, indices, arraySize, jobIds: [] };
  // A job may start before sbatch returns.
  checkpoint.write(SUBMISSION, plan);
  mkdirSync(join(checkpoint.path, LOGS), { recursive: true });

  const program = [process.execPath, ...process.execArgv, realpathSync(process.argv[1]), "job"];
  const out = dirname(checkpoint.path);
  const shared = { "job-name": name, chdir: out, partition, account, time, mem: memory, "cpus-per-task": threads };
  const logs = join(checkpoint.path, LOGS, tag);
  const array = `0-${arraySize - 1}${maxRunning ? `%${maxRunning}` : ""}`;
  const arrayId = submitJob([...program, "tasks", out], { ...shared, array, ...loggingTo(logs, "-%a.log") });
  try {
    const merge = { ...shared, dependency: `afterany:${arrayId}`, ...loggingTo(logs, "-merge.log") };
    const submission = { ...plan, jobIds: [arrayId, submitJob([...program, "merge", out], merge)] };
    checkpoint.write(SUBMISSION, submission);
    return submission;
  } catch (error) {
    cancelJobsNamed(name);
    throw error;
  }
}

export function jobsOf(submission: Submission | undefined): SlurmJob[] {
  return submission ? jobsNamed(submission.name) : [];
}

/** What the latest jobs have printed, which is only errors and warnings. Each text comes once. */
export function messagesOf(checkpoint: Checkpoint, { tag }: Submission): string[] {
  const logs = checkpoint.list(LOGS).filter((name) => name.startsWith(tag));
  const texts = logs.sort().map((name) => readFileSync(join(checkpoint.path, LOGS, name), "utf8").trim());
  return [...new Set(texts)].filter(Boolean).map((text) => text.slice(-1000));
}
