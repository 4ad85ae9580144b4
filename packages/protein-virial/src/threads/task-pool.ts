import { type RunControl, type TaskOptions, WorkerPool } from "@ostwald/numerics";
import { type Result, type Results, type Task, type Tasks, taskWork } from "./work";

const WORKER = {
  file: "./protein-virial-worker.js",
  base: import.meta.url,
  inBrowser: (): Worker => new Worker(new URL("./protein-virial-worker.js", import.meta.url), { type: "module" }),
};

/** The worker pool, with the type of result that goes with each kind of task. */
export class TaskPool {
  private readonly pool: WorkerPool<Task, Result>;

  constructor({ threads, store }: TaskOptions) {
    this.pool = new WorkerPool(taskWork(), { threads, store, worker: WORKER });
  }

  async map<Kind extends keyof Tasks>(
    kind: Kind,
    tasks: readonly Tasks[Kind][],
    control: RunControl,
  ): Promise<Results[Kind][]> {
    const tagged = tasks.map((task) => ({ ...task, kind }) as unknown as Task);
    return (await this.pool.map(tagged, { signal: control.signal, onProgress: control.onProgress })) as Results[Kind][];
  }

  close(): void {
    this.pool.close();
  }
}
