import { InputError } from "@ostwald/numerics";
import { Batch } from "../checkpoint/batch";
import { type Checkpoint, STUDY } from "../checkpoint/checkpoint";
import { ROUND, type Round } from "../checkpoint/saved-run";
import { readResult } from "../files/result-folder";
import { isActive, type SlurmJob } from "./slurm";
import { jobsOf, messagesOf, submissionIn } from "./submission";

/** How far the work in an output folder has come. It is what `status --json` prints. */
export interface Progress {
  /** `unfinished` is work outside a cluster, which may be running or may have been stopped. */
  readonly state: "done" | "failed" | "queued" | "running" | "stopped" | "unfinished";
  /** The batch of tasks in hand. A study that refines itself has several. */
  readonly round?: number;
  readonly tasks?: number;
  readonly finished?: number;
  readonly jobs: readonly SlurmJob[];
  readonly messages: readonly string[];
}

function ended(out: string): Progress {
  const result = readResult(out);
  if (!result) throw new InputError("no-work", `${out} holds neither a result nor unfinished work`);
  const isFailed = result.summary.status === "failed";
  return { state: isFailed ? "failed" : "done", jobs: [], messages: isFailed ? result.warnings.slice(0, 1) : [] };
}

function underWay(checkpoint: Checkpoint): Progress {
  const all = jobsOf(submissionIn(checkpoint));
  // Read again after Slurm has answered, since a merge may have submitted the next round meanwhile.
  const submission = submissionIn(checkpoint);
  const jobs = all.filter((job) => isActive(job) || submission?.jobIds.includes(job.id.split("_")[0]));
  const active = jobs.filter(isActive);
  const busy = active.every(({ state }) => state === "PENDING") ? "queued" : "running";
  const state = active.length > 0 ? busy : submission ? "stopped" : "unfinished";
  const messages = submission ? messagesOf(checkpoint, submission) : [];
  const round = checkpoint.has(ROUND) ? checkpoint.tryRead<Round>(ROUND) : undefined;
  if (!round) return { state, jobs, messages };
  const batch = new Batch(checkpoint, round.key, round.size);
  messages.push(...batch.damaged.map((name) => `${checkpoint.shown(name)} is damaged.`));
  const finished = round.size - batch.missing().length;
  return { state, round: round.number, tasks: round.size, finished, jobs, messages };
}

export function progressOf(checkpoint: Checkpoint): Progress {
  // The last job removes the checkpoint, and may do so at any moment.
  try {
    const progress = checkpoint.has(STUDY) ? underWay(checkpoint) : undefined;
    if (progress && checkpoint.has(STUDY)) return progress;
  } catch (error) {
    if (checkpoint.has(STUDY)) throw error;
  }
  return ended(checkpoint.out);
}

export function isOnCluster({ state }: Progress): boolean {
  return state === "queued" || state === "running";
}
