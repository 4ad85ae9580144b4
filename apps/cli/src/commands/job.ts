// What the jobs on a cluster run. Each runs the study from its start, and finds the saved tasks on its way.
import { ComputationError, InputError } from "@ostwald/numerics";
import type { Command } from "commander";
import { Checkpoint, STUDY } from "../checkpoint/checkpoint";
import { SavedRun, type Share, type StudyRecord } from "../checkpoint/saved-run";
import { type Submission, submissionIn, submit } from "../cluster/submission";
import { ResultFolder } from "../files/result-folder";
import { naming } from "../files/study-source";

/** In seconds. Less work than this is not worth a wait in the queue. */
const BRIEF = 5;

/** Each job of the array takes every nth task, since neighbours tend to cost alike. */
function arrayShare({ key, indices, arraySize }: Submission): Share {
  const position = Number(process.env.SLURM_ARRAY_TASK_ID);
  if (!Number.isInteger(position)) throw new InputError("usage", "this command is for the jobs of an array");
  const own = new Set(indices.filter((_, i) => i % arraySize === position));
  return async (batch, perform) => {
    await perform(batch.missing().filter((index) => batch.key !== key || own.has(index)));
    return batch.key === key ? "stop" : "go on";
  };
}

function mergeShare(checkpoint: Checkpoint, { key, indices, settings, name }: Submission): Share {
  return async (batch, perform, previous) => {
    if (batch.key === key && batch.missing().length > 0) {
      const detail = `${batch.missing().length} of ${indices.length} tasks did not finish`;
      throw new ComputationError("unfinished-tasks", detail);
    }
    // A lone task gains nothing from an array. After brief work the next is tried, for as long as it stays brief too.
    const isBrief = (): boolean => (batch.seconds * batch.size) / (batch.size - batch.missing().length || 1) < BRIEF;
    for (let count = settings.threads ?? 1; batch.missing().length > 0; count *= 2) {
      if (batch.size > 1 && !((previous?.seconds ?? 0) < BRIEF && isBrief())) {
        submit(checkpoint, batch, settings, name);
        return "stop";
      }
      await perform(batch.missing().slice(0, count));
    }
    return "go on";
  };
}

async function job(role: string, out: string): Promise<void> {
  const checkpoint = new Checkpoint(out);
  const record = checkpoint.read<StudyRecord>(STUDY);
  const submission = submissionIn(checkpoint);
  if (!submission) throw new InputError("usage", `no jobs were submitted for ${out}`);
  const share = role === "merge" ? mergeShare(checkpoint, submission) : arrayShare(submission);
  const run = new SavedRun(checkpoint, record, share);
  const result = await naming(record.source, () => run.run({ threads: submission.settings.threads ?? 1 }));
  if (!result || role !== "merge") return;
  new ResultFolder(out, true).write(result);
  checkpoint.remove();
}

export function addJobCommand(root: Command): void {
  root.command("job", { hidden: true }).argument("<role>").argument("<folder>").action(job);
}
