import { type RunControl, type TaskOptions, WorkerPool } from "@ostwald/numerics";
import { checkpoint, partOfRun } from "@ostwald/numerics/internal";
import type { Course } from "../history/course";
import type { Sample, Sampling } from "../steady/sampling";
import { type Outcome, performTask, type Task } from "./tasks";

export const TASK_KEYS = ["threads", "store", "signal", "onProgress"] as const;

/** Runs simulations to their ends. Each is a chain of tasks that hand on their state. */
export interface Chains {
  sample(samplings: readonly Sampling[], control: RunControl): Promise<Sample[]>;
  follow(courses: readonly Course[], control: RunControl): Promise<Course[]>;
}

function isUnfinished(outcome: Outcome): outcome is Task {
  return outcome.kind === "sampling" || (outcome.kind === "course" && outcome.steps.length > 0);
}

/** Keeps one pool for as long as `work` takes. */
export async function withChains<Result>(
  { threads, store }: TaskOptions,
  work: (chains: Chains) => Promise<Result>,
): Promise<Result> {
  const worker = {
    file: "./kmc-growth-worker.js",
    base: import.meta.url,
    inBrowser: (): Worker => new Worker(new URL("./kmc-growth-worker.js", import.meta.url), { type: "module" }),
  };
  const pool = new WorkerPool<Task, Outcome>(performTask, { threads, store, worker });
  const finish = async <End extends Outcome>(tasks: readonly Task[], control: RunControl): Promise<End[]> => {
    const outcomes: Outcome[] = [...tasks];
    // The number of rounds is not known ahead, so each gets a share of the progress that is left.
    for (let done = 0; outcomes.some(isUnfinished); ) {
      const open = outcomes.flatMap((outcome, k) => (isUnfinished(outcome) ? [k] : []));
      const next = done + (1 - done) * (done === 0 && open.length > 8 ? 0.8 : 0.3);
      const results = await pool.map(outcomes.filter(isUnfinished), partOfRun(control, done, next));
      for (const [k, result] of results.entries()) outcomes[open[k]] = result;
      done = next;
    }
    checkpoint(control, 1);
    return outcomes as End[];
  };
  try {
    return await work({ sample: finish, follow: finish });
  } finally {
    pool.close();
  }
}
